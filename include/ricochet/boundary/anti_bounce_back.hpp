#pragma once

#include <algorithm>
#include <cmath>
#include <ricochet/boundary/extrapolation.hpp>
#include <ricochet/collision/wall_fluid.hpp>

namespace ricochet {
namespace detail {

/// f_e^eq + f_-e^eq, at the density 1 + drho and the momentum j.
template <collision_policy Fluid, precision T>
RICOCHET_ALWAYS_INLINE inline T even_equilibria(const Fluid& fluid, int direction, T drho, basic_vec2<T> j) {
    T sum = 2 * fluid.weight(direction) * drho;
    if constexpr (has_inertia<typename Fluid::equilibrium_type>) {
        const basic_vec2<T> u = velocity_of<typename Fluid::equilibrium_type>(j, drho);
        const offset e = d2q9::velocities[direction];
        sum += (direction < 5 ? T(1) / 3 : T(1) / 12) * (3 * dot(e, j) * dot(e, u) - dot(j, u));
    }
    return sum;
}

/// max(x, 0), with no branch, so that a loop over links is vectorised.
template <precision T>
RICOCHET_ALWAYS_INLINE inline T positive_part(T x) {
    return (x + std::abs(x)) / 2;
}

/// The momenta along a bottom side, at a link's node x and its two neighbours.
template <precision T>
struct momenta_along_side {
    basic_vec2<T> before;
    basic_vec2<T> here;
    basic_vec2<T> after;
    basic_vec2<T> beside;  ///< at y = x - (ex, 0)
};

/// Anti bounce back is unstable where a thin fluid leaves fast or runs along the side. Extrapolation is
/// not, and is as exact for a developed flow. It takes over as speed / viscosity rises from 4 to 8, and
/// where a viscosity that depends on the shear passes 1/6, as in the core of a thinning fluid.
template <collision_policy Fluid, precision T>
RICOCHET_ALWAYS_INLINE inline T share_of_extrapolation(const Fluid& fluid, const momenta_along_side<T>& j) {
    constexpr T onset = 4;
    constexpr T weight_along_side = 8;
    const auto ramp = [](T ratio) { return 1 - positive_part(1 - positive_part(ratio - 1)); };
    const T along = weight_along_side * std::abs(j.here.x + j.beside.x) / 2;
    const T speed = along + positive_part(-(j.here.y + j.beside.y) / 2 - along);
    const T at_rest = sigma4_at(fluid, T{0});
    if constexpr (has_viscosity_law<Fluid>) {
        const auto [least, most] = std::minmax({sigma4_at(fluid, j.here.y - j.before.y),
                                                sigma4_at(fluid, (j.after.y - j.before.y) / 2),
                                                sigma4_at(fluid, j.after.y - j.here.y)});
        return std::max(ramp(3 * speed / std::min(least, at_rest) / onset), ramp(2 * most));
    } else {
        return ramp(3 / (onset * at_rest) * speed);
    }
}

/// What stands for f_e^eq + f_-e^eq in a flow with inertia: their mean over x and y. Fluid that enters
/// brings no momentum along the side, as nothing upstream would hold that. The last term is what the
/// curvature of jy^2 along the side adds to the populations of a parallel flow.
template <collision_policy Fluid, precision T>
RICOCHET_ALWAYS_INLINE inline T midpoint_equilibria(const Fluid& fluid, int direction, T drho,
                                                    const momenta_along_side<T>& j) {
    // A sudden switch would chatter for ever where the flow runs along the side.
    const auto without_inflow_along_side = [](basic_vec2<T> given) {
        return basic_vec2<T>{
            std::copysign(positive_part(std::abs(given.x) - 4 * positive_part(given.y)), given.x), given.y};
    };
    const T equilibria = even_equilibria(fluid, direction, drho, without_inflow_along_side(j.here)) +
                         even_equilibria(fluid, direction, drho, without_inflow_along_side(j.beside));

    const fluid_parameters& p = fluid.parameters();
    const T sigma4 = sigma4_at(fluid, (j.after.y - j.before.y) / 2);
    const auto sigma7 = static_cast<T>(p.sigma7);
    const T kappa = static_cast<T>(p.sigma3 / 2 + p.sigma8 / 3) + sigma4 / 6;
    const T response = direction < 5 ? (sigma4 - kappa) * sigma7 / 3 : (4 * kappa * sigma7 - 1) / 24;
    return equilibria / 2 +
           response * (j.before.y * j.before.y + j.after.y * j.after.y - 2 * j.here.y * j.here.y);
}

}  // namespace detail

/// f_e = -f*_-e + f_e^eq + f_-e^eq, at the side's density and the node's momentum. It leaves out the
/// shear stress, so a sheared flow is some percent off next to the side, and more with inertia.
struct anti_bounce_back {
    static constexpr int reach = 0;
    static constexpr boundary_kind kind = boundary_kind::pressure;

    [[nodiscard]] constexpr boundary_traits traits() const { return {.ignores_shear = true}; }

    template <link_view Link>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE auto incoming(const Link& link) const {
        return detail::even_equilibria(link.fluid(), link.direction(), link.side_drho(0.5), link.node().j) -
               link.outgoing();
    }
};

/// Anti bounce back plus what a developed flow has at the link's midpoint, so that Poiseuille flow
/// holds up to the side at any Reynolds number. On a bottom side, with y = x - (ex, 0), that is the
/// shear stress -(sigma4 / 6) (jy(x) - jy(y)), and the terms of `midpoint_equilibria`.
struct corrected_anti_bounce_back {
    static constexpr int reach = 1;
    static constexpr boundary_kind kind = boundary_kind::pressure;

    template <link_view Link, precision T = typename Link::real>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE T incoming(const Link& link) const {
        if constexpr (!detail::has_inertia<typename Link::equilibrium_type>) {
            return with_shear_alone(link);
        } else {
            const auto& fluid = link.fluid();
            const detail::momenta_along_side<T> j{link.node({-1, 0}).j, link.node().j, link.node({1, 0}).j,
                                                  link.node({-link.e().x, 0}).j};
            const T drho = link.side_drho(0.5);
            const T bounced = detail::midpoint_equilibria(fluid, link.direction(), drho, j) - reflected(link);
            return bounced +
                   detail::share_of_extrapolation(fluid, j) * (detail::extrapolated(link, drho) - bounced);
        }
    }

    /// Release 1.0 had no terms for inertia.
    template <collision_policy Fluid, precision T>
    [[nodiscard]] T incoming(const detail::link<Fluid, detail::format_1_inputs<T>>& link) const {
        return with_shear_alone(link);
    }

private:
    template <link_view Link, precision T = typename Link::real>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE static T with_shear_alone(const Link& link) {
        return detail::even_equilibria(link.fluid(), link.direction(), link.side_drho(0.5), link.node().j) -
               reflected(link);
    }

    template <link_view Link, precision T = typename Link::real>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE static T reflected(const Link& link) {
        const T shear_rate = link.node().j.y - link.node({-link.e().x, 0}).j.y;
        return link.outgoing() + detail::sigma4_at(link.fluid(), shear_rate) / 6 * shear_rate;
    }
};

}  // namespace ricochet
