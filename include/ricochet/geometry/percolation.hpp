#pragma once

#include <cstddef>
#include <limits>
#include <queue>
#include <ricochet/geometry/solid_map.hpp>
#include <ricochet/lattice/d2q9.hpp>
#include <vector>

namespace ricochet::detail {

/// Whether links lead through the fluid all the way along an axis: from side to side, or if the axis
/// is periodic, from a node to one of its own images. The process must hold the whole grid.
inline bool has_open_path(const domain& where, const solid_map& solids, offset axis) {
    constexpr int unseen = std::numeric_limits<int>::min();
    const grid size = where.size;
    const int length = dot(axis, offset{size.nx, size.ny});
    const bool joined = axis.x != 0 ? where.periodic_x : where.periodic_y;

    // The coordinate along the axis, not wrapped, at which each node was first reached.
    std::vector<int> reached(static_cast<std::size_t>(size.nx) * size.ny, unseen);
    const auto mark = [&](offset node) -> int& {
        return reached[static_cast<std::size_t>(wrap(node.y, size.ny)) * size.nx + wrap(node.x, size.nx)];
    };
    std::queue<offset> front;
    const auto arrives = [&](offset node) {
        if (solids.is_fluid(node) && mark(node) == unseen) {
            mark(node) = dot(axis, node);
            front.push(node);
        }
        return solids.is_fluid(node) &&
               (joined ? mark(node) != dot(axis, node) : dot(axis, node) == length - 1);
    };
    for (int s = 0; s < (axis.x != 0 ? size.ny : size.nx); ++s) {
        const offset seed = s * offset{axis.y, axis.x};
        bool open = mark(seed) == unseen && arrives(seed);
        for (; !front.empty() && !open; front.pop()) {
            for (const offset e : d2q9::velocities) {
                open = open || arrives(front.front() + e);
            }
        }
        if (open) {
            return true;
        }
    }
    return false;
}

}  // namespace ricochet::detail
