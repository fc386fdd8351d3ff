#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <functional>
#include <memory>
#include <ricochet/geometry/crossings.hpp>
#include <ricochet/geometry/mask.hpp>
#include <utility>
#include <vector>

namespace ricochet {
namespace detail {

inline bounds require_corners(vec2 low, vec2 high) {
    require_finite("the lower corner", low);
    require_between("the upper corner's x", high.x, low.x, unbounded);
    require_between("the upper corner's y", high.y, low.y, unbounded);
    return {low, high};
}

inline bounds require_vertices(const std::vector<vec2>& vertices, int least) {
    require_count("the number of vertices", std::ssize(vertices), least);
    bounds extent{vertices[0], vertices[0]};
    for (const vec2 vertex : vertices) {
        extent = extent.joined({require_finite("a vertex", vertex), vertex});
    }
    return extent;
}

/// The crossings of the edges from each vertex to the next.
inline auto along_edges(std::vector<vec2> vertices) {
    return [vertices = std::move(vertices)](const segment& line, crossings& found) {
        for (std::size_t k = 1; k < vertices.size(); ++k) {
            add_edge_crossings(vertices[k - 1], vertices[k], line, found);
        }
    };
}

inline double squared_distance_to_edge(vec2 point, vec2 a, vec2 b) {
    const double length = dot(b - a, b - a);
    const double share = length > 0 ? std::clamp(dot(point - a, b - a) / length, 0.0, 1.0) : 0;
    const vec2 miss = point - a - share * (b - a);
    return dot(miss, miss);
}

inline region region_of_mask(mask solid) {
    const grid size = solid.size();
    const auto inside = [size, cells = std::make_shared<const mask>(std::move(solid))](vec2 p) {
        return p.x < size.nx && p.y < size.ny &&
               cells->is_solid(static_cast<int>(p.x), static_cast<int>(p.y));
    };
    // A segment is no longer than a link, so it meets at most one edge of a cell along each axis.
    const auto at_cell_edges = [](const segment& line, crossings& found) {
        for (double vec2::*axis : {&vec2::x, &vec2::y}) {
            if (line.step.*axis != 0) {
                add_if_on_segment((std::round(line.at(0.5).*axis) - line.from.*axis) / line.step.*axis,
                                  found);
            }
        }
    };
    return region{{inside, at_cell_edges, {{}, {1.0 * size.nx, 1.0 * size.ny}}, true}, size};
}

inline region region_of_distance(std::function<double(double, double)> given, bounds extent) {
    const auto distance = [f = std::make_shared<const decltype(given)>(std::move(given))](vec2 point) {
        const double value = (*f)(point.x, point.y);
        if (is_nan(value)) {
            reject({"the signed distance is not a number at x = ", point.x, ", y = ", point.y});
        }
        return value;
    };
    const auto at_roots = [distance, extent](const segment& line, crossings& found) {
        const auto [first, last] =
            extent.is_bounded() ? add_box_crossings(extent, line, found) : std::pair{0.0, 1.0};
        // Rounding must not take a point past the corners, where the function may have no value.
        const auto along = [&](double t) {
            const vec2 p = line.at(t);
            return distance(
                {std::clamp(p.x, extent.low.x, extent.high.x), std::clamp(p.y, extent.low.y, extent.high.y)});
        };
        if (first < last) {
            root_search{along, found}.between(first, last);
        }
    };
    return region{{[distance](vec2 point) { return distance(point) <= 0; }, at_roots, extent}};
}

}  // namespace detail

/// A solid region, its surface included, in lattice units. `a | b` is a union and `a - b` a difference.
class shape {
public:
    shape(mask solid) : region_(detail::region_of_mask(std::move(solid))) {}
    explicit shape(detail::region region) : region_(std::move(region)) {}

    [[nodiscard]] bool contains(vec2 point) const { return region_.contains(point, {}); }

    friend shape operator|(const shape& a, const shape& b) {
        return shape{detail::region{a.region_, b.region_, true}};
    }

    friend shape operator-(const shape& a, const shape& b) {
        return shape{detail::region{a.region_, b.region_, false}};
    }

    friend const detail::region& region_of(const shape& given) { return given.region_; }

private:
    detail::region region_;
};

inline shape circle(vec2 centre, double radius) {
    detail::require_finite("the circle's centre", centre);
    detail::require_positive("radius", radius);
    const auto inside = [=](vec2 p) { return dot(p - centre, p - centre) <= radius * radius; };
    const auto outline = [=](const detail::segment& line, detail::crossings& found) {
        detail::add_circle_crossings(centre, radius, line, found);
    };
    return shape{detail::region{{inside, outline, detail::bounds{centre, centre}.grown(radius)}}};
}

/// The rectangle between two corners.
inline shape box(vec2 low, vec2 high) {
    const detail::bounds extent = detail::require_corners(low, high);
    const auto outline = [=](const detail::segment& line, detail::crossings& found) {
        detail::add_box_crossings(extent, line, found);
    };
    return shape{detail::region{{[](vec2) { return true; }, outline, extent}}};
}

/// A polygon with its vertices in either order. Where edges cross, the even-odd rule decides.
inline shape polygon(std::vector<vec2> vertices) {
    const detail::bounds extent = detail::require_vertices(vertices, 3);
    const auto inside = [vertices](vec2 p) {
        bool odd = false;
        vec2 a = vertices.back() - p;
        for (const vec2 vertex : vertices) {
            const vec2 b = vertex - p;
            const double cross = detail::cross(a, b);
            if (cross == 0 && dot(a, b) <= 0) {
                return true;  // on the edge
            }
            odd ^= (a.y > 0) != (b.y > 0) && (cross > 0) == (b.y > a.y);
            a = b;
        }
        return odd;
    };
    vertices.push_back(vertices.front());
    return shape{detail::region{{inside, detail::along_edges(std::move(vertices)), extent}}};
}

/// A wall of no thickness from each vertex to the next. A node that lies on it is solid.
inline shape plate(std::vector<vec2> vertices) {
    constexpr double rounding = 1e-8;
    const detail::bounds extent = detail::require_vertices(vertices, 2);
    const auto inside = [vertices](vec2 p) {
        for (std::size_t k = 1; k < vertices.size(); ++k) {
            if (detail::squared_distance_to_edge(p, vertices[k - 1], vertices[k]) < rounding * rounding) {
                return true;
            }
        }
        return false;
    };
    return shape{detail::region{{inside, detail::along_edges(std::move(vertices)), extent.grown(rounding)}}};
}

/// Where `distance(x, y)` is negative or zero. It need not be a true distance. It is not repeated
/// across periodic sides: give it corners for that.
template <std::invocable<double, double> Distance>
shape signed_distance(Distance distance) {
    return shape{detail::region_of_distance(std::move(distance), {})};
}

/// The same for a solid that lies between two corners and may cross a periodic seam.
template <std::invocable<double, double> Distance>
shape signed_distance(Distance distance, vec2 low, vec2 high) {
    return shape{detail::region_of_distance(std::move(distance), detail::require_corners(low, high))};
}

}  // namespace ricochet
