#pragma once

// The vertices of a polygon, from a file of points.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <ricochet/geometry/region.hpp>
#include <ricochet/io/readers/table_points.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ricochet {
namespace detail {

inline bounds extent_of(std::span<const listed_point> points) {
    bounds extent{points[0].position, points[0].position};
    for (const listed_point& each : points) {
        extent = extent.joined({each.position, each.position});
    }
    return extent;
}

/// If the points are two surfaces that both run from the leading edge backwards, the number in the first. A
/// cambered nose may bulge forwards a little, so the mark of the second is one long jump back.
inline std::optional<std::size_t> length_of_first_surface(std::span<const listed_point> points) {
    const bounds extent = extent_of(points);
    const double chord = extent.high.x - extent.low.x;
    std::optional<std::size_t> length;
    for (std::size_t k = 1; k < points.size(); ++k) {
        const double back = points[k - 1].position.x - points[k].position.x;
        if (back > 0.9 * chord && !length && k >= 2 && k + 2 <= points.size()) {
            length = k;
        } else if (back > 0.02 * chord) {
            return std::nullopt;
        }
    }
    return length;
}

/// Lednicer's form lists two surfaces, after a line with their numbers of points. This puts them in Selig's
/// order, from the trailing edge over the first surface and back along the second.
inline void join_surfaces(std::vector<listed_point>& points, const std::string& path) {
    const auto [counts, line] = points[0];
    const std::span<const listed_point> rest = std::span{points}.subspan(1);
    std::optional<std::size_t> length = length_of_first_surface(points);
    if (length && points[*length].position != points[0].position) {
        length.reset();  // without the counts, only a shared leading edge tells
    }
    const auto is_count = [](double value) { return value >= 2 && value == std::round(value); };
    if (!length && is_count(counts.x) && is_count(counts.y)) {
        length = length_of_first_surface(rest);
        const bounds extent = extent_of(rest);
        const bool is_far =
            !extent.grown(3 * (extent.high.x - extent.low.x)).contains(counts) && rest.size() > 4;
        if (length &&
            counts == vec2{static_cast<double>(*length), static_cast<double>(rest.size() - *length)}) {
            points.erase(points.begin());
        } else if (is_far || (length && rest[0].position == rest[*length].position)) {
            cannot("read", path,
                   text({"line ", line, " seems to announce surfaces of ", counts.x, " and ", counts.y,
                         " points, each from the leading edge, but ",
                         length ? text({"they have ", *length, " and ", rest.size() - *length})
                                : text({"the ", rest.size(), " points that follow are not those"})}));
        } else {
            length.reset();
        }
    }
    std::reverse(points.begin(), points.begin() + static_cast<std::ptrdiff_t>(length.value_or(0)));
}

/// Where the edges a-b and c-d cross, if they do. An end on the other's line counts as lying to its left.
inline std::optional<vec2> crossing_of(vec2 a, vec2 b, vec2 c, vec2 d) {
    const double side_of_a = cross(d - c, a - c);
    const double side_of_b = cross(d - c, b - c);
    if ((side_of_a < 0) == (side_of_b < 0) || (cross(b - a, c - a) < 0) == (cross(b - a, d - a) < 0)) {
        return std::nullopt;
    }
    return a + (side_of_a / (side_of_a - side_of_b)) * (b - a);
}

/// Points out of order, or of several bodies, make an outline that meets itself. A loop of under a thousandth
/// of the area passes, since rounded coordinates cross at a sharp trailing edge.
inline void require_one_loop(const std::vector<listed_point>& points, const std::string& path) {
    const std::size_t count = points.size();
    const auto at = [&](std::size_t k) { return points[k % count].position - points[0].position; };
    std::vector<double> swept{0};  // twice the area, from the first point to each
    std::vector<bounds> edges;
    for (std::size_t k = 0; k < count; ++k) {
        swept.push_back(swept.back() + cross(at(k), at(k + 1)));
        edges.push_back(bounds{at(k), at(k)}.joined({at(k + 1), at(k + 1)}));
    }
    const auto check = [&](std::size_t i, std::size_t j) {
        const std::optional<vec2> meeting =
            at(i) == at(j) ? at(i) : crossing_of(at(i), at(i + 1), at(j), at(j + 1));
        if (!meeting) {
            return;
        }
        const double loop = cross(*meeting, at(i + 1)) + swept[j] - swept[i + 1] + cross(at(j), *meeting);
        const double other = swept.back() - loop;
        if (std::min(std::abs(loop), std::abs(other)) > 1e-3 * std::max(std::abs(loop), std::abs(other))) {
            cannot("read", path,
                   text({"the outline meets itself after lines ", points[i].line, " and ", points[j].line,
                         ": list the points of one body, in order round it"}));
        }
    };
    std::vector<std::size_t> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](auto a, auto b) {
        return std::pair{edges[a].low.x, a} < std::pair{edges[b].low.x, b};
    });
    for (auto a = order.begin(); a != order.end(); ++a) {
        for (auto b = a + 1; b != order.end() && edges[*b].low.x <= edges[*a].high.x; ++b) {
            if (!edges[*a].overlap(edges[*b]).is_empty()) {
                check(std::min(*a, *b), std::max(*a, *b));
            }
        }
    }
    const vec2 size = extent_of(points).high - extent_of(points).low;
    if (std::abs(swept.back()) <= 1e-12 * dot(size, size)) {
        cannot("read", path, "its points enclose no area");
    }
}

inline std::vector<vec2> parse_outline(std::string_view bytes, const std::string& path) {
    const std::string words = plain_text_of(std::string{bytes}, path);
    table_points table{path, words};
    std::vector<listed_point> points = table.read();
    for (const listed_point& each : points) {
        if (!bounds{{}, {}}.grown(1e100).contains(each.position)) {
            cannot("read", path, text({"line ", each.line, " has a number beyond 1e100"}));
        }
    }
    if (points.size() > 3) {
        join_surfaces(points, path);
    }
    const auto coincide = [](const listed_point& a, const listed_point& b) {
        return a.position == b.position;
    };
    points.erase(std::unique(points.begin(), points.end(), coincide), points.end());
    if (points.size() > 1 && coincide(points.front(), points.back())) {
        points.pop_back();
    }
    if (points.size() < 3) {
        cannot("read", path,
               text({"an outline needs 3 points, each a line with x and y, and it has ", points.size()}));
    }
    const bounds extent = extent_of(points);
    table.require_naca_marks_at_edges(extent.low.x, extent.high.x);
    require_one_loop(points, path);
    std::vector<vec2> vertices;
    for (const listed_point& each : points) {
        vertices.push_back(each.position);
    }
    return vertices;
}

}  // namespace detail

/// The vertices for a `polygon`, in the file's own units, from an airfoil file in Selig's or Lednicer's form
/// or from CSV. A point that repeats the one before it is left out, and so is a last that repeats the first.
inline std::vector<vec2> read_outline(const detail::file_path& path) {
    detail::input_file file{path.str()};
    const std::uint64_t size = file.size();
    if (size > 16 << 20) {
        detail::cannot("read", path.str(),
                       detail::text({"its ", size, " bytes are more than an outline may have, 16 MiB"}));
    }
    std::string bytes;
    detail::read_at(file, 0, size, bytes);
    return detail::parse_outline(bytes, path.str());
}

}  // namespace ricochet
