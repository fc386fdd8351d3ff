#pragma once

// The even and the odd part of the two populations that move along a link, and of their equilibria.

#include <ricochet/boundary/policy.hpp>

namespace ricochet::detail {

/// 3 w e.j, with the standard weights w = 1/9 and 1/36.
template <precision T>
constexpr T odd_equilibrium(offset e, basic_vec2<T> j) {
    return wall_push(e, j) / 2;
}

/// What the even equilibrium has besides its weight times drho.
template <equilibrium_policy Equilibrium, precision T>
RICOCHET_ALWAYS_INLINE constexpr T kinetic_part([[maybe_unused]] offset e, [[maybe_unused]] basic_vec2<T> j,
                                                [[maybe_unused]] T drho) {
    if constexpr (has_inertia<Equilibrium>) {
        const basic_vec2<T> u = velocity_of<Equilibrium>(j, drho);
        return (e.x == 0 || e.y == 0 ? T(1) / 6 : T(1) / 24) * (3 * along(e, j) * along(e, u) - dot(j, u));
    } else {
        return 0;
    }
}

template <link_view Link>
RICOCHET_ALWAYS_INLINE constexpr auto even_part(const Link& link, offset node, int direction) {
    return (link.population(node, direction) + link.population(node, d2q9::opposite[direction])) / 2;
}

/// What a population gains from one node to the next along its velocity, in a fluid that a body force holds
/// at rest. There it is half of that above its equilibrium after the collision, and half below before.
template <link_view Link, precision T = typename Link::real>
RICOCHET_ALWAYS_INLINE constexpr T hydrostatic_rise(const Link& link, int direction) {
    const auto per_force = static_cast<T>(1 / link.fluid().parameters().sound_speed_squared());
    return link.fluid().weight(direction) * per_force * along(d2q9::velocities[direction], link.force());
}

/// What the collision leaves of the odd part at x beyond its equilibrium, the force aside. It is 1/2 - sigma7
/// times what the collision adds to that part.
template <link_view Link>
RICOCHET_ALWAYS_INLINE constexpr auto odd_remainder(const Link& link, int direction) {
    const auto twice_odd = link.population({}, direction) - link.population({}, d2q9::opposite[direction]);
    return (twice_odd - hydrostatic_rise(link, direction)) / 2 -
           odd_equilibrium(d2q9::velocities[direction], link.node().j);
}

/// The integral of the momentum across an axis link, from the wall along the link's line, less its sum over
/// the nodes. This is Euler and Maclaurin's term, for the polynomial through x and `depth` more nodes.
template <link_view Link, precision T = typename Link::real>
T flux_beyond_nodes(const Link& link, int depth) {
    if (depth == 0) {
        return 0;
    }
    const auto across = [&](int k) { return along({link.e().y, -link.e().x}, link.node(k * link.e()).j); };
    const T square = depth > 1 ? (across(0) - 2 * across(1) + across(2)) / 2 : 0;
    const T slope = across(1) - across(0) - square;
    const T d = link.fraction();
    return (d - T(0.5)) * across(0) + (T(1) / 12 - d * d / 2) * slope + d * d * d / 3 * square;
}

}  // namespace ricochet::detail
