#pragma once

// From shapes to solid nodes and cut links.
//
// A link between two fluid nodes is cut if a solid lies on it, so that any wall holds, however thin.
// The exception is a link that only clips a body which has nodes of its own, as a chord clips a circle:
// if fluid can go round within the same cell, the link stays open. That never joins two regions.

#include <array>
#include <memory>
#include <optional>
#include <ricochet/geometry/side.hpp>
#include <ricochet/geometry/solid_map.hpp>
#include <ricochet/geometry/solid_set.hpp>
#include <vector>

namespace ricochet::detail {

class rasterizer {
public:
    rasterizer(const domain& layout, const solid_set& shapes) : layout_(layout), shapes_(shapes) {}

    void draw(solid_map& map, const openings& is_open) const {
        for (const indexed_region& solid : shapes_.all()) {
            for_nodes_in(solid.extent(), [&](offset node) {
                if (solid.contains(layout_.position(node), layout_.period())) {
                    map.set_solid(node);
                }
            });
        }
        for (const indexed_region& solid : shapes_.all()) {
            solid.for_each_primitive([&](const primitive* each) { cut_across(*each, map); });
        }
        cut_between_corners(map);
        for (const side which : all_sides) {
            const side_frame frame{which, layout_.size};
            if (!layout_.has(frame.node(0, -1))) {
                cut_from_side(frame, is_open, map);
            }
        }
    }

    /// Where the obstacle that blocks a link has its surface.
    [[nodiscard]] surface_hit surface_on(offset node, int direction) const {
        const offset e = d2q9::velocities[direction];
        if (!layout_.has(node - e)) {
            return surface_by_side(node, e);
        }
        if (const std::optional<surface_hit> hit = hit_on(node, -e)) {
            return *hit;
        }
        if (const std::optional<surface_hit> contact = contact_on(node, -e)) {
            return *contact;
        }
        // The solid node is on the surface, and rounding has put its image outside.
        const vec2 origin = layout_.position(node - e);
        surface_hit hit = shapes_.holder_of(origin, origin + convert<double>(e)).value();
        hit.copy = hit.copy + layout_.periods_to(node) - layout_.periods_to(node - e);
        return hit;
    }

private:
    static constexpr double tiny = 1e-6;

    /// One of each two opposite directions.
    static constexpr std::array<offset, 4> lines{{{1, 0}, {0, 1}, {1, 1}, {-1, 1}}};

    void for_nodes_in(const bounds& extent, function_ref<offset> visit) const {
        const grid size = layout_.size;
        for_cells_between(extent.low.y - tiny, extent.high.y + tiny, 1, layout_.held,
                          layout_.periodic_y ? size.ny : 0, [&](int j) {
                              for_cells_between(extent.low.x - tiny, extent.high.x + tiny, 1, {0, size.nx},
                                                layout_.periodic_x ? size.nx : 0, [&](int i) {
                                                    visit({i, j});
                                                });
                          });
    }

    /// These ask the shapes, since a node next to the held rows is not on the map.
    [[nodiscard]] bool is_solid(offset node) const {
        return layout_.has(node) && shapes_.contains(layout_.position(node));
    }
    [[nodiscard]] bool is_fluid(offset node) const { return layout_.has(node) && !is_solid(node); }

    [[nodiscard]] std::optional<surface_hit> hit_on(offset node, offset step) const {
        return shapes_.first_hit({layout_.position(node), convert<double>(step)});
    }

    /// Where a diagonal passes between two solids that touch.
    [[nodiscard]] std::optional<surface_hit> contact_on(offset node, offset step) const {
        const vec2 middle = layout_.position(node) + 0.5 * convert<double>(step);
        const vec2 across = tiny * convert<double>(offset{step.x, -step.y});
        const auto first = shapes_.holder_of(middle + across, layout_.position(node));
        const auto second = shapes_.holder_of(middle - across, layout_.position(node));
        if (step.x == 0 || step.y == 0 || !first || !second) {
            return std::nullopt;
        }
        const surface_hit& earlier = second->obstacle < first->obstacle ? *second : *first;
        return surface_hit{0.5, earlier.copy, earlier.obstacle};
    }

    /// A solid that a link only touches is seen from one end or the other, as rounding has it.
    [[nodiscard]] bool is_hit(offset node, offset step) const {
        return hit_on(node, step) && hit_on(node + step, -step);
    }
    [[nodiscard]] bool is_clear(offset node, offset step) const {
        return is_fluid(node + step) && !is_hit(node, step);
    }

    /// Whether a link along an axis clips a body that lies towards `body`.
    [[nodiscard]] bool clips(offset node, offset step, offset body) const {
        return (is_solid(node + body) || is_solid(node + step + body)) && is_clear(node, -body) &&
               is_clear(node + step, -body) && is_clear(node - body, step);
    }

