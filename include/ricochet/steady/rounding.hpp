#pragma once

// In a wide, thin flow a step may change a state that is several percent from steady by less than a
// rounding. No residual shows that. Solving again from either side of the result does.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <ricochet/engine/warnings.hpp>
#include <vector>

namespace ricochet::detail {

/// The populations of the owned rows. All ranks make each call together.
template <precision T>
class state_copy {
public:
    explicit state_copy(const engine<T>& flow) : rows_(flow.layout().owned), nx_(flow.layout().size.nx) {
        flow.ranks().together([&] {
            values_ = buffer<T>("solve_steady", 1.0 * d2q9::size * nx_ * rows_.size());
            for (int j = rows_.begin; j < rows_.end; ++j) {
                flow.read_row(j, row(j));
            }
        });
    }

    /// Gives the flow `own` times this state and `share` times another.
    void restore(engine<T>& flow, T own, const state_copy& other, T share, std::int64_t time) const {
        flow.restore(time, [&](int j, T* to) {
            std::transform(row(j), row(j + 1), other.row(j), to,
                           [&](T a, T b) { return own * a + share * b; });
        });
    }

    struct norms {
        double populations;
        double momentum;
    };

    /// Of this state less `share` times another.
    [[nodiscard]] norms norms_less(double share, const state_copy& other, partition& ranks) const {
        std::array<double, 2> sums{};
        for (int j = rows_.begin; j < rows_.end; ++j) {
            for (std::ptrdiff_t i = 0; i < nx_; ++i) {
                vec2 momentum{};
                for (int e = 0; e < d2q9::size; ++e) {
                    const double f = row(j)[e * nx_ + i] - share * other.row(j)[e * nx_ + i];
                    sums[0] += f * f;
                    momentum = momentum + f * convert<double>(d2q9::velocities[e]);
                }
                sums[1] += dot(momentum, momentum);
            }
        }
        ranks.sum(sums);
        return {std::sqrt(sums[0]), std::sqrt(sums[1])};
    }

    [[nodiscard]] norms own_norms(partition& ranks) const { return norms_less(0, *this, ranks); }

    [[nodiscard]] T* row(int j) const { return values_.data() + d2q9::size * nx_ * (j - rows_.begin); }

private:
    range rows_;
    std::ptrdiff_t nx_;
    buffer<T> values_;
};

/// Calls `solve`, and again from 3 % above and below its result. Leaves the mean of those two, and returns
/// by what share their momenta are apart. Throws if that is more than 1 %.
template <precision T>
double solve_from_both_sides(engine<T>& flow, function_ref<> solve) {
    const double at_start = state_copy<T>{flow}.own_norms(flow.ranks()).momentum;
    solve();
    const state_copy<T> first{flow};
    const auto from = [&](T factor) {
        first.restore(flow, factor, first, 0, flow.time());
        solve();
        return state_copy<T>{flow};
    };
    const state_copy<T> above = from(T(1.03));
    const state_copy<T> below = from(T(0.97));
    above.restore(flow, T(0.5), below, T(0.5), flow.time());

    // A flow that has died away is judged against what it was, and one at rest against its pressure.
    const auto size = first.own_norms(flow.ranks());
    const double scale = std::max({size.momentum, at_start, 1e-4 * size.populations});
    const double gap = above.norms_less(1, below, flow.ranks()).momentum;
    if (gap > 0.01 * scale) {
        throw convergence_error(
            text({"no steady state in this precision: rounding stops flows that are ",
                  rounded(100 * gap / scale), " % apart. Use double, a higher viscosity or a coarser grid"}));
    }
    return gap == 0 ? 0 : gap / scale;
}

}  // namespace ricochet::detail
