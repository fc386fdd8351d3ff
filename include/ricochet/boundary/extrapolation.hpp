#pragma once

#include <ricochet/boundary/policy.hpp>

namespace ricochet {
namespace detail {

template <link_view Link, precision T>
RICOCHET_ALWAYS_INLINE inline T extrapolated(const Link& link, T side_drho) {
    const offset y{-link.e().x, 0};
    const T midpoint = (link.node().drho + link.node(y).drho) / 2;
    return link.population(y, link.direction()) +
           2 * link.fluid().weight(link.direction()) * (side_drho - midpoint);
}

}  // namespace detail

/// The rule of an outflow. The missing node x - e copies its neighbour y across the side, with its
/// density set so that the link's midpoint has the side's:
/// f_e = f*_e(y) + w_e (2 rho_side - rho(x) - rho(y)). Momentum and stress
/// pass unchanged, so vortices leave; sound is reflected.
struct extrapolation {
    static constexpr int reach = 1;
    static constexpr boundary_kind kind = boundary_kind::pressure;

    [[nodiscard]] constexpr boundary_traits traits() const { return {.stands_inflow = false}; }

    template <link_view Link>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE auto incoming(const Link& link) const {
        return detail::extrapolated(link, link.side_drho(0));
    }
};

}  // namespace ricochet
