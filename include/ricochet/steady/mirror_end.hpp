#pragma once

#include <ricochet/boundary/free_slip.hpp>

namespace ricochet::detail {

/// A side at a constant pressure, beyond which a medium goes on as its mirror image. Stokes flow is linear,
/// so the flow there is the mirror image reversed: f_e = 2 w_e drho - what `free_slip` gives. Fluid crosses
/// square on.
struct mirror_end {
    static constexpr int reach = free_slip::reach;
    static constexpr boundary_kind kind = boundary_kind::pressure;

    template <link_view Link>
    [[nodiscard]] auto incoming(const Link& link) const {
        return 2 * link.fluid().weight(link.direction()) * link.side_drho(0.5) - free_slip{}.incoming(link);
    }
};

}  // namespace ricochet::detail
