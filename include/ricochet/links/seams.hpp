#pragma once

// The links that cross a periodic side.

#include <cstdint>
#include <ricochet/storage/scene.hpp>

namespace ricochet::detail {

/// What streamed out of one end of a row is in the padding there; it enters at the other end.
template <precision T>
void join_columns(scene<T>& flow, range rows, std::int64_t time) {
    const int nx = flow.layout.size.nx;
    const auto drop = static_cast<T>(flow.layout.density_drop.x);
    const T axis = flow.fluid.weight(1) * drop;
    const T diagonal = flow.fluid.weight(5) * drop;
    for (int j = rows.begin; j < rows.end; ++j) {
        const auto f = flow.values.row(j, time);
        f[1][0] = f[1][nx] + axis;
        f[5][0] = f[5][nx] + diagonal;
        f[8][0] = f[8][nx] + diagonal;
        f[3][nx - 1] = f[3][-1] - axis;
        f[6][nx - 1] = f[6][-1] - diagonal;
        f[7][nx - 1] = f[7][-1] - diagonal;
    }
}

/// Rows are joined by the storage or the halo, which leaves only the pressure drop to add.
template <precision T>
void drop_across_rows(scene<T>& flow, tile part, std::int64_t time) {
    for (int j = part.rows.begin; j < part.rows.end; ++j) {
        for (int e = 0; e < d2q9::size; ++e) {
            const double drho = flow.layout.density_jump({0, j}, {0, j - d2q9::velocities[e].y});
            if (drho == 0) {
                continue;
            }
            const auto jump = static_cast<T>(drho * flow.fluid.weights[e]);
            T* const f = flow.values.row(j, time)[e];
            for (int i = part.columns.begin; i < part.columns.end; ++i) {
                f[i] += jump;
            }
        }
    }
}

template <precision T>
void join_seams(scene<T>& flow, tile part, std::int64_t time) {
    if (flow.layout.periodic_x && part.columns.begin == 0) {
        join_columns(flow, part.rows, time);
    }
    if (flow.layout.density_drop.y != 0) {
        drop_across_rows(flow, part, time);
    }
}

}  // namespace ricochet::detail
