#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <ricochet/engine/engine.hpp>
#include <vector>

namespace ricochet::detail {

/// `add_row(j, sums)` fills `width` sums for an owned row. Rows are added in order, so threads and ranks
/// change no bit.
inline std::vector<double> sum_over_rows(const domain& layout, partition& ranks, int threads,
                                         std::size_t width, function_ref<int, double*> add_row) {
    std::vector<double> sums(width * layout.size.ny);
    for_rows(layout.owned, threads, [&](int j) { add_row(j, &sums[width * j]); });
    ranks.sum(sums);
    for (std::size_t k = width; k < sums.size(); ++k) {
        sums[k % width] += sums[k];
    }
    sums.resize(width);
    return sums;
}

/// Root sums of squares, of a state and of a change to it.
struct change_norms {
    double state = 0;
    double change = 0;
    double momentum = 0;
    double momentum_change = 0;

    /// Of the momentum, if the error is `factor` times the change.
    [[nodiscard]] double relative_error(double factor = 1) const {
        return momentum_change == 0 ? 0 : factor * momentum_change / std::max(momentum, momentum_change);
    }
};

/// Of populations that lie `stride` apart.
template <precision T>
RICOCHET_ALWAYS_INLINE inline vec2 momentum_of(const T* f, std::ptrdiff_t stride) {
    const double rising = double{f[5 * stride]} - f[7 * stride];
    const double falling = double{f[8 * stride]} - f[6 * stride];
    return {f[stride] - f[3 * stride] + (rising + falling),
            f[2 * stride] - f[4 * stride] + (rising - falling)};
}

/// `count` is a whole number of vectors.
template <precision T>
double product_of(const T* a, const T* b, std::ptrdiff_t count) {
    simd<T> sum{};
    for (std::ptrdiff_t i = 0; i < count; i += lanes<T>) {
        sum += load(a + i) * load(b + i);
    }
    return sum_of_lanes<T>(sum);
}

/// Values in a row as `engine::read_row` gives it, and the same padded to cache lines.
template <precision T>
std::ptrdiff_t row_length(const engine<T>& flow) {
    return std::ptrdiff_t{d2q9::size} * flow.layout().size.nx;
}

template <precision T>
std::ptrdiff_t padded_row_length(const engine<T>& flow) {
    return (row_length(flow) / line<float> + 1) * line<float>;
}

/// `rows(j, state, change)` fills a row of each.
template <precision T>
change_norms norms_of(const engine<T>& flow, function_ref<int, T*, T*> rows) {
    const int nx = flow.layout().size.nx;
    const std::ptrdiff_t length = padded_row_length(flow);
    const std::vector<double> sums =
        sum_over_rows(flow.layout(), flow.ranks(), flow.threads(), 4, [&](int j, double* to) {
            std::vector<T> state(length);
            std::vector<T> change(length);
            rows(j, state.data(), change.data());
            double momentum = 0;
            double momentum_change = 0;
            for (int i = 0; i < nx; ++i) {
                const vec2 before = momentum_of(&state[i], nx);
                // Solid nodes are 0, and feel no force.
                const vec2 now =
                    before == vec2{} ? before : before + 0.5 * convert<double>(flow.force().at({i, j}, 0));
                const vec2 gain = momentum_of(&change[i], nx);
                momentum += dot(now, now);
                momentum_change += dot(gain, gain);
            }
            to[0] = product_of(state.data(), state.data(), length);
            to[1] = product_of(change.data(), change.data(), length);
            to[2] = momentum;
            to[3] = momentum_change;
        });
    return {std::sqrt(sums[0]), std::sqrt(sums[1]), std::sqrt(sums[2]), std::sqrt(sums[3])};
}

}  // namespace ricochet::detail
