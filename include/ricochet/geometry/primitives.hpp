#pragma once

// Each kind of solid: what is inside it, where segments cross it, and what it becomes when it is placed
// elsewhere. Where it can it becomes one of these kinds again, so that tolerances stay in lattice units.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <ricochet/geometry/crossings.hpp>
#include <ricochet/geometry/indexed_region.hpp>
#include <ricochet/geometry/mask.hpp>
#include <ricochet/geometry/polyline.hpp>
#include <utility>
#include <vector>

namespace ricochet::detail {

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

inline std::vector<vec2> placed_points(std::vector<vec2> points, const placement& map) {
    for (vec2& point : points) {
        point = map.of_point(point);
    }
    return points;
}

inline std::vector<vec2> placed_corners(const bounds& box, const placement& map) {
    return placed_points({box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}}, map);
}

/// Any solid in another place: each question is taken back to where it was.
inline primitive seen_through(const primitive& given, const placement& map) {
    const auto original = std::make_shared<const primitive>(given);
    const placement back = map.inverse();
    return {.inside = [=](vec2 p) { return original->copy_at(back.of_point(p), {}).has_value(); },
            .find_crossings =
                [=](const segment& line, crossings& found) {
                    original->add_crossings({back.of_point(line.from), back.of_step(line.step)}, {}, found);
                },
            .placed = [=](const placement& next) { return original->placed(next.after(map)); },
            .extent = given.extent.is_bounded() ? require_vertices(placed_corners(given.extent, map), 4)
                                                : bounds{}};
}

inline primitive circle_primitive(vec2 centre, double radius) {
    require_finite("the circle's centre", centre);
    require_positive("radius", radius);
    return {.inside = [=](vec2 p) { return dot(p - centre, p - centre) <= radius * radius; },
            .find_crossings = [=](const segment& line,
                                  crossings& found) { add_circle_crossings(centre, radius, line, found); },
            .placed =
                [=](const placement& map) {
                    return map.keeps_circles()
                               ? circle_primitive(map.of_point(centre),
                                                  radius * std::hypot(map.x_axis.x, map.x_axis.y))
                               : seen_through(circle_primitive(centre, radius), map);
                },
            .extent = bounds{centre, centre}.grown(radius)};
}

/// Copies of a thin solid leave fluid between them, and every link that they cut must then ask them all
/// again.
inline primitive outlined(const std::shared_ptr<const polyline>& edges, std::function<bool(vec2)> inside,
                          std::function<primitive(const placement&)> placed, const bounds& extent) {
    return {.inside = std::move(inside),
            .find_crossings = [edges](const segment& line,
                                      crossings& found) { edges->add_crossings(line, found); },
            .placed = std::move(placed),
            .extent = extent,
            .effort = 40};
}

inline primitive polygon_primitive(std::vector<vec2> vertices) {
    const bounds extent = require_vertices(vertices, 3);
    vertices.push_back(vertices.front());
    const auto edges = std::make_shared<const polyline>(std::move(vertices));
    // Counts the edges that a ray to the right crosses.
    const auto inside = [edges](vec2 p) {
        bool odd = false;
        bool on_edge = false;
        edges->for_edges_near({p, {unbounded, p.y}}, [&](vec2 from, vec2 to) {
            const vec2 a = from - p;
            const vec2 b = to - p;
            const double turn = cross(a, b);
            on_edge = on_edge || (turn == 0 && dot(a, b) <= 0);
            odd ^= (a.y > 0) != (b.y > 0) && (turn > 0) == (b.y > a.y);
        });
        return on_edge || odd;
    };
    const auto placed = [edges](const placement& map) {
        return polygon_primitive(
            placed_points({edges->vertices().begin(), edges->vertices().end() - 1}, map));
    };
    return outlined(edges, inside, placed, extent);
}

inline primitive box_primitive(vec2 low, vec2 high) {
    const bounds extent = require_corners(low, high);
    const auto outline = [=](const segment& line, crossings& found) {
        add_box_crossings(extent, line, found);
    };
    const auto placed = [=](const placement& map) {
        const std::vector<vec2> corners = placed_corners(extent, map);
        const bounds around = require_vertices(corners, 4);
        return map.keeps_boxes() ? box_primitive(around.low, around.high) : polygon_primitive(corners);
    };
    return {.inside = [](vec2) { return true; },
            .find_crossings = outline,
            .placed = placed,
            .extent = extent,
            .is_box = true};
}

inline double squared_distance_to_edge(vec2 point, vec2 a, vec2 b) {
    const double length = dot(b - a, b - a);
    const double share = length > 0 ? std::clamp(dot(point - a, b - a) / length, 0.0, 1.0) : 0;
    const vec2 miss = point - a - share * (b - a);
    return dot(miss, miss);
}

