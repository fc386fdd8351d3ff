#pragma once

#include <ricochet/core/errors.hpp>
#include <ricochet/core/range.hpp>
#include <ricochet/core/vec2.hpp>

namespace ricochet {

/// nx by ny nodes. Node (i, j) sits at (i + 1/2, j + 1/2), so the sides lie at 0, nx and ny.
struct grid {
    int nx = 0;
    int ny = 0;

    friend constexpr bool operator==(grid, grid) = default;
};

/// The position of node (i, j).
constexpr vec2 position_of(int i, int j) { return {i + 0.5, j + 0.5}; }

namespace detail {

/// Leaves room in an int for padding and halos.
inline constexpr int max_extent = 1 << 30;

inline grid require_valid(grid size) {
    require_count("nx", size.nx, 1, max_extent);
    require_count("ny", size.ny, 1, max_extent);
    return size;
}

}  // namespace detail
}  // namespace ricochet
