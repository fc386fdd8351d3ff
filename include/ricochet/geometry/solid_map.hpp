#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ricochet/geometry/domain.hpp>
#include <ricochet/geometry/shape.hpp>
#include <vector>

namespace ricochet::detail {

/// Which of the held nodes are solid: one bit a node, and none in rows that are all fluid.
class solid_map {
public:
    explicit solid_map(const domain& where) : where_(where), rows_(where.held.size()) {}

    void add(const region& solid) {
        const grid size = where_.size;
        if (solid.mask_size != grid{} && solid.mask_size != size) {
            reject({"the mask has ", solid.mask_size.nx, " x ", solid.mask_size.ny,
                    " nodes but the grid has ", size.nx, " x ", size.ny});
        }
        const vec2 period = where_.period();
        const auto reaches = [](double x, double low, double high, double repeat) {
            const double image = std::isfinite(low) ? first_image(x, low, repeat) : x;
            return image >= low && image <= high;
        };
        for (int j = where_.held.begin; j < where_.held.end; ++j) {
            if (!reaches(where_.position({0, j}).y, solid.extent.low.y, solid.extent.high.y, period.y)) {
                continue;
            }
            std::vector<bool>& row = rows_[j - where_.held.begin];
            for (int i = 0; i < size.nx; ++i) {
                if (solid.contains(where_.position({i, j}), period)) {
                    row.resize(size.nx);
                    row[i] = true;
                }
            }
        }
    }

    [[nodiscard]] bool any_in_row(int j) const {
        return !rows_[where_.stored({0, j}).y - where_.held.begin].empty();
    }

    /// `node` must be a held node or an image of one.
    [[nodiscard]] bool is_solid(offset node) const {
        const offset at = where_.stored(node);
        const std::vector<bool>& row = rows_[at.y - where_.held.begin];
        return !row.empty() && row[at.x];
    }

    [[nodiscard]] bool is_fluid(offset node) const { return where_.has(node) && !is_solid(node); }

private:
    domain where_;
    std::vector<std::vector<bool>> rows_;
};

/// How far from the fluid point `from` towards the solid point `from + step` the surface lies.
inline double surface_fraction(const region& solid, vec2 from, vec2 step, vec2 period) {
    if (solid.staircase) {
        return 0.5;
    }
    double outside = 0;
    double inside = 1;
    for (int halving = 0; halving < 44; ++halving) {
        const double middle = (outside + inside) / 2;
        (solid.contains(from + middle * step, period) ? inside : outside) = middle;
    }
    return inside;
}

}  // namespace ricochet::detail
