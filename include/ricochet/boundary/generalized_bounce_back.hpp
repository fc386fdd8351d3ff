#pragma once

#include <optional>
#include <ricochet/boundary/policy.hpp>
#include <ricochet/collision/parameters.hpp>
#include <string_view>
#include <utility>

namespace ricochet {
namespace detail {

/// g = 3 alpha + 2 beta + 4, which is 0 for the standard alpha and beta.
constexpr double anisotropy(const fluid_parameters& p) { return 3 * p.alpha + 2 * p.beta + 4; }

/// f_e = f*_-e + w e.J(t + tau) + c e.(q* + j*) + (k / 36) (rho(x) - rho(x + e) + F.e / c0^2),
/// with c = -a / 3 on the normal link and a / 6 on a diagonal.
template <link_view Link>
RICOCHET_ALWAYS_INLINE constexpr auto corrected_bounce_back(const Link& link, double a, double k,
                                                            double tau) {
    using real = typename Link::real;
    const offset e = link.e();
    const auto here = link.node();
    const auto c = static_cast<real>(a * (link.direction() < 5 ? -1.0 / 3 : 1.0 / 6));
    const real drop = here.drho - drho_of(link, e) + link.hydrostatic_drho();
    return link.outgoing() + wall_push(e, link.wall_momentum(tau)) + c * along(e, here.q + here.j) +
           static_cast<real>(k * (1.0 / 36)) * drop;
}

}  // namespace detail

/// The k2 that leaves no first-order defect (Proposition 6).
constexpr double fitted_k2(const fluid_parameters& p, double a2) {
    const double g = detail::anisotropy(p);
    return 2 * g * (a2 - 1) * p.sigma7 - g * a2 + 2 * (p.alpha + 4);
}

/// The k5, or k6, that leaves no first-order defect (Proposition 6, its misprint corrected).
constexpr double fitted_k5(const fluid_parameters& p, double a5) {
    const double g = detail::anisotropy(p);
    return g * (1 - a5) * p.sigma7 + g * a5 / 2 + (p.alpha + 4) / 2;
}

/// The a5 with which the fitted wall is exact for Poiseuille flow. It may be unstable.
inline double exact_poiseuille_a5(const fluid_parameters& p) {
    p.validate();
    if (p.sigma7 == 0.5) {
        if (p.sigma4 == 0.25) {
            return 1;  // every a5 is exact here
        }
        detail::reject(
            {"at sigma7 = 0.5, a5 has no effect and only sigma4 = 0.25 is exact, not sigma4 = ", p.sigma4});
    }
    return (16 * p.sigma4 * p.sigma7 + 4 * p.sigma4 - 3) / (8 * p.sigma4 * (2 * p.sigma7 - 1));
}

/// The paper's wall with free parameters: a2 and k2 for the normal link, a5 and k5 for the diagonal
/// that leans right as seen from the wall, a6 and k6 for the other.
struct generalized_bounce_back {
    static constexpr int reach = 1;
    static constexpr std::string_view known_as = "generalized_bounce_back";

    double a2 = 1;
    double a5 = 1;
    std::optional<double> a6{};         ///< a5 if left out
    std::optional<double> k2{};         ///< fitted if left out
    std::optional<double> k5{};         ///< fitted if left out
    std::optional<double> k6{};         ///< k5 if that is given, else fitted
    std::optional<double> data_time{};  ///< tau: 0 if left out, but 1/2 when every a and k is 0

    template <link_view Link>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr auto incoming(const Link& link) const {
        const fluid_parameters& p = link.fluid().parameters();
        const offset e = link.e();
        const bool sixth = e.x * e.y < 0;
        const double a = link.direction() < 5 ? a2 : sixth ? a6.value_or(a5) : a5;
        const double k = link.direction() < 5 ? k2.value_or(fitted_k2(p, a))
                         : sixth && k6        ? *k6
                                              : k5.value_or(fitted_k5(p, a));
        return detail::corrected_bounce_back(link, a, k, data_time.value_or(is_classical() ? 0.5 : 0));
    }

    /// Whether every a and k is 0.
    [[nodiscard]] constexpr bool is_classical() const {
        return a2 == 0 && a5 == 0 && a6.value_or(0) == 0 && k2 == 0.0 && k5 == 0.0 && k6.value_or(0) == 0;
    }

    [[nodiscard]] constexpr boundary_traits traits() const { return {.is_linear = is_classical()}; }

    constexpr void validate() const {
        detail::require_finite("a2", a2);
        detail::require_finite("a5", a5);
        detail::require_finite("a6", a6.value_or(0));
        detail::require_finite("k2", k2.value_or(0));
        detail::require_finite("k5", k5.value_or(0));
        detail::require_finite("k6", k6.value_or(0));
        detail::require_finite("data_time", data_time.value_or(0));
    }
};

}  // namespace ricochet
