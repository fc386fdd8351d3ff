#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <mutex>
#include <optional>
#include <ricochet/core/safe_limits.hpp>
#include <ricochet/links/boundaries.hpp>
#include <string>
#include <tuple>
#include <utility>

namespace ricochet::detail {

/// A population this large is far above any flow, even of the linear scheme, whose scale is free.
inline constexpr double divergence_limit = 1e6;

/// `safe_cell_reynolds` for fluid drawn out at an imposed momentum, in a layer viscosity / speed thick.
inline constexpr double safe_suction_reynolds = 2;

/// The fastest that a wall or an inlet draws fluid out, over the owned nodes.
template <precision T>
RICOCHET_COLD double strongest_suction(const boundaries<T>& walls, const side_links<T>& on,
                                       std::int64_t time) {
    double most = 0;
    for (const link_record<T>& each :
         on.links_in(on.rule.kind == boundary_kind::wall ? on.owned() : range{})) {
        most = std::max(most, -double{walls.table().datum_of(each, static_cast<double>(time) + 0.5).y});
    }
    return most;
}

/// Catches divergence. Every few steps it looks at one population of each tile that has just been
/// relaxed, while that is still in cache.
template <precision T>
class watchdog {
public:
    static constexpr int interval = 16;

    explicit watchdog(flow_state<T>& flow) : flow_(flow) {}

    void inspect(tile part, std::int64_t time) {
        if (time % interval != 0) {
            return;
        }
        for (int j = part.rows.begin; j < part.rows.end; ++j) {
            const T* const rest = flow_.values.row(j, time)[0];
            simd<T> squares{};
            for (int i = part.columns.begin; i < part.columns.end; i += lanes<T>) {
                squares += load(rest + i) * load(rest + i);
            }
            if (!is_within(sum_of_lanes<T>(squares), divergence_limit * divergence_limit)) {
                search(part.columns, j, time);
            }
        }
    }

    /// Throws if anything was seen since the last call.
    void report(const boundaries<T>& walls) {
        if (const std::optional<sighting> seen = std::exchange(worst_, std::nullopt)) {
            const vec2 place = flow_.layout.position(seen->node);
            throw divergence_error(text({"the flow diverged at step ", seen->time, " near x = ", place.x,
                                         ", y = ", place.y, ". Likely cause: ", likely_cause(walls, *seen)}),
                                   seen->time, place);
        }
    }

private:
    struct sighting {
        std::int64_t time;
        std::uint64_t size;  ///< as `magnitude_bits` gives it
        offset node;

        /// Earliest, then largest, then first on the grid: the same whatever the order of the tiles.
        [[nodiscard]] auto order() const { return std::tuple{time, ~size, node.y, node.x}; }
    };

    RICOCHET_COLD void search(range columns, int j, std::int64_t time) {
        const auto row = flow_.values.row(j, time);
        for (int i = columns.begin; i < columns.end; ++i) {
            if (is_within(row[0][i], divergence_limit)) {
                continue;
            }
            if (i >= flow_.layout.size.nx || flow_.solids.is_solid({i, j})) {
                for (T* f : row) {
                    f[i] = 0;  // not fluid, so harmless; cleared so as not to search again
                }
            } else if (flow_.layout.owned.contains(j)) {
                const std::lock_guard<std::mutex> lock(guard_);
                const sighting now{time, std::min(magnitude_bits(row[0][i]), infinity_bits), {i, j}};
                worst_ = !worst_ || now.order() < worst_->order() ? now : *worst_;
            }
        }
    }

    [[nodiscard]] std::string cause_in_bulk() const {
        const fluid_parameters& p = flow_.fluid.parameters;
        if (!flow_.fluid.has_inertia()) {
            return text({"the relaxation rates are unstable (alpha = ", p.alpha, ", beta = ", p.beta, ")"});
        }
        // More viscosity for sound, or another collision, helps only where the fluid is thin.
        const bool thin = flow_.fluid.is_mrt && p.viscosity() * safe_cell_reynolds < 0.3;
        const bool has_fast_rates = p.sigma7 <= fluid_parameters::fast_flow(p.viscosity()).sigma7;
        const char* const other_collision = !thin ? ""
                                            : has_fast_rates
                                                ? ", or take the collision cumulant{viscosity}"
                                                : ", or take the collision cumulant{viscosity} or the "
                                                  "rates fluid_parameters::fast_flow(viscosity)";
        return text({"the flow is too fast for the viscosity ", p.viscosity(),
                     "; keep speeds below 0.15 and lower speed / viscosity, with a finer grid",
                     other_collision});
    }

    /// The nearest obstacle with a wall of high order, if it is less than `limit` nodes away.
    static std::optional<int> touchy_obstacle_within(int limit, const boundaries<T>& walls, offset node) {
        std::optional<int> found;
        for (const link_record<T>& each : walls.obstacle_links()) {
            const int distance = std::max(std::abs(each.node.x - node.x), std::abs(each.node.y - node.y));
            if (distance < limit && each.owner->rule.steps_down) {
                found = each.obstacle();
                limit = distance;
            }
        }
        return found;
    }

    [[nodiscard]] RICOCHET_COLD std::string likely_cause(const boundaries<T>& walls,
                                                         const sighting& seen) const {
        const fluid_parameters& p = flow_.fluid.parameters;
        const side_links<T>* suspect = nullptr;
        int nearest = interval;
        for (const auto& each : walls.sides()) {
            const int distance = each->distance_to(seen.node);
            if (distance < interval && flow_.fluid.has_inertia() &&
                strongest_suction(walls, *each, seen.time - 1) > safe_suction_reynolds * p.viscosity()) {
                return text(
                    {"fluid is drawn out through ", each->name(),
                     " faster than twice the viscosity; draw it out with pressure(), or refine the grid"});
            }
            if (distance < interval && each->rule.kind == boundary_kind::pressure &&
                each->rule.stands_inflow && flow_.fluid.viscosity_at(1) == flow_.fluid.viscosity_at(0) &&
                p.viscosity() > safe_viscosity_at_pressure) {
                return text({"the pressure on ", each->name(), " is unstable at the viscosity ",
                             p.viscosity(), "; lower that to ", safe_viscosity_at_pressure,
                             ", and the speeds alike"});
            }
            if (!each->rule.is_bounce_back && !each->rule.data.is_quiet && distance < nearest) {
                suspect = each.get();
                nearest = distance;
            }
        }
        if (const std::optional<int> obstacle = touchy_obstacle_within(nearest, walls, seen.node)) {
            return text({"the wall of obstacle ", *obstacle, " is unstable there with sigma4 = ", p.sigma4,
                         " and sigma7 = ", p.sigma7, ", which no_slip would not be, or ", cause_in_bulk()});
        }
        if (suspect == nullptr) {
            return cause_in_bulk();
        }
        if (suspect->rule.kind == boundary_kind::pressure) {
            return text({"sound or fluid comes back through ", suspect->name(),
                         ", which quiet_outflow() would stand, or ", cause_in_bulk()});
        }
        return text({"the rule on ", suspect->name(), " is unstable with sigma4 = ", p.sigma4,
                     " and sigma7 = ", p.sigma7, ", or ", cause_in_bulk()});
    }

    flow_state<T>& flow_;
    std::mutex guard_;
    std::optional<sighting> worst_;
};

}  // namespace ricochet::detail
