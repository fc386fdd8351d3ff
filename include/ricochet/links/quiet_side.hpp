#pragma once

// What makes a pressure side yield to sound.
//
// A wave that leaves has the pressure Z u, where u is its flux and Z the impedance. So the side's
// pressure is raised by dp = Z (U - a), where U is the flux that leaves and a is what the flow would
// have without the wave. Two things move a:
//   a_tt = -(c / 2) dp_ss, Engquist and Majda's second condition. It mends slanted waves, and keeps
//          dp near 0 for what passes slowly, as a vortex does. A little diffusion of a_t along
//          the side keeps the shortest waves from growing in a thick fluid;
//   a_t = K dp / Z, which brings dp back to 0 over several crossings of the grid.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <memory>
#include <ricochet/links/side_rule.hpp>
#include <span>

namespace ricochet::detail {

template <precision T>
class quiet_side final : public link_memory<T> {
public:
    quiet_side(const stretch& side_nodes, const fluid_properties& fluid, grid size)
        : link_memory<T>(side_nodes, numbers_a_node),
          equilibrium_(fluid.equilibrium),
          sound_speed_(std::sqrt(fluid.parameters.sound_speed_squared())),
          return_rate_(sound_speed_ / (8.0 * std::max(size.nx, size.ny))),
          gains_(for_directions(
              [&](int e) { return 2 * fluid.weights[e] / fluid.parameters.sound_speed_squared(); })) {}

    /// The flux is judged by the links that the side has to itself.
    std::array<double, 3> additions(std::span<const link_record<T>> links,
                                    const std::array<double, 3>& leaving, std::int64_t time,
                                    bool is_taken) override {
        double flux = 0;
        double gain = 0;
        for (std::size_t k = 0; k < links.size(); ++k) {
            if (links[k].share == link_share::whole) {
                flux += leaving[k];
                gain += gains_[links[k].turned];
            }
        }
        const int s = dot(this->nodes().frame().tangent(), links[0].node);
        const memory after = next(s, flux / gain, time);
        if (is_taken) {
            std::copy(after.begin(), after.end(), this->at(s, time + 1).begin());
        }
        std::array<double, 3> added{};
        for (std::size_t k = 0; k < links.size(); ++k) {
            added[k] = links[k].weight() * gains_[links[k].turned] * after[excess];
        }
        return added;
    }

    [[nodiscard]] double excess_pressure(int s, std::int64_t time) override {
        return this->at(s, time)[excess];
    }

private:
    /// What it remembers of a node: 1 after the first step, which takes the flux as it finds it; a; the
    /// change of a in a step, from the first term; and dp.
    enum remembered { started, calm_flux, drift, excess, numbers_a_node };
    using memory = std::array<double, numbers_a_node>;

    /// The memory of node s at time + 1. `flux` would leave if dp were 0, and dp lowers it by as much.
    [[nodiscard]] memory next(int s, double flux, std::int64_t time) {
        const std::span<const double> now = this->at(s, time);
        if (now[started] == 0) {
            return {1, flux, 0, 0};
        }
        const auto beside = [&](int way) {
            const stretch& own = this->nodes();
            return this->at(own.wetted().goes_on(s, way) && own.contains(s + way) ? own.stored(s + way) : s,
                            time);
        };
        const std::span<const double> before = beside(-1);
        const std::span<const double> after = beside(1);
        const auto curvature = [&](remembered part) { return (before[part] + after[part]) - 2 * now[part]; };
        const double impedance = sound_speed_ * sound_speed_ / wave_speed(now[calm_flux]);
        const double change =
            (1 - return_rate_) * now[drift] - sound_speed_ / 2 * curvature(excess) + curvature(drift) / 4;
        const double calm = now[calm_flux] + change + return_rate_ * now[excess] / impedance;
        return {1, calm, change, impedance * (flux - calm) / (1 + impedance)};
    }

    /// Of sound that leaves with a stream.
    [[nodiscard]] double wave_speed(double stream) const {
        const double u = std::clamp(stream, -sound_speed_ / 2, sound_speed_ / 2);
        switch (equilibrium_) {
            case equilibrium_kind::incompressible:
                return u + std::sqrt(u * u + sound_speed_ * sound_speed_);
            case equilibrium_kind::compressible:
                return u + sound_speed_;
            default:
                return sound_speed_;
        }
    }

    equilibrium_kind equilibrium_;
    double sound_speed_;
    double return_rate_;         ///< K
    populations<double> gains_;  ///< what a unit of pressure adds to each link
};

template <precision T>
std::unique_ptr<link_memory<T>> make_quiet_side(const stretch& nodes, const fluid_properties& fluid,
                                                grid size) {
    return std::make_unique<quiet_side<T>>(nodes, fluid, size);
}

#ifdef RICOCHET_COMPILED
extern template memory_maker<float> make_quiet_side<float>;
extern template memory_maker<double> make_quiet_side<double>;
#endif

}  // namespace ricochet::detail
