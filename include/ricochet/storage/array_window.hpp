#pragma once

// Where boundaries read and write single populations: a caller's arrays, or the storage at one time. Both
// take nodes of the whole grid, and deviations from rest.

#include <cstdint>
#include <ricochet/storage/population_view.hpp>
#include <ricochet/storage/storage.hpp>

namespace ricochet::detail {

template <class W, class T>
concept population_window = requires(const W& window, offset node, int direction, T value) {
    { window.get(node, direction) } -> std::same_as<T>;
    window.set(node, direction, value);
};

template <precision T>
struct storage_window {
    const storage<T>& values;
    std::int64_t time;

    [[nodiscard]] T get(offset node, int direction) const { return values.at(node, direction, time); }
    void set(offset node, int direction, T value) const { values.at(node, direction, time) = value; }
};

/// The arrays hold the owned nodes, and `ghosts` layers round them except where the grid has none.
template <precision T>
class array_window {
public:
    array_window(const population_view<T>& view, const domain& layout, const populations<double>& weights,
                 int ghosts)
        : view_(view),
          at_rest_(values_at_rest<T>(view.layout(), weights)),
          first_{layout.columns.begin, layout.owned.begin},
          period_(layout.size.nx),
          ghosts_(ghosts) {
        const grid size = view.layout().size;
        const int margin = view_facts::wraps(view) ? 1 : -ghosts;
        even_ = {{margin, size.nx - margin}, {margin, size.ny - margin}};
        if (!even_.columns.empty() && !even_.rows.empty()) {
            corner_ = for_directions([&](int e) { return &view(margin, margin, e); });
        }
    }

    [[nodiscard]] RICOCHET_ALWAYS_INLINE populations<T> node(offset at) const {
        const offset local = in_view(at);
        if (!is_even(local)) [[unlikely]] {
            return for_directions([&](int e) { return value_at_edge(local, e) - at_rest_[e]; });
        }
        const std::ptrdiff_t place = place_of(local);
        return for_directions([&](int e) { return corner_[e][place] - at_rest_[e]; });
    }

    /// These two are for owned nodes.
    [[nodiscard]] T get(offset node, int direction) const {
        return value(node - first_, direction) - at_rest_[direction];
    }
    RICOCHET_ALWAYS_INLINE void set(offset node, int direction, T deviation) const {
        value(node - first_, direction) = deviation + at_rest_[direction];
    }

private:
    [[nodiscard]] bool is_even(offset local) const {
        return even_.columns.contains(local.x) && even_.rows.contains(local.y);
    }
    [[nodiscard]] std::ptrdiff_t place_of(offset local) const {
        return (local.x - even_.columns.begin) * view_.layout().x_stride +
               (local.y - even_.rows.begin) * view_.layout().y_stride;
    }

    [[nodiscard]] RICOCHET_ALWAYS_INLINE T& value(offset local, int direction) const {
        return is_even(local) ? corner_[direction][place_of(local)] : value_at_edge(local, direction);
    }

    [[nodiscard]] RICOCHET_NOINLINE T& value_at_edge(offset local, int direction) const {
        return view_(local.x, local.y, direction);
    }

    /// Columns are numbered within one period, so a ghost across a seam is a period away.
    [[nodiscard]] offset in_view(offset node) const {
        const offset local = node - first_;
        if (local.x < -ghosts_) {
            return {local.x + period_, local.y};
        }
        return local.x < view_.layout().size.nx + ghosts_ ? local : offset{local.x - period_, local.y};
    }

    population_view<T> view_;
    populations<T> at_rest_;
    offset first_;
    int period_;
    int ghosts_;
    tile even_;                            ///< where the view does not wrap
    std::array<T*, d2q9::size> corner_{};  ///< the first node of that
};

}  // namespace ricochet::detail
