#pragma once

// The bulk kernel: relax and stream every vector of a tile that has a fluid node. It knows nothing of
// boundaries. Every node passes through the same instructions, so the result does not depend on the tiling.

#include <algorithm>
#include <array>
#include <concepts>
#include <cstdint>
#include <ricochet/collision/policy.hpp>
#include <ricochet/core/compiler.hpp>
#include <ricochet/storage/forcing.hpp>
#include <ricochet/storage/storage.hpp>
#include <type_traits>

namespace ricochet::detail {

/// How many cache lines ahead the kernel asks for its nine streams, going on into the next row. The
/// hardware's own prefetching falls behind so many.
inline constexpr int prefetch_lines = 4;

/// It pays only where a vector is a whole line.
template <precision T>
RICOCHET_ALWAYS_INLINE inline void prefetch_streams(const std::array<T*, d2q9::size>& streams,
                                                    std::ptrdiff_t at) {
    if constexpr (lanes<T> == line<T>) {
        RICOCHET_UNROLL(9)
        for (const T* stream : streams) {
            RICOCHET_PREFETCH(stream + at);
        }
    }
}

/// Replaces the populations f of each vector of nodes, at column i, by `relax(f, i)`.
template <precision T, std::invocable<populations<simd<T>>, int> Relax>
RICOCHET_ALWAYS_INLINE inline void update_row(const std::array<T*, d2q9::size>& row, const std::uint8_t* idle,
                                              range columns, std::ptrdiff_t row_stride, const Relax& relax) {
    const std::ptrdiff_t distance = std::min(prefetch_lines * line<T>, columns.size());
    const std::ptrdiff_t to_next_row = row_stride - columns.size();
    for (std::ptrdiff_t i = columns.begin; i < columns.end; i += lanes<T>) {
        prefetch_streams(row, i + distance + (i + distance < columns.end ? 0 : to_next_row));
        if (idle[static_cast<std::size_t>(i) / lanes<T>] != 0) {
            continue;
        }
        const populations<simd<T>> f =
            relax(for_directions([&](int e) { return load(row[e] + i); }), static_cast<int>(i));
        in_each_direction([&](int e) { store_at(row[d2q9::opposite[e]] + i, f[e]); });
    }
}

/// A collision's loop over a tile.
template <precision T>
using kernel = void (*)(const void* collision, const storage<T>&, const forcing<T>&, tile, std::int64_t time);

/// A loop works on its own copy of a plain collision, whose coefficients can then stay in registers.
template <collision_policy Fluid>
using loop_copy = std::conditional_t<std::is_trivially_copyable_v<Fluid>, const Fluid, const Fluid&>;

template <collision_policy Fluid, precision T = typename Fluid::real>
RICOCHET_FLATTEN void relax_unforced(const void* collision, const storage<T>& values,
                                     const forcing<T>& /*force*/, tile part, std::int64_t time) {
    loop_copy<Fluid> fluid = *static_cast<const Fluid*>(collision);
    for (int j = part.rows.begin; j < part.rows.end; ++j) {
        update_row(values.row(j, time), values.idle(j), part.columns, values.row_stride(),
                   [&](const populations<simd<T>>& f, int) { return relax_vector(fluid, f); });
    }
}

template <collision_policy Fluid, precision T = typename Fluid::real>
RICOCHET_FLATTEN void relax_under_uniform_force(const void* collision, const storage<T>& values,
                                                const forcing<T>& force, tile part, std::int64_t time) {
    loop_copy<Fluid> fluid = *static_cast<const Fluid*>(collision);
    const basic_vec2<simd<T>> everywhere{simd<T>{} + force.uniform().x, simd<T>{} + force.uniform().y};
    for (int j = part.rows.begin; j < part.rows.end; ++j) {
        update_row(values.row(j, time), values.idle(j), part.columns, values.row_stride(),
                   [&](const populations<simd<T>>& f, int) { return relax_vector(fluid, f, everywhere); });
    }
}

/// `fx` and `fy` start at the first of the columns.
template <collision_policy Fluid, precision T = typename Fluid::real>
RICOCHET_NOINLINE RICOCHET_FLATTEN void relax_row_under(const void* collision,
                                                        const std::array<T*, d2q9::size> row,
                                                        const std::uint8_t* idle, range columns, const T* fx,
                                                        const T* fy) {
    loop_copy<Fluid> fluid = *static_cast<const Fluid*>(collision);
    update_row(row, idle, columns, columns.size(), [&](const populations<simd<T>>& f, int i) {
        return relax_vector(
            fluid, f, basic_vec2<simd<T>>{load(fx + (i - columns.begin)), load(fy + (i - columns.begin))});
    });
}

template <collision_policy Fluid, precision T = typename Fluid::real>
void relax_under_force_field(const void* collision, const storage<T>& values, const forcing<T>& force,
                             tile part, std::int64_t time) {
    constexpr int batch = 256;
    std::array<std::array<T, batch>, 2> now{};
    for (int j = part.rows.begin; j < part.rows.end; ++j) {
        if (force.is_steady()) {
            const T* fx = force.kept(j) + part.columns.begin;
            relax_row_under<Fluid>(collision, values.row(j, time), values.idle(j), part.columns, fx,
                                   fx + values.width());
            continue;
        }
        for (int i = part.columns.begin; i < part.columns.end; i += batch) {
            const range columns = range{i, i + batch}.within(part.columns);
            force.evaluate(columns, j, time, now[0].data(), now[1].data());
            relax_row_under<Fluid>(collision, values.row(j, time), values.idle(j), columns, now[0].data(),
                                   now[1].data());
        }
    }
}

}  // namespace ricochet::detail
