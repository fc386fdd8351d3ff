#pragma once

// The flow about which the preconditioner is linearised: a velocity and a viscosity for each square cell
// of nodes.

#include <algorithm>
#include <cmath>
#include <ricochet/collision/fluid_model.hpp>
#include <ricochet/steady/node_model.hpp>
#include <ricochet/steady/row_sums.hpp>
#include <vector>

namespace ricochet::detail {
inline namespace RICOCHET_BY_WIDTH {

class background_flow {
public:
    /// At rest.
    background_flow(grid size, int cell_size)
        : cell_size_(cell_size),
          across_((size.nx + cell_size - 1) / cell_size),
          cells_(static_cast<std::size_t>(across_) * ((size.ny + cell_size - 1) / cell_size)) {}

    template <precision T>
    void add_node(const fluid_model<T>& fluid, offset node, const populations<double>& f,
                  bool with_viscosity) {
        cell& own = cells_[index_of(node)];
        own.velocity = own.velocity + (fluid.has_inertia() ? momentum_of(f.data(), 1) : vec2{});
        own.octaves += with_viscosity ? viscosity_octaves(fluid, f) : 0;
        own.nodes += 1;
    }

    /// A speed that the flow reaches in more than a corner, and the root mean square of the viscosity's
    /// octaves, both of this flow less another.
    struct distance {
        double speed = 0;
        double octaves = 0;
    };

    [[nodiscard]] distance distance_from(const background_flow& other) const {
        distance sum;
        double count = 0;
        for (std::size_t k = 0; k < cells_.size(); ++k) {
            const vec2 apart = cells_[k].mean_velocity() - other.cells_[k].mean_velocity();
            sum.speed += dot(apart, apart) * dot(apart, apart);
            sum.octaves += std::pow(cells_[k].mean_octaves() - other.cells_[k].mean_octaves(), 2);
            count += cells_[k].nodes > 0 ? 1 : 0;
        }
        return {std::pow(sum.speed / count, 0.25), std::sqrt(sum.octaves / count)};
    }

    [[nodiscard]] node_flow at(offset node, double speed_unit) const {
        const auto rounded = [](double value) {
            return static_cast<std::int16_t>(std::lround(std::clamp(value, -3e4, 3e4)));
        };
        const cell& own = cells_[index_of(node)];
        const vec2 u = (1 / speed_unit) * own.mean_velocity();
        return {rounded(u.x), rounded(u.y),
                static_cast<std::int8_t>(std::lround(node_flow::levels_an_octave * own.mean_octaves()))};
    }

private:
    struct cell {
        vec2 velocity{};  ///< summed over its fluid nodes, as are the octaves
        double octaves = 0;
        double nodes = 0;

        [[nodiscard]] vec2 mean_velocity() const { return (1 / std::max(1.0, nodes)) * velocity; }
        [[nodiscard]] double mean_octaves() const { return octaves / std::max(1.0, nodes); }
    };

    [[nodiscard]] std::size_t index_of(offset node) const {
        return static_cast<std::size_t>(node.y / cell_size_) * across_ + node.x / cell_size_;
    }

    /// By which the node's viscosity is above that at rest. The stress is sigma4 / (sigma4 + 1/2) of what is
    /// out of equilibrium.
    template <precision T>
    static double viscosity_octaves(const fluid_model<T>& fluid, const populations<double>& f) {
        const auto shear_of = [](const node_state& state) {
            return std::hypot((state.stress.xx - state.stress.yy) / 2, state.stress.xy);
        };
        const double at_rest = shear_of(fluid.state_at_fixed_rates(f, {}));
        if (at_rest == 0) {
            return 0;
        }
        const double sigma4 = fluid.parameters.sigma4;
        const double share =
            std::clamp(shear_of(fluid.state_of(f, {})) / at_rest * sigma4 / (sigma4 + 0.5), 1e-4, 0.999);
        return std::log2(std::clamp(share / (1 - share) / (2 * sigma4), 1e-6, 1e6));
    }

    int cell_size_;
    int across_;
    std::vector<cell> cells_;
};

}  // namespace RICOCHET_BY_WIDTH
}  // namespace ricochet::detail
