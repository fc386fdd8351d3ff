#pragma once

// The bulk kernel: relax and stream every vector of a tile that has a fluid node. It knows nothing of
// boundaries. Every node passes through the same instructions, so the result does not depend on the tiling.

#include <algorithm>
#include <array>
#include <cstdint>
#include <ricochet/collision/policy.hpp>
#include <ricochet/platform/vector_choice.hpp>
#include <ricochet/storage/flow_state.hpp>

namespace ricochet::detail {

enum class force_kind { none, uniform, field };

template <precision T>
struct kernel_job {
    const void* collision;
    const storage<T>& values;
    tile part;
    std::int64_t time;
    basic_vec2<T> uniform_force;

    /// Under a field the tile has one row, and these start at its first column.
    const T* fx = nullptr;
    const T* fy = nullptr;
};

template <collision_policy Fluid, force_kind Force, precision T = typename Fluid::real>
struct kernel {
    template <number V>
    RICOCHET_ALWAYS_INLINE static void run(const kernel_job<T>& given) {
        const kernel_job<T> job = given;
        loop_copy<Fluid> fluid = *static_cast<const Fluid*>(job.collision);
        const basic_vec2<V> everywhere{V{} + job.uniform_force.x, V{} + job.uniform_force.y};
        const range columns = job.part.columns;
        const std::ptrdiff_t ahead = std::min(prefetch_lines * line<T>, columns.size());
        const std::ptrdiff_t to_next_row = job.values.row_stride() - columns.size();
        for (int j = job.part.rows.begin; j < job.part.rows.end; ++j) {
            const std::array<T*, d2q9::size> row = job.values.row(j, job.time);
            const std::uint8_t* const busy = job.values.busy(j);
            for (std::ptrdiff_t i = columns.begin; i < columns.end; i += sizeof(V) / sizeof(T)) {
                prefetch_streams<V>(row, i + ahead + (i + ahead < columns.end ? 0 : to_next_row));
                if (!storage<T>::template has_fluid<sizeof(V)>(busy, i)) {
                    continue;
                }
                const populations<V> f = for_directions([&](int e) { return load_as<V>(row[e] + i); });
                const auto stream = [&](const populations<V>& relaxed) RICOCHET_INLINE_LAMBDA {
                    in_each_direction([&](int e) { store_at(row[d2q9::opposite[e]] + i, relaxed[e]); });
                };
                if constexpr (Force == force_kind::none) {
                    stream(relax_vector(fluid, f));
                } else if constexpr (Force == force_kind::uniform) {
                    stream(relax_vector(fluid, f, everywhere));
                } else {
                    const std::ptrdiff_t n = i - columns.begin;
                    stream(relax_vector(fluid, f,
                                        basic_vec2<V>{load_as<V>(job.fx + n), load_as<V>(job.fy + n)}));
                }
            }
        }
    }
};

template <precision T>
using kernel_chooser = vector_loop<kernel_job<T>> (*)(int vector_bytes);

template <collision_policy Fluid, force_kind Force, precision T = typename Fluid::real>
inline constexpr kernel_chooser<T> kernel_for =
    choose_vectors<kernel<Fluid, Force>, kernel_job<T>, T, needs_only_arithmetic<Fluid>>;

/// Runs a kernel on a tile, and gives it the force.
template <precision T>
void relax_tile(vector_loop<kernel_job<T>> loop, const void* collision, const flow_state<T>& flow, tile part,
                std::int64_t time) {
    kernel_job<T> job{collision, flow.values, part, time, flow.force.uniform()};
    if (flow.force.is_uniform()) {
        loop.run(job);
        return;
    }
    constexpr int batch = 256;
    std::array<std::array<T, batch>, 2> now;  // NOLINT(*-member-init)
    const int length = flow.force.is_steady() ? part.columns.size() : batch;
    for (int j = part.rows.begin; j < part.rows.end; ++j) {
        for (int i = part.columns.begin; i < part.columns.end; i += length) {
            job.part = {range{i, i + length}.within(part.columns), {j, j + 1}};
            if (flow.force.is_steady()) {
                job.fx = flow.force.kept(j) + i;
                job.fy = job.fx + flow.values.width();
            } else {
                flow.force.evaluate(job.part.columns, j, time, now[0].data(), now[1].data());
                job.fx = now[0].data();
                job.fy = now[1].data();
            }
            loop.run(job);
        }
    }
}

}  // namespace ricochet::detail
