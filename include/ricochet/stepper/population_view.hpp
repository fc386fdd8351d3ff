#pragma once

#include <array>
#include <cstddef>
#include <ricochet/collision/mrt.hpp>
#include <ricochet/geometry/grid.hpp>

namespace ricochet {

/// How someone else's arrays hold a grid of populations. Strides count values, not bytes.
struct array_layout {
    grid size;
    std::ptrdiff_t x_stride = 0;
    std::ptrdiff_t y_stride = 0;
    std::ptrdiff_t population_stride = 0;  ///< unused when each population has an array of its own

    /// The velocity of each population, in the arrays' order.
    std::array<offset, d2q9::size> velocities = d2q9::velocities;
};

/// Someone else's arrays of whole populations, whose sum is the density. It copies nothing.
template <precision T>
class population_view {
public:
    /// `first` points at population 0 of node (0, 0).
    population_view(T* first, const array_layout& layout)
        : population_view(detail::for_directions([&](int k) {
                              return first == nullptr ? first : first + k * layout.population_stride;
                          }),
                          layout) {}

    /// Each of `arrays` points at one population of node (0, 0).
    population_view(const std::array<T*, d2q9::size>& arrays, const array_layout& layout) : layout_(layout) {
        detail::require_valid(layout.size);
        if ((layout.x_stride == 0 && layout.size.nx > 1) || (layout.y_stride == 0 && layout.size.ny > 1)) {
            detail::reject(
                {"x_stride = ", layout.x_stride, " and y_stride = ", layout.y_stride, " must not be 0"});
        }
        for (int k = 0; k < d2q9::size; ++k) {
            const offset e = layout.velocities[k];
            const int direction = d2q9::direction_of(e);
            if (direction < 0 || arrays_[direction] != nullptr) {
                detail::reject(
                    {"velocity ", k, ", (", e.x, ", ", e.y, "), is not one of D2Q9 or is given twice"});
            }
            if (arrays[k] == nullptr || (k > 0 && arrays[k] == arrays[k - 1])) {
                detail::reject({"the array of population ", k,
                                " is null or the same as the one before: check population_stride"});
            }
            arrays_[direction] = arrays[k];
        }
    }

    [[nodiscard]] const array_layout& layout() const { return layout_; }

    /// The population of node (i, j) that has the velocity `d2q9::velocities[direction]`.
    [[nodiscard]] T& operator()(int i, int j, int direction) const {
        return arrays_[direction][i * layout_.x_stride + j * layout_.y_stride];
    }

private:
    array_layout layout_;
    std::array<T*, d2q9::size> arrays_{};
};

}  // namespace ricochet
