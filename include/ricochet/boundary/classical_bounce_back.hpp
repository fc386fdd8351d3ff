#pragma once

#include <ricochet/boundary/policy.hpp>

namespace ricochet {

/// f_e(x, t + 1) = f*_-e(x) + w e.J(t + 1/2). On an obstacle it makes a staircase.
struct classical_bounce_back {
    static constexpr int reach = 0;

    [[nodiscard]] constexpr boundary_traits traits() const {
        return {.is_linear = true, .keeps_mass = true, .bounces_at_corners = true, .ignores_viscosity = true};
    }

    template <link_view Link>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr auto incoming(const Link& link) const {
        return link.outgoing() + detail::wall_push(link.e(), link.wall_momentum(0.5));
    }
};

}  // namespace ricochet
