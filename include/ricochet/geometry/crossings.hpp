#pragma once

// Where a segment crosses the outline of each kind of primitive.

#include <algorithm>
#include <cmath>
#include <concepts>
#include <ricochet/geometry/region.hpp>
#include <utility>

namespace ricochet::detail {

inline void add_if_on_segment(double t, crossings& found) {
    if (t >= 0 && t <= 1) {
        found.push_back(t);
    }
}

inline void add_circle_crossings(vec2 centre, double radius, const segment& line, crossings& found) {
    const double length = dot(line.step, line.step);
    const double nearest = dot(centre - line.from, line.step) / length;
    const vec2 miss = line.at(nearest) - centre;
    if (const double room = radius * radius - dot(miss, miss); room >= 0) {
        add_if_on_segment(nearest - std::sqrt(room / length), found);
        add_if_on_segment(nearest + std::sqrt(room / length), found);
    }
}

/// Returns the stretch of t that is in the box, which is empty if its end comes before its start.
inline std::pair<double, double> add_box_crossings(const bounds& box, const segment& line, crossings& found) {
    double enters = 0;
    double leaves = 1;
    for (double vec2::*axis : {&vec2::x, &vec2::y}) {
        const double to_low = box.low.*axis - line.from.*axis;
        const double to_high = box.high.*axis - line.from.*axis;
        const double step = line.step.*axis;
        if (step != 0) {
            enters = std::max(enters, std::min(to_low / step, to_high / step));
            leaves = std::min(leaves, std::max(to_low / step, to_high / step));
        } else if (to_low > 0 || to_high < 0) {
            return {1, 0};
        }
    }
    if (enters <= leaves && (enters > 0 || leaves < 1)) {
        found.insert(found.end(), {enters, leaves});
    }
    return {enters, leaves};
}

/// The ends of an edge count with this margin, so that no segment slips between two edges.
inline constexpr double edge_margin = 1e-9;

/// The edge from a to b.
inline void add_edge_crossings(vec2 a, vec2 b, const segment& line, crossings& found) {
    const double length = dot(line.step, line.step);
    const double side_of_a = cross(line.step, a - line.from);
    const double side_of_b = cross(line.step, b - line.from);
    const auto add = [&](vec2 point) {
        add_if_on_segment(dot(point - line.from, line.step) / length, found);
    };
    if ((side_of_a < 0) != (side_of_b < 0)) {
        add(a + (side_of_a / (side_of_a - side_of_b)) * (b - a));
    }
    if (std::abs(side_of_a) < edge_margin) {
        add(a);
    }
    if (std::abs(side_of_b) < edge_margin) {
        add(b);
    }
}

/// Finds the roots of a function of t that is known only by its values. It looks closer wherever the
/// function is nearer to 0 than twice its change, which finds a dip down to 1/4000 of the stretch. A
/// function that does not change gives no such hint, and is tried at 16 points.
template <std::invocable<double> F>
class root_search {
public:
    root_search(const F& function, crossings& found) : function_(function), found_(found) {}

    void between(double first, double last) {
        const sample a = at(first);
        const sample middle = at((first + last) / 2);
        const sample b = at(last);
        if (a.value != middle.value || b.value != middle.value) {
            search(a, middle, b, 11);
            return;
        }
        sample before = a;
        for (int k = 1; k <= 16; ++k) {
            const sample next = at(first + (last - first) * k / 16);
            add_root(before, next);
            before = next;
        }
    }

private:
    struct sample {
        double t;
        double value;
    };

    [[nodiscard]] sample at(double t) const { return {t, std::clamp(function_(t), -1e300, 1e300)}; }

    bool add_root(sample a, sample b) {
        const bool changes = (a.value <= 0) != (b.value <= 0);
        if (changes) {
            const auto is_like_b = [&](double t) { return (function_(t) <= 0) == (b.value <= 0); };
            found_.push_back(bracket_surface(a.t, b.t, is_like_b).second);
        }
        return changes;
    }

    void search(sample a, sample middle, sample b, int depth) {
        const double change = std::max(std::abs(middle.value - a.value), std::abs(b.value - middle.value));
        for (const auto& [from, to] : {std::pair{a, middle}, std::pair{middle, b}}) {
            const bool near = std::min(std::abs(from.value), std::abs(to.value)) < 2 * change;
            if (!add_root(from, to) && near && depth > 0) {
                search(from, at((from.t + to.t) / 2), to, depth - 1);
            }
        }
    }

    const F& function_;
    crossings& found_;
};

}  // namespace ricochet::detail
