#pragma once

#include <ricochet/boundary/centred_interpolation.hpp>
#include <ricochet/boundary/classical_bounce_back.hpp>
#include <ricochet/boundary/link_parts.hpp>
#include <string_view>

namespace ricochet {

/// Ginzburg and d'Humieres' MR1 for a wall at the fraction d of a link, of third order in steady flow:
///   f_e = f*_-e(x) + k0 (f*_-e(x + e) - f*_e(x)) + k1 (f*_-e(x + 2e) - f*_e(x + e))
///         + (2 w e.J - 4 sigma7 G) / (1 + d)^2,
/// with k0 = (1 - 2 d - 2 d^2) / (1 + d)^2 and k1 = d^2 / (1 + d)^2. G is what the collision adds to the odd
/// part of f_e, the force aside. A link with two nodes takes `centred_interpolation`.
struct multireflection {
    static constexpr int reach = 2;
    static constexpr std::string_view tried_as = "multireflection";

    [[nodiscard]] constexpr boundary_traits traits() const {
        return {.is_linear = true, .ignores_viscosity = true};
    }

    [[nodiscard]] static constexpr multireflection for_fluid(const fluid_parameters& fluid) {
        if (fluid.sigma7 > 0.499 && fluid.sigma7 < 0.501) {
            detail::reject(
                {"multireflection reads what the collision leaves of the heat flux, and at sigma7 = ",
                 fluid.sigma7,
                 " it leaves none: take no_slip, or on single links centred_interpolation, or another sigma7 "
                 "if your collision has one, such as 0.45"});
        }
        return {};
    }

    template <link_view Link>
    [[nodiscard]] static constexpr int order_on(const Link& link) {
        return link.depth() + 1;
    }

    template <link_view Link>
    [[nodiscard]] constexpr auto incoming(const Link& link) const -> typename Link::real {
        using real = typename Link::real;
        if (const int depth = link.depth(); depth < reach) {
            return depth == 0 ? classical_bounce_back{}.incoming(link)
                              : centred_interpolation{}.incoming(link);
        }
        const int direction = link.direction();
        const offset e = link.e();
        const auto forth = [&](int k) { return link.population(k * e, direction); };
        const auto back = [&](int k) { return link.population(k * e, d2q9::opposite[direction]); };
        const double sigma7 = link.fluid().parameters().sigma7;
        const real d = link.fraction();
        const real sum =
            (1 - 2 * d - 2 * d * d) * (back(1) - forth(0)) + d * d * (back(2) - forth(1)) +
            2 * detail::wall_push(e, link.wall_momentum(0.5)) +
            static_cast<real>(4 * sigma7 / (sigma7 - 0.5)) * detail::odd_remainder(link, direction);
        return back(0) + sum / ((1 + d) * (1 + d));
    }

    template <link_view Link>
    [[nodiscard]] constexpr auto missed_flux(const Link& link) const {
        return detail::flux_beyond_nodes(link, link.depth());
    }
};

}  // namespace ricochet
