#pragma once

#include <ricochet/boundary/policy.hpp>

namespace ricochet {

/// f_e = -f*_-e + f_e^eq + f_-e^eq, at the side's density and the node's momentum. It leaves out the
/// shear stress, so a sheared flow is some percent off next to the side.
struct anti_bounce_back {
    static constexpr int reach = 0;
    static constexpr boundary_kind kind = boundary_kind::pressure;

    template <link_view Link>
    [[nodiscard]] auto incoming(const Link& link) const {
        const auto drho = link.side_drho(0.5);
        const auto j = link.node().j;
        return link.fluid().equilibrium(link.direction(), drho, j) +
               link.fluid().equilibrium(d2q9::opposite[link.direction()], drho, j) - link.outgoing();
    }
};

/// Anti bounce back plus the shear stress at the link's midpoint,
/// -(sigma4 / 6) (jy(x) - jy(x - (ex, 0))) on a bottom side. Poiseuille flow stays exact up to the side.
struct corrected_anti_bounce_back {
    static constexpr int reach = 1;
    static constexpr boundary_kind kind = boundary_kind::pressure;

    template <link_view Link>
    [[nodiscard]] auto incoming(const Link& link) const {
        const auto factor = static_cast<typename Link::real>(link.fluid().parameters().sigma4 * (1.0 / 6));
        const auto shear = link.node().j.y - link.node({-link.e().x, 0}).j.y;
        return anti_bounce_back{}.incoming(link) - factor * shear;
    }
};

}  // namespace ricochet
