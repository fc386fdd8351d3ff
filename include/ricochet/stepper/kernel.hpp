#pragma once

// The bulk kernel: relax and stream every node of a tile, fluid or not. It knows nothing of boundaries.
// Every node passes through the same instructions, so the result does not depend on the tiling.

#include <algorithm>
#include <array>
#include <concepts>
#include <cstdint>
#include <ricochet/stepper/forcing.hpp>
#include <ricochet/stepper/storage.hpp>

namespace ricochet::detail {

/// How many cache lines ahead the kernel asks for its nine streams, going on into the next row. The
/// hardware's own prefetching falls behind so many.
inline constexpr int prefetch_lines = 4;

/// Replaces the populations f of each vector of nodes, at column i, by `relax(f, i)`.
template <precision T, std::invocable<populations<simd<T>>, int> Relax>
[[gnu::always_inline]] inline void update_row(const std::array<T*, d2q9::size>& row, range columns,
                                              std::ptrdiff_t row_stride, const Relax& relax) {
    const std::ptrdiff_t distance = std::min(prefetch_lines * line<T>, columns.size());
    const std::ptrdiff_t to_next_row = row_stride - columns.size();
    for (std::ptrdiff_t i = columns.begin; i < columns.end; i += lanes<T>) {
        if constexpr (lanes<T> == line<T>) {
            const std::ptrdiff_t ahead = i + distance + (i + distance < columns.end ? 0 : to_next_row);
#pragma GCC unroll 9
            for (const T* stream : row) {
                __builtin_prefetch(stream + ahead, 1);
            }
        }
        const populations<simd<T>> f =
            relax(for_directions([&](int e) { return load(row[e] + i); }), static_cast<int>(i));
#pragma GCC unroll 9
        for (int e = 0; e < d2q9::size; ++e) {
            store(row[d2q9::opposite[e]] + i, f[e]);
        }
    }
}

template <collision_policy Fluid>
using kernel = void (*)(Fluid, const storage<typename Fluid::real>&, const forcing<typename Fluid::real>&,
                        tile, std::int64_t);

// The kernels take the fluid by value: its coefficients can then stay in registers.

template <collision_policy Fluid, precision T = typename Fluid::real>
[[gnu::noinline, gnu::flatten]] void relax_unforced(const Fluid fluid, const storage<T>& values,
                                                    const forcing<T>& /*force*/, tile part,
                                                    std::int64_t time) {
    for (int j = part.rows.begin; j < part.rows.end; ++j) {
        update_row(values.row(j, time), part.columns, values.row_stride(),
                   [&](const populations<simd<T>>& f, int) { return fluid.relax(f); });
    }
}

template <collision_policy Fluid, precision T = typename Fluid::real>
[[gnu::noinline, gnu::flatten]] void relax_under_uniform_force(const Fluid fluid, const storage<T>& values,
                                                               const forcing<T>& force, tile part,
                                                               std::int64_t time) {
    const basic_vec2<simd<T>> everywhere{simd<T>{} + force.uniform().x, simd<T>{} + force.uniform().y};
    for (int j = part.rows.begin; j < part.rows.end; ++j) {
        update_row(values.row(j, time), part.columns, values.row_stride(),
                   [&](const populations<simd<T>>& f, int) { return fluid.relax(f, everywhere); });
    }
}

/// `fx` and `fy` start at the first of the columns.
template <collision_policy Fluid, precision T = typename Fluid::real>
[[gnu::noinline, gnu::flatten]] void relax_row_under(const Fluid fluid, const std::array<T*, d2q9::size> row,
                                                     range columns, const T* fx, const T* fy) {
    update_row(row, columns, columns.size(), [&](const populations<simd<T>>& f, int i) {
        return fluid.relax(
            f, basic_vec2<simd<T>>{load(fx + (i - columns.begin)), load(fy + (i - columns.begin))});
    });
}

template <collision_policy Fluid, precision T = typename Fluid::real>
void relax_under_force_field(const Fluid fluid, const storage<T>& values, const forcing<T>& force, tile part,
                             std::int64_t time) {
    constexpr int batch = 256;
    std::array<std::array<T, batch>, 2> now{};
    for (int j = part.rows.begin; j < part.rows.end; ++j) {
        if (force.is_steady()) {
            const T* fx = force.kept(j) + part.columns.begin;
            relax_row_under(fluid, values.row(j, time), part.columns, fx, fx + values.width());
            continue;
        }
        for (int i = part.columns.begin; i < part.columns.end; i += batch) {
            const range columns = range{i, i + batch}.within(part.columns);
            force.evaluate(columns, j, time, now[0].data(), now[1].data());
            relax_row_under(fluid, values.row(j, time), columns, now[0].data(), now[1].data());
        }
    }
}

}  // namespace ricochet::detail
