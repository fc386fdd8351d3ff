#pragma once

// How `no_slip` smooths in time.
//
// Nearly every mode that a fit would make grow flips from step to step. So a fit is given
//   smooth(t) = 2 smooth(t - 1) / 3 + (j(t) + j(t - 1)) / 6,
// which has none of that mode and changes no steady flow. A node remembers 2 smooth / 3 + j / 6.
//
// Bounce back itself keeps a momentum that flips from node to node and from step to step for ever. To damp
// it, a share of what the links along the axes reflect beyond its smoothed value goes to the node's
// population at rest instead. That keeps the node's mass, and is 0 in a steady flow.

#include <ricochet/lattice/d2q9.hpp>

namespace ricochet::detail {

struct smoothing {
    /// With 1/2, a flat wall that all but touches its nodes is unstable in a thick fluid.
    static constexpr double kept = 2.0 / 3;
    static constexpr double taken = (1 - kept) / 2;

    /// By how many steps it trails a flow that changes slowly. The walls' momentum is read as much earlier.
    static constexpr double delay = 0.5 + kept / (1 - kept);

    /// The share of a reflected flicker that goes to the population at rest.
    static constexpr double damped = 0.1;
};

/// What a link along an axis reflects, less what a density alone would give. It is from two relaxed
/// populations of its node, and the fluid's weights of the directions 0 and 1.
template <precision T>
RICOCHET_ALWAYS_INLINE constexpr T reflected_along(T outgoing, T resting, T rest, T face) {
    return T(9) / 4 * (rest * outgoing - face * resting);
}

/// When the wall's push on that link changes by `change`, this much of the change in what it reflects is no
/// flicker.
template <precision T>
constexpr T reflected_with_push(T change, T rest) {
    return -T(9) / 8 * rest * change;
}

}  // namespace ricochet::detail
