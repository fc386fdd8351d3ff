#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <ricochet/geometry/domain.hpp>
#include <ricochet/geometry/region.hpp>
#include <ricochet/lattice/d2q9.hpp>
#include <vector>

namespace ricochet::detail {

/// The obstacles as the lattice has them, in the held rows: solid nodes, at one bit a node and none in
/// rows that are all fluid, and links that are cut although they do not come from a solid node.
///
/// A link is named by the fluid node x that it enters and its direction e. It comes from x - e. Nodes
/// must be held, or be images of held ones.
class solid_map {
public:
    explicit solid_map(const domain& layout) : layout_(layout), rows_(layout.held.size()) {}

    /// Where a segment from a point in the fluid first meets an obstacle. Empty if there are none.
    std::function<std::optional<surface_hit>(const segment&)> first_hit;

    void set_solid(offset node) {
        row_of(node).solid.resize(layout_.size.nx);
        row_of(node).solid[layout_.stored(node).x] = true;
    }

    void cut(offset node, int direction) {
        std::vector<std::int64_t>& cuts = row_of(node).cuts;
        const std::int64_t key = key_of(node, direction);
        if (const auto place = std::lower_bound(cuts.begin(), cuts.end(), key);
            place == cuts.end() || *place != key) {
            cuts.insert(place, key);
        }
    }

    /// Whether the row has a solid node or a cut link.
    [[nodiscard]] bool any_in_row(int j) const {
        return !row_of({0, j}).solid.empty() || !row_of({0, j}).cuts.empty();
    }

    [[nodiscard]] bool is_solid(offset node) const {
        const std::vector<bool>& solid = row_of(node).solid;
        return !solid.empty() && solid[layout_.stored(node).x];
    }

    [[nodiscard]] bool is_fluid(offset node) const { return layout_.has(node) && !is_solid(node); }

    [[nodiscard]] bool is_cut(offset node, int direction) const {
        const std::vector<std::int64_t>& cuts = row_of(node).cuts;
        return !cuts.empty() && std::binary_search(cuts.begin(), cuts.end(), key_of(node, direction));
    }

    [[nodiscard]] bool has_cut_link(offset node) const {
        const std::vector<std::int64_t>& cuts = row_of(node).cuts;
        const auto first = std::lower_bound(cuts.begin(), cuts.end(), key_of(node, 0));
        return first != cuts.end() && *first < key_of(node, d2q9::size);
    }

    /// Whether an obstacle supplies the link's population.
    [[nodiscard]] bool is_blocked(offset node, int direction) const {
        const offset from = node - d2q9::velocities[direction];
        return (layout_.has(from) && is_solid(from)) || is_cut(node, direction);
    }

    /// Whether fluid streams from a fluid node to its neighbour at `step`.
    [[nodiscard]] bool is_open(offset node, offset step) const {
        return is_fluid(node + step) && !is_cut(node, d2q9::direction_of(-step));
    }

    /// Whether open links lead from a fluid node to the one at `apart`, diagonal ones first.
    [[nodiscard]] bool reaches(offset node, offset apart) const {
        while (apart != offset{}) {
            const offset step{std::clamp(apart.x, -1, 1), std::clamp(apart.y, -1, 1)};
            if (!is_open(node, step)) {
                return false;
            }
            node = node + step;
            apart = apart - step;
        }
        return true;
    }

private:
    struct row {
        std::vector<bool> solid;
        std::vector<std::int64_t> cuts;  ///< rising
    };

    [[nodiscard]] std::int64_t key_of(offset node, int direction) const {
        return std::int64_t{d2q9::size} * layout_.stored(node).x + direction;
    }
    [[nodiscard]] row& row_of(offset node) { return rows_[layout_.stored(node).y - layout_.held.begin]; }
    [[nodiscard]] const row& row_of(offset node) const {
        return rows_[layout_.stored(node).y - layout_.held.begin];
    }

    domain layout_;
    std::vector<row> rows_;
};

}  // namespace ricochet::detail
