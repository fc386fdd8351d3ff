#pragma once

#include <ricochet/stepper/stepper.hpp>

namespace ricochet {
namespace detail {

/// The derivative of the velocity along an axis at a fluid node, from fluid nodes alone: centred
/// where it can be, else one-sided and of second order, or of first order in a gap two nodes wide.
template <collision_policy Fluid>
vec2 velocity_slope(const engine<Fluid>& machine, offset node, offset axis) {
    const scene<Fluid>& world = machine.world();
    const auto fluid = [&](int k) { return world.solids.is_fluid(node + k * axis); };
    const auto u = [&](int k) { return machine.state(world.where.stored(node + k * axis)).velocity; };
    if (fluid(1) == fluid(-1)) {
        return fluid(1) ? 0.5 * (u(1) - u(-1)) : vec2{};
    }
    const int way = fluid(1) ? 1 : -1;
    return way * (fluid(2 * way) ? 2 * u(way) - 1.5 * u(0) - 0.5 * u(2 * way) : u(way) - u(0));
}

}  // namespace detail

/// duy/dx - dux/dy at node (i, j); 0 in a solid.
template <collision_policy Fluid>
double vorticity(const stepper<Fluid>& flow, int i, int j) {
    if (flow.is_solid(i, j)) {
        return 0;
    }
    const detail::engine<Fluid>& engine = detail::engine_of(flow);
    return detail::velocity_slope(engine, {i, j}, {1, 0}).y -
           detail::velocity_slope(engine, {i, j}, {0, 1}).x;
}

}  // namespace ricochet
