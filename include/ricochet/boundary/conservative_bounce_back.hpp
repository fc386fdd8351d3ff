#pragma once

// A flat wall of third order that keeps its mass. On a bottom side, with w = 1/9 or 1/36,
//   f_e = f*_-e + 6 w e.J + c_e + 6 w (Q(x + 1/2) - Q(x - 1/2) - c_2 - c_5 - c_6).
// c_e cancels the errors of bounce back along the link. What the three would leak is a derivative along the
// wall, so it is replaced by a difference of the flux Q = (d jx / dy - d Jy / dx) / 24, which is 0 at the
// ends. There the wall is plain bounce back: anything else is unstable in a thin fluid.

#include <algorithm>
#include <cmath>
#include <ricochet/boundary/link_parts.hpp>
#include <string_view>

namespace ricochet {
namespace detail {

/// c_e = (theta - 2 sigma7) G - theta P + (theta sigma4 - 1/4) C + phi (P - P* - (sigma4 - 1/2) C). Along the
/// link, G is what the collision adds to the odd part, P and P* are the slopes of the even equilibrium and of
/// the relaxed even part, and C is the curvature of the odd equilibrium. In steady flow P = G + sigma4 C and
/// the last bracket is 0, so theta and phi decide the stability alone.
struct correction_shares {
    double theta = 1;
    double phi = 0;

    /// The factor of what the collision leaves of the odd part, which is (1/2 - sigma7) G.
    double odd = 2;
};

RICOCHET_COLD inline correction_shares correction_shares_for(const fluid_parameters& p) {
    const double gap = p.sigma7 - 0.5;
    if (p.sigma4 <= 0.25) {
        // Where sigma4 sigma7 is small, a mode that flips at every step would grow. The cure makes the wall
        // softer, and has a pole at sigma7 = 1/2.
        const double thin = std::clamp((0.012 - p.sigma4 * p.sigma7) / 0.006, 0.0, 1.0);
        const double cure = thin * std::min(1.0, std::abs(gap) / 0.4);
        return {.theta = 1 - cure / 2, .phi = -0.7 * cure, .odd = cure == 0 ? 2 : 2 + cure / 2 / gap};
    }
    if (std::abs(gap) < 0.01 && std::abs(p.sigma4 - 0.5) < 0.01) {
        reject(
            {"conservative_bounce_back reads what the collision leaves of the stress or the heat flux, and "
             "at sigma4 = sigma7 = 0.5 it leaves neither: take no_slip, which works with any rates"});
    }
    // A thick fluid is unstable with a term in C. Of the two ways to be rid of it, one has a pole at
    // sigma7 = 1/2 and the other at sigma4 = 1/2.
    const double theta = 1 / (4 * p.sigma4);
    const double odd = 2 * p.sigma7 - theta;
    const double even = 2 * p.sigma7 * p.sigma4 - 0.25;
    if (std::abs(odd) < 3 * std::abs(gap) || std::abs(odd * (p.sigma4 - 0.5)) < std::abs(even * gap)) {
        return {.theta = theta, .odd = odd / gap};
    }
    return {.theta = 2 * p.sigma7, .phi = even / (p.sigma4 - 0.5), .odd = 0};
}

class conservative_wall {
public:
    static constexpr int reach = 1;

    explicit conservative_wall(const fluid_parameters& p)
        : shares_(correction_shares_for(p)),
          curvature_share_(shares_.theta * p.sigma4 - 0.25 - shares_.phi * (p.sigma4 - 0.5)),
          sliding_time_(3 * (1 - shares_.theta) / (6 + 8 * curvature_share_)) {}

    [[nodiscard]] constexpr boundary_traits traits() const {
        return {.keeps_mass = true, .bounces_at_corners = true};
    }

    [[nodiscard]] static conservative_wall for_fluid(const fluid_parameters& p) {
        return conservative_wall{p};
    }

    template <link_view Link, precision T = typename Link::real>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE T incoming(const Link& link) const {
        const place_on_wall place = link.place();
        const int direction = link.direction();
        // Through a corner the push must match that of the other side.
        const basic_vec2<T> wall = place.passes_corner ? link.wall_momentum(0.5) : momentum(link, direction);
        const T bounced = link.outgoing() + wall_push(link.e(), wall);
        if (!place.is_inner) {
            return bounced;
        }
        const T gain = carried(link, 1) - carried(link, -1);
        const T gain_by_suction = (2 * momentum(link, 2).y - momentum(link, 5).y - momentum(link, 6).y) / 6;
        const T c2 = correction(link, 2);
        const T c5 = correction(link, 5);
        const T c6 = correction(link, 6);
        const T shared = gain + gain_by_suction - (c2 + c5 + c6);
        if (direction == 2) {
            return bounced + c2 + T(2) / 3 * shared;
        }
        return bounced + (direction == 5 ? c5 : c6) + T(1) / 6 * shared;
    }

