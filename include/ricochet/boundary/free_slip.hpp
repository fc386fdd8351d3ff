#pragma once

#include <ricochet/boundary/policy.hpp>

namespace ricochet {

/// A mirror: no flow through the side and no shear on it. f_e(x) = f*_(ex, -ey)(x - (ex, 0)).
struct free_slip {
    static constexpr int reach = 1;
    static constexpr boundary_kind kind = boundary_kind::slip;

    [[nodiscard]] constexpr boundary_traits traits() const { return {.keeps_mass = true}; }

    template <link_view Link>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE auto incoming(const Link& link) const {
        if (link.e().x == 0) {
            return link.outgoing();
        }
        return link.node({-link.e().x, 0}).f[link.direction() == 5 ? 8 : 7];
    }
};

}  // namespace ricochet
