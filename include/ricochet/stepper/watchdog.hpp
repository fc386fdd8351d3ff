#pragma once

#include <cmath>
#include <cstdint>
#include <mutex>
#include <optional>
#include <ricochet/stepper/boundaries.hpp>
#include <string>
#include <tuple>

namespace ricochet::detail {

/// Catches divergence. Every few steps it looks at one population of each tile that has just been
/// relaxed, while that is still in cache.
template <collision_policy Fluid>
class watchdog {
    using T = typename Fluid::real;

public:
    static constexpr int interval = 16;

    /// Far above any flow, even of the linear scheme, whose scale is free.
    static constexpr T limit = 1e6;

    explicit watchdog(scene<Fluid>& world) : world_(world) {}

    void inspect(tile part, std::int64_t time) {
        if (time % interval != 0) {
            return;
        }
        for (int j = part.rows.begin; j < part.rows.end; ++j) {
            const T* const rest = world_.values.row(j, time)[0];
            simd<T> squares{};
            for (int i = part.columns.begin; i < part.columns.end; i += lanes<T>) {
                squares += load(rest + i) * load(rest + i);
            }
            if (!(sum_of_lanes<T>(squares) < limit * limit)) {
                search(part.columns, j, time);
            }
        }
    }

    /// Throws if anything was seen since the last call.
    void report(const boundaries<Fluid>& walls) {
        if (const std::optional<sighting> seen = std::exchange(worst_, std::nullopt)) {
            const vec2 place = world_.where.position(seen->node);
            throw divergence_error(
                text({"the flow diverged at step ", seen->time, " near x = ", place.x, ", y = ", place.y,
                      ". Likely cause: ", likely_cause(walls, seen->node)}),
                seen->time, place);
        }
    }

private:
    struct sighting {
        std::int64_t time;
        double size;
        offset node;

        /// Earliest, then largest, then first on the grid: the same whatever the order of the tiles.
        [[nodiscard]] auto order() const { return std::tuple{time, -size, node.y, node.x}; }
    };

    [[gnu::cold]] void search(range columns, int j, std::int64_t time) {
        const auto row = world_.values.row(j, time);
        for (int i = columns.begin; i < columns.end; ++i) {
            const double size = std::isnan(row[0][i]) ? infinity : std::abs(row[0][i]);
            if (size < limit) {
                continue;
            }
            if (i >= world_.where.size.nx || world_.solids.is_solid({i, j})) {
                for (T* f : row) {
                    f[i] = 0;  // not fluid, so harmless; cleared so as not to search again
                }
            } else if (world_.where.owned.contains(j)) {
                const std::lock_guard<std::mutex> lock(guard_);
                const sighting now{time, size, {i, j}};
                worst_ = !worst_ || now.order() < worst_->order() ? now : *worst_;
            }
        }
    }

    [[nodiscard, gnu::cold]] std::string likely_cause(const boundaries<Fluid>& walls, offset node) const {
        const fluid_parameters& p = world_.fluid.parameters();
        std::string cause =
            text({"the relaxation rates are unstable (alpha = ", p.alpha, ", beta = ", p.beta, ")"});
        if constexpr (has_inertia<typename Fluid::equilibrium_type>) {
            cause =
                text({"the flow is too fast for the viscosity ", p.viscosity(),
                      "; keep speeds below 0.15 and speed / viscosity below about 10, with a finer grid"});
        }
        const side_links<Fluid>* suspect = nullptr;
        int nearest = interval;
        for (const auto& each : walls.sides()) {
            const offset apart = node - each->frame().node(0, 0);
            const int distance = std::abs(each->frame().is_horizontal() ? apart.y : apart.x);
            if (!each->rule().classical && distance < nearest) {
                suspect = each.get();
                nearest = distance;
            }
        }
        if (suspect == nullptr) {
            return cause;
        }
        return text({"the rule on ", suspect->frame().name(), " is unstable with sigma4 = ", p.sigma4,
                     " and sigma7 = ", p.sigma7, ", or ", cause});
    }

    scene<Fluid>& world_;
    std::mutex guard_;
    std::optional<sighting> worst_;
};

}  // namespace ricochet::detail
