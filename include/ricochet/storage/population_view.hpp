#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdlib>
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

    int ghost_layers = 0;     ///< of nodes that the arrays have on every side of `size`
    bool deviations = false;  ///< whether each value is a population less its weight
};

namespace detail {
struct view_access;
}

/// Someone else's arrays of populations. It copies nothing.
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
        detail::require_count("ghost_layers", layout.ghost_layers, 0);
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
        if (wrapped_shift_ != 0) [[unlikely]] {
            const offset e = wrapped_shift_ * d2q9::velocities[direction];
            i = detail::wrap(i + e.x, layout_.size.nx);
            j = detail::wrap(j + e.y, layout_.size.ny);
        }
        return arrays_[direction][i * layout_.x_stride + j * layout_.y_stride];
    }

    /// The view whose population e of node x is this one's at x + e: where a push has left the relaxed
    /// populations. Without ghost layers, it wraps round the edges.
    [[nodiscard]] population_view pushed() const { return shifted(1); }

    /// The same at x - e: where a pull finds the next populations.
    [[nodiscard]] population_view pulled() const { return shifted(-1); }

    /// The view in which opposite populations have changed places.
    [[nodiscard]] population_view reversed() const {
        if (shift_ != 0) {
            detail::reject({"reversed() must come before pushed() or pulled()"});
        }
        population_view turned = *this;
        turned.arrays_ = detail::for_directions([&](int e) { return arrays_[d2q9::opposite[e]]; });
        return turned;
    }

private:
    friend detail::view_access;

    [[nodiscard]] population_view shifted(int way) const {
        if (shift_ == way) {
            detail::reject({"a view can be pushed or pulled by one node only"});
        }
        population_view moved = *this;
        moved.shift_ += way;
        if (layout_.ghost_layers == 0) {
            moved.wrapped_shift_ = moved.shift_;
            return moved;
        }
        moved.arrays_ = detail::for_directions(
            [&](int e) { return &(*this)(way * d2q9::velocities[e].x, way * d2q9::velocities[e].y, e); });
        return moved;
    }

    array_layout layout_;
    std::array<T*, d2q9::size> arrays_{};
    int shift_ = 0;
    int wrapped_shift_ = 0;  ///< what of it `arrays_` do not have
};

namespace detail {

struct view_access {
    template <precision T>
    static bool wraps(const population_view<T>& view) {
        return view.wrapped_shift_ != 0;
    }

    /// The ghost layers in which it shows all nine populations.
    template <precision T>
    static int whole_ghosts(const population_view<T>& view) {
        return std::max(0, view.layout_.ghost_layers - std::abs(view.shift_));
    }
};

/// What the arrays hold for a fluid at rest.
template <precision T, precision Weight>
populations<T> values_at_rest(const array_layout& layout, const populations<Weight>& weights) {
    return for_directions([&](int e) { return layout.deviations ? T{0} : static_cast<T>(weights[e]); });
}

}  // namespace detail
}  // namespace ricochet
