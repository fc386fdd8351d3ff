#pragma once

#include <ricochet/storage/population_window.hpp>
#include <ricochet/storage/storage.hpp>

namespace ricochet::detail {

/// The storage at even or at odd times, before relaxation or after it.
template <precision T>
class storage_window final : public population_window<T> {
public:
    RICOCHET_COLD RICOCHET_NOINLINE storage_window(const storage<T>& values, const domain& layout, int time,
                                                   bool relaxed)
        : values_(values), time_(time), relaxed_(relaxed) {
        const int margin = layout.wraps && time % 2 != 0 ? 1 : 0;
        this->even = {{0, values.width()}, {layout.held.begin + margin, layout.held.end - margin}};
        this->x_stride = 1;
        this->y_stride = values.row_stride();
        for (int e = 0; e < d2q9::size && !this->even.rows.empty(); ++e) {
            this->first_[e] = &value_at_edge({0, this->even.rows.begin}, e);
        }
    }

private:
    [[nodiscard]] T& value_at_edge(offset node, int direction) const override {
        return values_.at(node, relaxed_ ? d2q9::opposite[direction] : direction, time_);
    }

    const storage<T>& values_;
    int time_;
    bool relaxed_;
};

}  // namespace ricochet::detail
