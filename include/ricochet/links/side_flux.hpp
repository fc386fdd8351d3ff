#pragma once

// The flux of J through a side. A node's three links weigh J by 1/6, 2/3 and 1/6, which is Simpson's
// rule on its cell, and what J has along the side cancels between neighbours. Where an inlet ends, at
// a corner or at an obstacle, one link gets an extra push that makes the sum exact.

#include <algorithm>
#include <cmath>
#include <optional>
#include <ricochet/geometry/wetted_side.hpp>
#include <ricochet/links/side_rule.hpp>

namespace ricochet::detail {

/// The flux into the fluid through a piece of a side near node s, by Simpson's rule on `pieces` to a cell.
inline double flux_through(const rule_traits& rule, const side_frame& frame, int s, side_piece part,
                           double time, int pieces = 1) {
    const auto normal = [&](double along) {
        return side_momentum(rule, frame, frame.point(s, along), time).y;
    };
    const int count = std::max(1, static_cast<int>(std::ceil(pieces * (part.high - part.low))));
    const double width = (part.high - part.low) / count;
    double sum = 0;
    for (int k = 0; k < count; ++k) {
        const double low = part.low + k * width;
        sum += normal(low) + 4 * normal(low + width / 2) + normal(low + width);
    }
    return sum * width / 6;
}

/// What node s wets of its own stretch.
inline side_piece within_stretch(const side_frame& frame, range span, int s, side_piece wetted) {
    if (span.size() == frame.length()) {
        return wetted;
    }
    return {std::max(wetted.low, span.begin - s - 0.5), std::min(wetted.high, span.end - s - 0.5)};
}

/// For the link of node s through a corner. Its push along this side is one through the other, so the
/// other's J decides it, wherever either lets fluid in or must keep its mass.
inline double corner_push(const rule_traits& rule, const rule_traits& other, const side_frame& frame, int s,
                          int direction, double time) {
    if (rule.kind != boundary_kind::wall || other.kind == boundary_kind::pressure) {
        return 0;
    }
    const vec2 corner = frame.crossing(s, direction);
    const side_frame other_frame = frame.neighbour_frame(frame.origin(s, direction) > s);
    const double through_other = side_momentum(other, other_frame, corner, time).y;
    const auto keeps_mass = [](const rule_traits& each) { return each.data.is_inlet || each.carries_mass; };
    if (through_other == 0 && !keeps_mass(rule) && !keeps_mass(other)) {
        return 0;
    }
    return (through_other - d2q9::velocities[direction].x * side_momentum(rule, frame, corner, time).x) / 6;
}

/// For an inlet's diagonal link at an end of `cell` that meets an obstacle.
inline double junction_push(const rule_traits& rule, const side_frame& frame, int s, int direction,
                            const wetted_cell& cell, double time) {
    const double missing =
        flux_through(rule, frame, s, cell.wetted, time) - flux_through(rule, frame, s, {}, time);
    const double along = side_momentum(rule, frame, frame.crossing(s, direction), time).x;
    return missing / (cell.meets_low && cell.meets_high ? 2 : 1) - d2q9::velocities[direction].x * along / 6;
}

/// What the link of node s needs beyond its rule: `corner_push` or `junction_push`. Empty if it is neither.
template <precision T>
std::optional<double> end_push(const side_rules<T>& all, const side_frame& frame, const wetted_side& wetted,
                               int s, int direction, double time) {
    const side_rule<T>& own = all.at(frame, s);
    const rule_traits& rule = own.rule;
    const int on_grid = wrap(s, frame.length());
    if (all.owner(frame, s, direction) != corner_owner::no_corner) {
        return corner_push(rule, all.across_corner(frame, on_grid, direction)->rule, frame, on_grid,
                           direction, time);
    }
    if (!rule.data.is_inlet || !wetted.cell(s).meets(frame.origin(s, direction) - s)) {
        return std::nullopt;
    }
    wetted_cell cell = wetted.cell(s);
    cell.wetted = within_stretch(frame, own.span, on_grid, cell.wetted);
    return junction_push(rule, frame, on_grid, direction, cell, time);
}

}  // namespace ricochet::detail
