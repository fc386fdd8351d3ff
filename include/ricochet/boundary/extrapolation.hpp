#pragma once

#include <ricochet/boundary/policy.hpp>

namespace ricochet {
namespace detail {

template <collision_policy Fluid, precision T>
[[gnu::always_inline]] inline T extrapolated(const Fluid& fluid, int direction, T side_drho,
                                             const relaxed_node<T>& x, const relaxed_node<T>& y) {
    return y.f[direction] + 2 * fluid.weight(direction) * (side_drho - (x.drho + y.drho) / 2);
}

}  // namespace detail

/// The rule of an outflow. The missing node x - e copies its neighbour y across the side, with its
/// density set so that the link's midpoint has the side's:
/// f_e = f*_e(y) + w_e (2 rho_side - rho(x) - rho(y)). Momentum and stress
/// pass unchanged, so vortices leave; sound is reflected.
struct extrapolation {
    static constexpr int reach = 1;
    static constexpr boundary_kind kind = boundary_kind::pressure;

    template <link_view Link>
    [[nodiscard]] auto incoming(const Link& link) const {
        return detail::extrapolated(link.fluid(), link.direction(), link.side_drho(0), link.node(),
                                    link.node({-link.e().x, 0}));
    }
};

}  // namespace ricochet