    /// Whether an obstacle parts two neighbours that are both fluid.
    [[nodiscard]] bool parts(offset node, offset step) const {
        if (step.x == 0 || step.y == 0) {
            const offset across{step.y, step.x};
            return is_hit(node, step) && !clips(node, step, across) && !clips(node, step, -across);
        }
        const offset along_x{step.x, 0};
        const offset along_y{0, step.y};
        const auto goes_round = [&](offset first, offset second) {
            return is_solid(node + second) && is_fluid(node + first) && !parts(node, first) &&
                   !parts(node + first, second);
        };
        if (is_solid(node + along_x) && is_solid(node + along_y)) {
            return contact_on(node, step) || is_hit(node, step);
        }
        return is_hit(node, step) && !goes_round(along_x, along_y) && !goes_round(along_y, along_x);
    }

    [[nodiscard]] bool is_held(offset node) const { return layout_.held.contains(layout_.stored(node).y); }

    /// Links to nodes that are not held are left: nothing reads them.
    void cut_if_parted(offset node, offset step, solid_map& map) const {
        if (is_held(node + step) && map.is_fluid(node + step) && parts(node, step)) {
            map.cut(node, d2q9::direction_of(-step));
            map.cut(node + step, d2q9::direction_of(step));
        }
    }

    void cut_across(const primitive& solid, solid_map& map) const {
        if (solid.is_mask) {
            return;
        }
        crossings found;
        for_nodes_in(solid.extent.grown(1), [&](offset node) {
            if (map.is_solid(node)) {
                return;
            }
            for (const offset step : lines) {
                found.clear();
                if (is_held(node + step) && map.is_fluid(node + step)) {
                    solid.add_crossings({layout_.position(node), convert<double>(step)}, layout_.period(),
                                        found);
                }
                if (!found.empty()) {
                    cut_if_parted(node, step, map);
                }
            }
        });
    }

    /// The diagonals that pass between two solid nodes.
    void cut_between_corners(solid_map& map) const {
        for (int j = layout_.held.begin; j < layout_.held.end; ++j) {
            if (!map.any_in_row(j) || !layout_.has({0, j + 1}) || !is_held({0, j + 1})) {
                continue;
            }
            for (int i = 0; i < layout_.size.nx; ++i) {
                for (const int way : {-1, 1}) {
                    if (map.is_solid({i, j + 1}) && !map.is_solid({i, j}) && layout_.has({i + way, j}) &&
                        map.is_solid({i + way, j})) {
                        cut_if_parted({i, j}, {way, 1}, map);
                    }
                }
            }
        }
    }

    /// What lies on a link before it leaves the grid.
    [[nodiscard]] std::optional<surface_hit> hit_before_side(offset node, offset step) const {
        constexpr double length = 0.5 - tiny;
        std::optional<surface_hit> hit =
            shapes_.first_hit({layout_.position(node), length * convert<double>(step)});
        if (hit) {
            hit->fraction *= length;
        }
        return hit;
    }

    /// An obstacle takes all the links of a side if it lies between the side and their node. Where it
    /// meets a pressure side it has the corner link, as a wall on a side would.
    void cut_from_side(const side_frame& frame, const openings& is_open, solid_map& map) const {
        const range span = frame.is_horizontal() ? range{0, frame.length()} : layout_.held;
        for (int s = span.begin; s < span.end; ++s) {
            const offset node = frame.node(s, 0);
            if (!is_held(node) || map.is_solid(node)) {
                continue;
            }
            const bool open = is_open(frame.which(), s);
            const bool shielded = hit_before_side(node, -frame.normal()).has_value();
            for (const int way : {-1, 0, 1}) {
                const offset along = way * frame.tangent();
                const bool at_corner = open && way != 0 && is_held(node - along) &&
                                       map.is_blocked(node, d2q9::direction_of(along));
                if (shielded || at_corner) {
                    map.cut(node, d2q9::direction_of(frame.normal() + along));
                }
            }
        }
    }

    /// Past a side an obstacle is taken to go straight on.
    [[nodiscard]] surface_hit surface_by_side(offset node, offset e) const {
        if (const std::optional<surface_hit> hit = hit_before_side(node, -e)) {
            return *hit;
        }
        const std::array<offset, 2> axes{offset{e.x, 0}, offset{0, e.y}};
        for (const offset axis : axes) {
            const auto shield = layout_.has(node - axis) ? std::nullopt : hit_before_side(node, -axis);
            if (shield) {
                return *shield;
            }
        }
        return surface_on(node, d2q9::direction_of(axes[layout_.has(node - axes[0]) ? 0 : 1]));
    }

    const domain& layout_;
    const solid_set& shapes_;
};

}  // namespace ricochet::detail
