#pragma once

// What lies near the corrected walls: their vertices, the nodes that a fit may read, and the boundaries that
// the links of those nodes cross. It covers all held rows, which the table of links does not.

#include <algorithm>
#include <cstdint>
#include <ricochet/links/boundaries.hpp>
#include <ricochet/no_slip/fit_stencil.hpp>
#include <span>
#include <vector>

namespace ricochet::detail {

/// Where a link that enters a node crosses a boundary. One through a corner may have two of these.
struct wall_crossing {
    offset node;
    int direction;
    int boundary;
    const rule_traits* rule;
    double fraction = 0.5;
    offset periods{};  ///< from the crossing to where the boundary was given
    double share = 1;

    [[nodiscard]] vec2 from_node() const { return -fraction * convert<double>(d2q9::velocities[direction]); }
    [[nodiscard]] bool is_on_side() const { return boundary < first_obstacle; }
};

static_assert(fit_box::reach == wall_correction<double>::reach);

template <precision T>
class wall_map {
public:
    RICOCHET_COLD wall_map(const flow_domain<T>& flow, const boundary_rules<T>& rules,
                           const obstacle_set<T>* obstacles)
        : layout_(flow.layout), solids_(flow.solids), rules_(rules), obstacles_(obstacles) {
        for (const obstacle_rule<T>& each : rules.obstacles) {
            corrected_obstacles_ += each.rule.is_corrected ? 1 : 0;
        }
        find_vertices();
        find_nodes();
    }

    /// Those at which a corrected wall cuts a link. Across a seam each image has its own nodes.
    row_index vertices;

    /// The fluid nodes within reach of their fits. Each has the number of its first crossing.
    row_index nodes;
    std::vector<wall_crossing> crossings;

    [[nodiscard]] range crossings_of(int place) const {
        return {nodes[place].number,
                place + 1 < nodes.size() ? nodes[place + 1].number : static_cast<int>(crossings.size())};
    }

    /// Of a node or of its image, or -1 if it is not one of them.
    [[nodiscard]] int place_of(offset node) const {
        return is_held(node) && !solids_.is_solid(node) ? nodes.place_of(layout_.stored(node)) : -1;
    }

private:
    [[nodiscard]] bool is_held(offset node) const {
        return layout_.has(node) && layout_.held.contains(layout_.stored(node).y);
    }

    /// Whether this process can tell what the link crosses.
    [[nodiscard]] bool is_known(offset node, int direction) const {
        const offset origin = node - d2q9::velocities[direction];
        return !layout_.has({0, origin.y}) || is_held({0, origin.y});
    }

    void for_crossings(offset node, int direction, function_ref<const wall_crossing&> visit) const {
        if (solids_.is_blocked(node, direction)) {
            const surface_hit hit = obstacles_->surface_on(node, direction);
            visit({node, direction, first_obstacle + hit.obstacle, &rules_.obstacles[hit.obstacle].rule,
                   hit.fraction, hit.copy});
            return;
        }
        const offset e = d2q9::velocities[direction];
        for (const side which : all_sides) {
            if (layout_.has(node - e)) {
                return;
            }
            const side_frame frame{which, layout_.size};
            if (dot(e, frame.normal()) <= 0 || layout_.has(node - frame.normal())) {
                continue;
            }
            const int s = dot(frame.tangent(), node);
            const corner_owner owner = rules_.sides.owner(frame, s, d2q9::direction_of(frame.to_frame(e)));
            const side_rule<T>& on = rules_.sides.at(frame, s);
            if (owner != corner_owner::other_side) {
                visit({.node = node,
                       .direction = direction,
                       .boundary = boundary_number(which, on.number),
                       .rule = &on.rule,
                       .share = owner == corner_owner::both ? 0.5 : 1});
            }
        }
    }

    /// It asks the shapes only if it must.
    [[nodiscard]] bool is_corrected(offset node, int direction) const {
        const bool are_alike = corrected_obstacles_ == 0 || corrected_obstacles_ == rules_.obstacles.size();
        if (are_alike && solids_.is_blocked(node, direction)) {
            return corrected_obstacles_ > 0;
        }
        bool found = false;
        for_crossings(node, direction, [&](const wall_crossing& each) { found |= each.rule->is_corrected; });
        return found;
    }

    /// Whether any of the row's inner nodes may have a corrected link.
    [[nodiscard]] bool is_busy(int j) const {
        bool busy = false;
        for (const int row : {j - 1, j, j + 1}) {
            busy = busy || !layout_.has({0, row}) ||
                   (corrected_obstacles_ > 0 && is_held({0, row}) && solids_.any_in_row(row));
        }
        return busy;
    }

    void find_vertices() {
        const int nx = layout_.size.nx;
        for (int j = layout_.held.begin; j < layout_.held.end; ++j) {
            for (int i = 0, step = is_busy(j) ? 1 : std::max(1, nx - 1); i < nx; i += step) {
                for (int link = solids_.is_solid({i, j}) ? links_a_square : 0; link < links_a_square;
                     ++link) {
                    const int direction = square_links<T>[link].direction;
                    if (is_known({i, j}, direction) && is_corrected({i, j}, direction)) {
                        vertices.add(offset{i, j} - node_of_link(link), 0);
                    }
                }
            }
        }
        vertices.finish({layout_.held.begin, layout_.held.end + 1});
    }

    void find_nodes() {
        const std::size_t nx = layout_.size.nx;
        std::vector<bool> is_near(nx * layout_.held.size());
        for (int n = 0; n < vertices.size(); ++n) {
            for (int k = 0; k < fit_box::size; ++k) {
                const offset apart = fit_box::node(k);
                if (is_within_fit(fit_box::from_middle(k)) && is_held(vertices[n].node + apart)) {
                    const offset node = layout_.stored(vertices[n].node + apart);
                    is_near[nx * (node.y - layout_.held.begin) + node.x] = true;
                }
            }
        }
        for (int j = layout_.held.begin; j < layout_.held.end; ++j) {
            for (int i = 0; i < layout_.size.nx; ++i) {
                if (is_near[nx * (j - layout_.held.begin) + i] && !solids_.is_solid({i, j})) {
                    add_node({i, j});
                }
            }
        }
        nodes.finish(layout_.held);
    }

    void add_node(offset node) {
        nodes.add(node, static_cast<int>(crossings.size()));
        for (int direction = 1; direction < d2q9::size; ++direction) {
            if (is_known(node, direction)) {
                for_crossings(node, direction, [&](const wall_crossing& each) { append(crossings, each); });
            }
        }
    }

    const domain& layout_;
    const solid_map& solids_;
    const boundary_rules<T>& rules_;
    const obstacle_set<T>* obstacles_;
    std::size_t corrected_obstacles_ = 0;
};

}  // namespace ricochet::detail
