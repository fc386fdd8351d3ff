#pragma once

// Loads and averages. On several ranks, all of them make each call and all get the answer.

#include <array>
#include <ricochet/measure/load_meter.hpp>
#include <ricochet/stepper/stepper.hpp>

namespace ricochet {

/// The load on a side, with its torque about a point.
template <collision_policy Fluid>
surface_load load_on_side(const stepper<Fluid>& flow, side which, vec2 about = {}) {
    auto& engine = detail::engine_of(flow);
    if (engine.walls().rules().sides[which].is_periodic()) {
        detail::reject(
            {detail::side_frame{which, flow.size()}.name(), " is periodic, so there is no load on it"});
    }
    return detail::load_on_boundary(engine, static_cast<int>(which), about);
}

/// The load on an obstacle, with its torque about a point. A body that a seam cuts counts as a whole,
/// where most of it was given.
template <collision_policy Fluid>
surface_load load_on_obstacle(const stepper<Fluid>& flow, int number, vec2 about = {}) {
    auto& engine = detail::engine_of(flow);
    const auto count = std::ssize(engine.walls().rules().obstacles);
    if (number < 0 || number >= count) {
        detail::reject(
            {"there is no obstacle number ", number, ": the stepper has ", count, ", numbered from 0"});
    }
    return detail::load_on_boundary(engine, detail::first_obstacle + number, about);
}

struct flow_averages {
    double porosity = 0;  ///< the share of the nodes that are fluid
    double density = 0;   ///< over the fluid nodes
    vec2 velocity{};      ///< over all nodes, solid ones counting as 0
};

template <collision_policy Fluid>
flow_averages averages_of(const stepper<Fluid>& flow) {
    const auto& engine = detail::engine_of(flow);
    std::array<double, 4> sums{};
    engine.ranks().together([&] {
        for (int j = flow.first_row(); j < flow.end_row(); ++j) {
            for (int i = 0; i < flow.size().nx; ++i) {
                const node_state node = flow.at(i, j);
                sums = {sums[0] + (flow.is_solid(i, j) ? 0 : 1), sums[1] + (node.density - 1),
                        sums[2] + node.velocity.x, sums[3] + node.velocity.y};
            }
        }
    });
    engine.ranks().sum(sums);
    const double nodes = 1.0 * flow.size().nx * flow.size().ny;
    return {sums[0] / nodes, 1 + sums[1] / std::max(sums[0], 1.0), {sums[2] / nodes, sums[3] / nodes}};
}

}  // namespace ricochet