inline primitive plate_primitive(std::vector<vec2> vertices) {
    constexpr double rounding = 1e-8;
    const bounds extent = require_vertices(vertices, 2);
    const auto edges = std::make_shared<const polyline>(std::move(vertices));
    const auto inside = [edges](vec2 p) {
        bool on_edge = false;
        edges->for_edges_near({p, p}, [&](vec2 a, vec2 b) {
            on_edge = on_edge || squared_distance_to_edge(p, a, b) < rounding * rounding;
        });
        return on_edge;
    };
    const auto placed = [edges](const placement& map) {
        return plate_primitive(placed_points(edges->vertices(), map));
    };
    return outlined(edges, inside, placed, extent.grown(rounding));
}

using distance_function = std::function<double(double, double)>;

inline primitive distance_primitive(const std::shared_ptr<const distance_function>& given, bounds extent) {
    const auto distance = [given](vec2 point) {
        const double value = (*given)(point.x, point.y);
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
    const auto placed = [=](const placement& map) {
        return seen_through(distance_primitive(given, extent), map);
    };
    return {[distance](vec2 point) { return distance(point) <= 0; }, at_roots, placed, extent};
}

inline bounds extent_of(const mask& cells) { return {{}, {1.0 * cells.size().nx, 1.0 * cells.size().ny}}; }

inline bool is_in_solid_cell(const mask& cells, vec2 p) {
    return p.x >= 0 && p.y >= 0 && p.x < cells.size().nx && p.y < cells.size().ny &&
           cells.is_solid(static_cast<int>(p.x), static_cast<int>(p.y));
}

/// A mask's solid cells as squares, which need not line up with the lattice. A margin closes the points
/// where two of them touch.
inline primitive squares_primitive(const std::shared_ptr<const mask>& cells) {
    constexpr double margin = 1e-9;
    const bounds extent = extent_of(*cells);
    const auto inside = [cells](vec2 p) {
        const auto holds = [&](double x, double y) { return is_in_solid_cell(*cells, p + vec2{x, y}); };
        return holds(margin, margin) || holds(-margin, margin) || holds(margin, -margin) ||
               holds(-margin, -margin);
    };
    const auto at_cell_edges = [extent](const segment& line, crossings& found) {
        const bounds near = bounds::of(line).overlap(extent);
        for (double vec2::*axis : {&vec2::x, &vec2::y}) {
            for (double edge = std::ceil(near.low.*axis); edge <= near.high.*axis && line.step.*axis != 0;
                 ++edge) {
                add_if_on_segment((edge - line.from.*axis) / line.step.*axis, found);
            }
        }
    };
    const auto placed = [cells](const placement& map) {
        primitive made = seen_through(squares_primitive(cells), map);
        made.is_mask = map.keeps_cells();
        return made;
    };
    return {inside, at_cell_edges, placed, extent.grown(margin)};
}

inline primitive mask_primitive(const std::shared_ptr<const mask>& cells) {
    // A segment is no longer than a link, so it meets at most one edge of a cell along each axis.
    const auto at_cell_edges = [](const segment& line, crossings& found) {
        for (double vec2::*axis : {&vec2::x, &vec2::y}) {
            if (line.step.*axis != 0) {
                add_if_on_segment((std::round(line.at(0.5).*axis) - line.from.*axis) / line.step.*axis,
                                  found);
            }
        }
    };
    return {[cells](vec2 p) { return is_in_solid_cell(*cells, p); }, at_cell_edges,
            squares_primitive(cells).placed, extent_of(*cells), true};
}

using shared_region = std::shared_ptr<const indexed_region>;

inline shared_region indexed(region given) {
    return std::make_shared<const indexed_region>(std::move(given));
}

/// What two regions have in common where they were given. As one solid it is repeated whole, so a copy of
/// one large part never cuts the other.
inline primitive overlap_primitive(const shared_region& a, const shared_region& b) {
    return {.inside = [=](vec2 p) { return a->contains(p, {}) && b->contains(p, {}); },
            .find_crossings =
                [=](const segment& line, crossings& found) {
                    a->add_crossings(line, {}, found);
                    b->add_crossings(line, {}, found);
                },
            .placed =
                [=](const placement& map) {
                    return overlap_primitive(indexed(a->whole().placed(map)),
                                             indexed(b->whole().placed(map)));
                },
            .extent = a->extent().overlap(b->extent()),
            .is_mask = a->is_staircase() && b->is_staircase()};
}

/// The parts of a union stay apart, so that a question is put only to those nearby.
inline region intersection_of(const region& first, const region& second) {
    const grid mask_size = region::common_mask_size(first, second);
    std::vector<shared_region> others;
    std::vector<bounds> boxes;
    for (const region& part : second.united_parts()) {
        others.push_back(indexed(part));
        boxes.push_back(part.extent());
    }
    const box_index index{boxes};
    std::vector<region> pieces;
    for (const region& part : first.united_parts()) {
        const shared_region a = indexed(part);
        index.for_each_near_in_order(part.extent(), {}, [&](int k) {
            pieces.emplace_back(overlap_primitive(a, others[k]), mask_size);
        });
    }
    if (pieces.empty()) {
        reject({"the two shapes of an intersection lie apart; their periodic copies do not count"});
    }
    return region::union_of(pieces);
}

}  // namespace ricochet::detail