    /// With it, a steady flux is the same through every column.
    template <link_view Link, precision T = typename Link::real>
    [[nodiscard]] T missed_flux(const Link& link) const {
        if (!link.place().is_inner) {
            return 0;
        }
        return (correction(link, 6) - correction(link, 5) - carried(link, 1) - carried(link, -1)) / 2;
    }

    /// What an inner node gains along the wall, at the edge of its cell that a diagonal link passes.
    template <link_view Link, precision T = typename Link::real>
    [[nodiscard]] T mass_along_side(const Link& link) const {
        const int way = -link.e().x;
        return static_cast<T>(way) * (carried(link, way) - momentum(link, link.direction()).x / 6);
    }

private:
    /// J where one of the node's links crosses the wall, each component at the time that makes it
    /// second-order.
    template <link_view Link, precision T = typename Link::real>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE basic_vec2<T> momentum(const Link& link, int direction) const {
        return {link.wall_momentum(sliding_time_, direction).x, link.wall_momentum(0.5, direction).y};
    }

    /// Q at x + way / 2, without its term in Jy. It leaves through a pressure side as it came: to extrapolate
    /// it is unstable in a thin fluid.
    template <link_view Link, precision T = typename Link::real>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE T carried(const Link& link, int way) const {
        const place_on_wall place = link.place();
        way = way == place.open_end ? -way : way;
        if (!(way < 0 ? place.carries_before : place.carries_after)) {
            return 0;
        }
        // Two neighbours must agree on Q, and each knows only its own force.
        const T own_force = link.force_is_uniform() ? 0 : link.force().x;
        const T both_nodes = link.node().j.x + link.node({way, 0}).j.x + own_force;
        return (both_nodes - 2 * momentum(link, way > 0 ? 6 : 5).x) * (T(1) / 24);
    }

    template <link_view Link, precision T = typename Link::real>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE T correction(const Link& link, int direction) const {
        const offset e = d2q9::velocities[direction];
        const auto here = link.node();
        const auto next = link.node(e);
        const basic_vec2<T> wall = momentum(link, direction);
        const auto kinetic = [&](basic_vec2<T> j, T drho) {
            return kinetic_part<typename Link::equilibrium_type>(e, j, drho);
        };
        const T kinetic_here = kinetic(here.j, here.drho);
        const T kinetic_step = kinetic(next.j, next.drho) - kinetic_here;
        const T density_step = link.fluid().weight(direction) * (next.drho - here.drho);

        // The kinetic part bends far more than the density, so its slope is taken at x itself.
        const T slope = density_step - hydrostatic_rise(link, direction) +
                        (kinetic_step + 4 * (kinetic_here - kinetic(wall, here.drho))) * (T(1) / 3);
        const T relaxed_slope = even_part(link, e, direction) - even_part(link, {}, direction);
        const T curvature = T(4) / 3 * odd_equilibrium(e, T(2) * wall - T(3) * here.j + next.j);
        return static_cast<T>(shares_.odd) * odd_remainder(link, direction) -
               static_cast<T>(shares_.theta) * slope + static_cast<T>(curvature_share_) * curvature +
               static_cast<T>(shares_.phi) * (density_step + kinetic_step - relaxed_slope);
    }

    correction_shares shares_;
    double curvature_share_;
    double sliding_time_;
};

}  // namespace detail

/// The wall for a side that leaks nothing. It is exact for Poiseuille flow at any viscosity, of third order
/// in steady flow, and of second order for sound.
struct conservative_bounce_back {
    static constexpr int reach = 1;
    static constexpr std::string_view tried_as = "conservative_bounce_back";

    [[nodiscard]] static detail::conservative_wall for_fluid(const fluid_parameters& fluid) {
        return detail::conservative_wall{fluid};
    }

    template <link_view Link>
    [[nodiscard]] auto incoming(const Link& link) const {
        return for_fluid(link.fluid().parameters()).incoming(link);
    }
};

}  // namespace ricochet
