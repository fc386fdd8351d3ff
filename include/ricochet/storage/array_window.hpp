#pragma once

#include <ricochet/storage/population_view.hpp>
#include <ricochet/storage/population_window.hpp>

namespace ricochet::detail {

/// A caller's arrays. They hold the owned nodes, and `ghosts` layers round them except where the grid has
/// none.
template <precision T>
class array_window final : public population_window<T> {
public:
    array_window(const population_view<T>& view, const domain& layout, const populations<double>& weights,
                 int ghosts)
        : view_(view),
          origin_{layout.columns.begin, layout.owned.begin},
          period_(layout.size.nx),
          ghosts_(ghosts) {
        const int margin = view_access::wraps(view) ? 1 : -ghosts;
        this->even = {{layout.columns.begin + margin, layout.columns.end - margin},
                      {layout.owned.begin + margin, layout.owned.end - margin}};
        this->x_stride = view.layout().x_stride;
        this->y_stride = view.layout().y_stride;
        this->at_rest = values_at_rest<T>(view.layout(), weights);
        for (int e = 0; e < d2q9::size && !this->even.columns.empty() && !this->even.rows.empty(); ++e) {
            this->first_[e] = &view(margin, margin, e);
        }
    }

private:
    /// Columns are numbered within one period, so a ghost across a seam is a period away.
    [[nodiscard]] T& value_at_edge(offset node, int direction) const override {
        const offset local = node - origin_;
        const int periods = local.x < -ghosts_ ? 1 : local.x < view_.layout().size.nx + ghosts_ ? 0 : -1;
        return view_(local.x + periods * period_, local.y, direction);
    }

    population_view<T> view_;
    offset origin_;
    int period_;
    int ghosts_;
};

}  // namespace ricochet::detail
