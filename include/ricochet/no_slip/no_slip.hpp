#pragma once

#include <ricochet/platform/hide_macros.inc>

#include <ricochet/no_slip/square_correction.hpp>

namespace ricochet {
namespace detail {

/// The part of `no_slip` that one link can do alone.
struct no_slip_link : classical_bounce_back {
    template <precision T>
    static correction_maker<T>* correction() {
        return correct_by_squares<T>;
    }
};

}  // namespace detail

/// The wall for any side or surface, in any fluid. It keeps its mass, and is of fourth order in steady Stokes
/// flow. It is bounce back, plus the flux that each cut link would carry if the flow went on through the
/// wall.
struct no_slip {
    static constexpr int reach = 0;

    [[nodiscard]] static detail::no_slip_link for_fluid(const fluid_parameters& /*fluid*/) { return {}; }

    template <link_view Link>
    [[nodiscard]] typename Link::real incoming(const Link& /*link*/) const {
        static_assert(!link_view<Link>,
                      "no_slip reads many nodes and earlier steps, so another policy cannot call it");
        return 0;
    }
};

}  // namespace ricochet

#include <ricochet/platform/restore_macros.inc>
