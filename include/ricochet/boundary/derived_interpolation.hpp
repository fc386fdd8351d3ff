#pragma once

// Curved walls whose weights are derived from the fluid. The rule takes the f_e that the nodes along the
// link predict, and adds W times what the wall's 3 w e.J differs by from their prediction of it.

#include <algorithm>
#include <array>
#include <cmath>
#include <ricochet/boundary/classical_bounce_back.hpp>
#include <ricochet/boundary/line_fit.hpp>
#include <ricochet/core/compiler.hpp>

namespace ricochet::detail {

/// `Reach` is the most nodes after x that it reads.
template <int Reach>
class derived_interpolation {
public:
    static constexpr int reach = Reach;

    /// Throws if the stencil cannot have that order in this fluid.
    RICOCHET_COLD derived_interpolation(const fluid_parameters& fluid, line_stencil stencil, int order)
        : fluid_(fluid), stencil_(stencil), order_(order) {
        fluid.validate();
        require_count("nodes", stencil.nodes, 2, Reach + 1);
        require_count("order", order, 2, stencil.nodes + 1);
        require_positive("stiffness", stencil.stiffness);
        for (int depth = 1; depth < stencil.nodes; ++depth) {
            const line_stencil cut = depth + 1 < stencil.nodes ? line_stencil{.nodes = depth + 1} : stencil;
            const int reached = std::min(order, depth + 2);
            fits_[depth - 1] = {fit_line(fluid, 1, cut, reached), fit_line(fluid, 5, cut, reached)};
        }
    }

    [[nodiscard]] derived_interpolation for_fluid(const fluid_parameters& fluid) const {
        return fluid == fluid_ ? *this : derived_interpolation{fluid, stencil_, order_};
    }

    [[nodiscard]] constexpr boundary_traits traits() const { return {.is_linear = true}; }

    /// In steady Stokes flow. 1 is classical bounce back.
    template <link_view Link>
    [[nodiscard]] constexpr int order_on(const Link& link) const {
        if (link.depth() > 0) {
            return std::min(order_, link.depth() + 2);
        }
        // With less to go by, a lone node's slope is so uncertain that the rule is unstable.
        if (link.fraction() + trust() < 0.5) {
            return 1;
        }
        return std::min(order_, link.beside() == offset{} ? 2 : 3);
    }

    template <link_view Link>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr auto incoming(const Link& link) const {
        if constexpr (Reach > 1) {
            if (depth_of(link) > 1) {
                return from_line<2>(link);
            }
        }
        return depth_of(link) > 0 ? from_line<1>(link) : from_one_node(link);
    }

    template <link_view Link>
    [[nodiscard]] constexpr auto missed_flux(const Link& link) const {
        return flux_beyond_nodes(link, depth_of(link));
    }

private:
    template <link_view Link>
    [[nodiscard]] constexpr int depth_of(const Link& link) const {
        return std::min(link.depth(), Reach > 1 && stencil_.nodes > 2 ? 2 : 1);
    }

    /// In a node's own G+, of which the collision leaves no trace at sigma4 = 1/2.
    [[nodiscard]] constexpr double trust() const { return std::min(1.0, 2 * std::abs(fluid_.sigma4 - 0.5)); }

    /// The readings of `Nodes` nodes along e from x + first, less those of a fluid that a body force holds at
    /// rest.
    template <int Nodes, link_view Link, precision T = typename Link::real>
    RICOCHET_ALWAYS_INLINE static constexpr line_values<T> readings(const Link& link, offset first) {
        const int direction = link.direction();
        const offset e = link.e();
        const T rise = hydrostatic_rise(link, direction);
        line_values<T> all{};
        RICOCHET_UNROLL(3)
        for (int k = 0; k < Nodes; ++k) {
            const offset at = first + k * e;
            const auto node = link.node(at);
            const T at_rest = static_cast<T>(k) * rise;
            all[place_of(k, reading::outgoing)] =
                link.population(at, d2q9::opposite[direction]) - (at_rest - rise / 2);
            all[place_of(k, reading::onward)] = link.population(at, direction) - (at_rest + rise / 2);
            all[place_of(k, reading::odd)] = odd_equilibrium(e, node.j);
            all[place_of(k, reading::even)] =
                link.fluid().weight(direction) * node.drho - at_rest +
                kinetic_part<typename Link::equilibrium_type>(e, node.j, node.drho);
        }
        return all;
    }

