#pragma once

// Loads and averages. On several ranks, all of them make each call and all get the answer.

#include <array>
#include <functional>
#include <ricochet/stepper/stepper.hpp>

namespace ricochet {

/// What the fluid exerts on a boundary, counting pressure from 0 at density 1.
struct surface_load {
    vec2 force{};
    double torque = 0;  ///< anticlockwise
};

namespace detail {

using exchange_visitor = std::function<void(const link_exchange&)>;

/// The momentum that the links take out of the fluid in the coming step. It is counted in the frame
/// of the moving surface, which makes the result the same for any observer.
template <collision_policy Fluid>
surface_load exchanged(engine<Fluid>& machine, vec2 about,
                       const std::function<void(const exchange_visitor&)>& for_each_link) {
    std::array<double, 3> total{};
    machine.ranks().together([&] {
        machine.prepare_measurement();
        for_each_link([&](const link_exchange& each) {
            vec2 force = -(each.incoming + each.outgoing) * convert<double>(d2q9::velocities[each.direction]);
            if constexpr (has_inertia<typename Fluid::equilibrium_type>) {
                force = force + (each.incoming - each.outgoing) * each.wall_momentum;
            }
            const vec2 arm = each.crossing - about;
            total = {total[0] + force.x, total[1] + force.y, total[2] + arm.x * force.y - arm.y * force.x};
        });
    });
    machine.ranks().sum(total);
    return {{total[0], total[1]}, total[2]};
}

}  // namespace detail

/// The load on a side, with its torque about a point.
template <collision_policy Fluid>
surface_load load_on_side(const stepper<Fluid>& flow, side which, vec2 about = {}) {
    detail::engine<Fluid>& engine = detail::engine_of(flow);
    for (const auto& links : engine.walls().sides()) {
        if (links->which() == which) {
            return detail::exchanged(engine, about, [&](const detail::exchange_visitor& visit) {
                links->measure(flow.time(), visit);
            });
        }
    }
    detail::reject(
        {detail::side_frame{which, flow.size()}.name(), " is periodic, so there is no load on it"});
}

/// The load on an obstacle, with its torque about a point.
template <collision_policy Fluid>
surface_load load_on_obstacle(const stepper<Fluid>& flow, int number, vec2 about = {}) {
    detail::engine<Fluid>& engine = detail::engine_of(flow);
    const auto count = std::ssize(engine.walls().obstacle_rules());
    if (number < 0 || number >= count) {
        detail::reject(
            {"there is no obstacle number ", number, ": the stepper has ", count, ", numbered from 0"});
    }
    return detail::exchanged(engine, about, [&](const detail::exchange_visitor& visit) {
        engine.walls().obstacles()->measure(number, flow.time(), visit);
    });
}

struct flow_averages {
    double porosity = 0;  ///< the share of the nodes that are fluid
    double density = 0;   ///< over the fluid nodes
    vec2 velocity{};      ///< over all nodes, solid ones counting as 0
};

template <collision_policy Fluid>
flow_averages averages_of(const stepper<Fluid>& flow) {
    const detail::engine<Fluid>& engine = detail::engine_of(flow);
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
