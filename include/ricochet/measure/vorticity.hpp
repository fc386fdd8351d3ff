#pragma once

#include <ricochet/stepper/stepper.hpp>

namespace ricochet {
namespace detail {

/// The derivative of the velocity along an axis at a fluid node, from nodes that open links lead to:
/// centred where it can be, else one-sided and of second order, or of first order in a gap two nodes wide.
template <precision T>
vec2 velocity_slope(const engine<T>& flow, offset node, offset axis) {
    const auto fluid = [&](int k) { return flow.solids().reaches(node, k * axis); };
    const auto u = [&](int k) { return flow.state(flow.layout().stored(node + k * axis)).velocity; };
    if (fluid(1) == fluid(-1)) {
        return fluid(1) ? 0.5 * (u(1) - u(-1)) : vec2{};
    }
    const int way = fluid(1) ? 1 : -1;
    return way * (fluid(2 * way) ? 2 * u(way) - 1.5 * u(0) - 0.5 * u(2 * way) : u(way) - u(0));
}

template <precision T>
double vorticity_at(const engine<T>& flow, offset node) {
    return flow.solids().is_solid(node)
               ? 0
               : velocity_slope(flow, node, {1, 0}).y - velocity_slope(flow, node, {0, 1}).x;
}

}  // namespace detail

/// duy/dx - dux/dy at node (i, j); 0 in a solid.
template <collision_policy Fluid>
double vorticity(const stepper<Fluid>& flow, int i, int j) {
    return flow.is_solid(i, j) ? 0 : detail::vorticity_at(detail::engine_of(flow), {i, j});
}

}  // namespace ricochet
