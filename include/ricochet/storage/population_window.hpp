#pragma once

#include <array>
#include <cstddef>
#include <ricochet/geometry/domain.hpp>
#include <ricochet/lattice/d2q9.hpp>

namespace ricochet::detail {

/// Where boundaries read and write populations: a stepper's storage at one time, or a caller's arrays. It
/// takes the nodes of the whole grid, and deviations from rest.
template <precision T>
class population_window {
public:
    tile even{};  ///< the nodes whose values lie at regular strides; the others wrap round an edge
    std::ptrdiff_t x_stride = 0;
    std::ptrdiff_t y_stride = 0;
    populations<T> at_rest{};  ///< what the memory holds for a deviation of 0

    [[nodiscard]] bool is_even(offset node) const {
        return even.columns.contains(node.x) && even.rows.contains(node.y);
    }
    [[nodiscard]] std::ptrdiff_t stride_of(offset step) const {
        return step.x * x_stride + step.y * y_stride;
    }

    [[nodiscard]] T& even_value(offset node, int direction) const {
        return first_[direction][place_of(node)];
    }

    [[nodiscard]] RICOCHET_ALWAYS_INLINE populations<T> even_node(offset at) const {
        const std::ptrdiff_t place = place_of(at);
        return for_directions([&](int e) RICOCHET_INLINE_LAMBDA { return first_[e][place] - at_rest[e]; });
    }

    [[nodiscard]] RICOCHET_NOINLINE populations<T> node(offset at) const {
        populations<T> f{};
        for (int e = 0; e < d2q9::size; ++e) {
            f[e] = get(at, e);
        }
        return f;
    }

    [[nodiscard]] T get(offset node, int direction) const {
        return value(node, direction) - at_rest[direction];
    }
    RICOCHET_ALWAYS_INLINE void set(offset node, int direction, T deviation) const {
        value(node, direction) = deviation + at_rest[direction];
    }

    RICOCHET_ALWAYS_INLINE void add(offset node, int direction, T more) const {
        value(node, direction) += more;
    }

protected:
    ~population_window() = default;

    [[nodiscard]] virtual T& value_at_edge(offset node, int direction) const = 0;

    std::array<T*, d2q9::size> first_{};  ///< of the first even node

private:
    [[nodiscard]] std::ptrdiff_t place_of(offset node) const {
        return stride_of(node - offset{even.columns.begin, even.rows.begin});
    }

    [[nodiscard]] RICOCHET_ALWAYS_INLINE T& value(offset node, int direction) const {
        return is_even(node) ? even_value(node, direction) : value_at_edge(node, direction);
    }
};

}  // namespace ricochet::detail
