#pragma once

// The nodes that a side's rule sees: those of the grid, their images across a seam, and those that are made
// up past an end of the side. On a pressure side an obstacle is such an end too.

#include <array>
#include <cstdlib>
#include <optional>
#include <ricochet/geometry/stretch.hpp>
#include <ricochet/links/link_record.hpp>

namespace ricochet::detail {

/// The two real nodes of each recipe are given by their s.
class side_nodes {
public:
    /// `mirrors` says at which ends, below s = 0 and beyond the last node, the rule sees mirror images.
    side_nodes(const stretch& nodes, const domain& layout, const solid_map& solids, bool is_open,
               std::array<bool, 2> mirrors)
        : stretch_(nodes),
          frame_(nodes.frame()),
          layout_(layout),
          solids_(solids),
          is_open_(is_open),
          mirrors_(mirrors) {}

    /// Node `target` as node s sees it if no obstacle is near.
    [[nodiscard]] RICOCHET_NOINLINE node_recipe unhindered(int s, int target) const {
        const int last = frame_.length() - 1;
        if (stretch_.is_joined() || (target >= 0 && target <= last)) {
            return {.near = target, .drho = layout_.density_jump(frame_.node(s, 0), frame_.node(target, 0))};
        }
        if (mirrors_[target < 0 ? 0 : 1]) {
            const int original = target < 0 ? -1 - target : 2 * last + 1 - target;
            return {.near = original, .mirror_shift = frame_.sense() * (target - original)};
        }
        return target < 0 ? node_recipe{0, 1, -target} : node_recipe{last, last - 1, target - last};
    }

    /// The node at `apart` in the frame of the rule at s. Empty if an obstacle is in the way.
    [[nodiscard]] RICOCHET_NOINLINE std::optional<node_recipe> recipe(int s, offset apart) const {
        const int way = frame_.sense() * apart.x;
        const node_recipe plain = unhindered(s, s + way);
        if (is_reached(s, plain, apart.y)) {
            return plain;
        }
        if (!is_open_ || apart.y != 0 || std::abs(way) != 1) {
            return std::nullopt;
        }
        if (!solids_.is_open(frame_.node(s, 0), -way * frame_.tangent())) {
            return node_recipe{s};
        }
        return node_recipe{s, s - way, 1, -unhindered(s, s - way).drho};
    }

    /// Whether no obstacle hinders the rule at s within its reach.
    [[nodiscard]] bool is_unhindered(int s, int reach) const {
        bool clear = true;
        for (int y = 0; y <= reach && solids_.first_hit; ++y) {
            for (int way = -reach; way <= reach; ++way) {
                clear = clear && is_reached(s, unhindered(s, s + way), y);
            }
        }
        return clear;
    }

private:
    /// Whether open links lead to both nodes of a recipe.
    [[nodiscard]] RICOCHET_NOINLINE bool is_reached(int s, const node_recipe& recipe, int layer) const {
        const offset node = frame_.node(s, 0);
        return solids_.reaches(node, frame_.node(recipe.near, layer) - node) &&
               solids_.reaches(node, frame_.node(recipe.far, layer) - node);
    }

    const stretch& stretch_;
    const side_frame& frame_;
    const domain& layout_;
    const solid_map& solids_;
    bool is_open_;
    std::array<bool, 2> mirrors_;
};

}  // namespace ricochet::detail
