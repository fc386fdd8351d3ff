#pragma once

// The parameters that make steady Stokes flow third-order accurate, for any alpha and beta. These are
// formulas and may be unstable; `choose_parameters` checks.

#include <cmath>
#include <ricochet/boundary/generalized_bounce_back.hpp>

namespace ricochet {
namespace detail {

/// At sigma7 = 1/2 the term in a2 and a5 vanishes, and they have a pole. Only their product with
/// sigma7 - 1/2 acts, and that is smooth, so a small step aside costs little and keeps them finite.
inline double off_the_pole(const fluid_parameters& p, double sigma7) {
    constexpr double margin = 1.0 / 2048;
    const bool has_pole = p.sigma4 != 0.25;
    return has_pole && std::abs(sigma7 - 0.5) < margin ? 0.5 + std::copysign(margin, sigma7 - 0.5) : sigma7;
}

}  // namespace detail

/// The sigma7 that cancels the bulk's second-order error in the momentum of steady Stokes flow:
/// sigma4 sigma7 = (alpha + 2 beta - 4) / (24 (alpha + beta)), which is 1/6 when 3 alpha + 2 beta + 4 = 0.
/// It keeps 1/2048 away from 1/2, where no wall is third-order.
inline double third_order_sigma7(const fluid_parameters& p) {
    p.validate();
    const double above = p.alpha + 2 * p.beta - 4;
    const double below = 24 * (p.alpha + p.beta);
    if (!(above * below > 0)) {
        detail::reject({"no sigma7 makes the bulk third-order for alpha = ", p.alpha, " and beta = ", p.beta,
                        ": alpha + 2 beta - 4 and alpha + beta must have the same sign"});
    }
    return detail::off_the_pole(p, above / (below * p.sigma4));
}

/// The only generalized wall with no second-order defect in steady Stokes flow. The whole flow is
/// third-order if sigma7 is `third_order_sigma7` too.
inline generalized_bounce_back third_order_wall(const fluid_parameters& p) {
    p.validate();
    if (p.sigma7 == 0.5 && p.sigma4 != 0.25) {
        detail::reject({"at sigma7 = 0.5, a2 and a5 have no effect and no wall is third-order for sigma4 = ",
                        p.sigma4, "; any other sigma7 will do, such as 0.501"});
    }
    const double scale = 1 / (4 * p.sigma4);
    const double a = p.sigma7 == 0.5 ? 1 : (scale - 2 * p.sigma7) / (1 - 2 * p.sigma7);
    return {
        .a2 = a, .a5 = a, .k2 = scale * (4 - p.alpha - 2 * p.beta), .k5 = scale * (4 + 2 * p.alpha + p.beta)};
}

}  // namespace ricochet
