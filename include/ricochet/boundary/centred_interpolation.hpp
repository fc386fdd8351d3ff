#pragma once

#include <ricochet/boundary/policy.hpp>
#include <string_view>

namespace ricochet {

/// Ginzburg's centred linear interpolation for a wall at the fraction d of a link:
///   f_e = f*_-e(x) + k (f*_-e(x + e) - f*_e(x)) + (1 + k) w e.J,  k = (1 - 2 d) / (1 + 2 d).
/// With two relaxation times, steady Stokes flow depends on sigma4 sigma7 and not on the viscosity.
struct centred_interpolation {
    static constexpr int reach = 1;
    static constexpr std::string_view known_as = "centred_interpolation";

    [[nodiscard]] constexpr boundary_traits traits() const {
        return {.is_linear = true, .ignores_viscosity = true};
    }

    template <link_view Link>
    [[nodiscard]] constexpr auto incoming(const Link& link) const {
        const int direction = link.direction();
        const auto k = (1 - 2 * link.fraction()) / (1 + 2 * link.fraction());
        const auto bounced = link.outgoing() + (1 + k) * detail::wall_push(link.e(), link.wall_momentum(0.5));
        if (k == 0) {
            return bounced;
        }
        return bounced + k * (link.node(link.e()).f[d2q9::opposite[direction]] - link.node().f[direction]);
    }
};

}  // namespace ricochet
