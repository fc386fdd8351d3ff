#pragma once

// The nodes that a side's rule reads beyond the ends of a side that is not periodic.

#include <concepts>
#include <ricochet/geometry/side.hpp>
#include <ricochet/links/side_rule.hpp>

namespace ricochet::detail {

/// Whether a pressure side sees mirror images beyond one of its ends. With them, half of a symmetric flow is
/// that of the whole.
template <precision T>
bool sees_images(const side_rules<T>& all, const rule_facts& rule, const side_frame& frame, bool beyond) {
    const side_rule<T>* const ahead = all.after_end(frame, beyond);
    return rule.kind == boundary_kind::pressure && ahead != nullptr &&
           ahead->rule.kind == boundary_kind::slip;
}

/// Node s beyond an end, extrapolated linearly. `inside(s)` gives the populations of real nodes.
template <std::invocable<int> Inside>
auto extrapolated_node(const side_frame& frame, int s, const Inside& inside) {
    const int last = s < 0 ? 0 : frame.length() - 1;
    const auto near = inside(last);
    const auto far = inside(s < 0 ? 1 : last - 1);
    const auto distance = static_cast<typename decltype(near)::value_type>(s < 0 ? -s : s - last);
    return for_directions([&](int i) { return near[i] + distance * (near[i] - far[i]); });
}

/// The same as a mirror image. A force towards the mirror goes on beyond it, so what that force adds to the
/// populations of a fluid at rest is not mirrored. `hydrostatic_slope` is F / c0^2 along the frame's x.
template <std::invocable<int> Inside, precision T>
populations<T> mirrored_node(const side_frame& frame, int s, const Inside& inside,
                             const populations<T>& weights, T hydrostatic_slope) {
    const int original = s < 0 ? -1 - s : 2 * frame.length() - 1 - s;
    const populations<T> f = inside(original);
    return for_directions([&](int i) {
        const offset e = d2q9::velocities[i];
        const auto distance = static_cast<T>(frame.sense() * (s - original) + e.x);
        return f[d2q9::direction_of({-e.x, e.y})] + weights[i] * hydrostatic_slope * distance;
    });
}

}  // namespace ricochet::detail