    template <int Depth, link_view Link, precision T = typename Link::real>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr T from_line(const Link& link) const {
        const line_fit& fit = fits_[Depth - 1][link.direction() < 5 ? 0 : 1];
        const line_values<T> read = readings<Depth + 1>(link, {});
        const double d = link.fraction();
        const double wall_weight = stencil_.stiffness / (1 + d);
        const auto weight = [&](std::size_t n) {
            const auto power = [&](std::size_t m) { return fit.odd_powers[m][n]; };
            return fit.incoming[n] -
                   wall_weight * (power(0) - d * (power(1) - d * (power(2) - d * power(3))));
        };
        T sum = -hydrostatic_rise(link, link.direction()) / 2;
        double odd_weights = wall_weight;
        RICOCHET_UNROLL(12)
        for (std::size_t n = 0; n < readings_a_node * (Depth + 1); ++n) {
            sum += static_cast<T>(weight(n)) * read[n];
            odd_weights += n % readings_a_node == place_of(0, reading::odd) ? weight(n) : 0;
        }
        // Next to a wall the kinetic part of h+ is nearly all curvature, which the slope of j gives.
        const std::array<double, 3>& missed = fit.odd_powers_missed;
        const auto here = link.node();
        sum += static_cast<T>(fit.incoming_missed -
                              wall_weight * (missed[0] - d * (missed[1] - d * missed[2]))) *
               kinetic_part<typename Link::equilibrium_type>(link.e(), link.node(link.e()).j - here.j,
                                                             here.drho);
        // With J of this time, a flow that speeds up as a whole is exact.
        const double tau = (0.5 - fluid_.sigma7) * odd_weights / wall_weight;
        return sum + static_cast<T>(wall_weight) * odd_equilibrium(link.e(), link.wall_momentum(tau));
    }

    /// f_e = f*_e - G- - G+. G+ is a mean of the slope from the wall to x and the node's own. G- and the
    /// curvature are those of two nodes beside the link, if there are any.
    template <link_view Link, precision T = typename Link::real>
    [[nodiscard]] constexpr T from_one_node(const Link& link) const {
        if (order_on(link) == 1) {
            return classical_bounce_back{}.incoming(link);
        }
        double odd_change = 0;
        double square = 0;
        if (link.beside() != offset{}) {
            const line_fit& fit = fits_[0][link.direction() < 5 ? 0 : 1];
            const line_values<T> beside = readings<2>(link, link.beside());
            odd_change = weighed(fit.even_slope, beside);
            square = weighed(fit.odd_powers[2], beside);
        }
        const auto own = [all = readings<1>(link, {})](reading what) -> double {
            return all[place_of(0, what)];
        };
        const double remainder = own(reading::even) - (own(reading::outgoing) + own(reading::onward)) / 2;
        const double own_slope = trust() == 0 ? 0 : remainder / (fluid_.sigma4 - 0.5);
        const double d = link.fraction();
        const double rise_from_wall = own(reading::odd) - odd_equilibrium(link.e(), link.wall_momentum(0));
        const double even_change = (rise_from_wall + d * d * square + trust() * own_slope) / (d + trust());
        return static_cast<T>(own(reading::onward) - odd_change - even_change) -
               hydrostatic_rise(link, link.direction()) / 2;
    }

    fluid_parameters fluid_;
    line_stencil stencil_;
    int order_;
    std::array<std::array<line_fit, 2>, Reach> fits_{};  ///< by depth; on an axis and on a diagonal
};

}  // namespace ricochet::detail
