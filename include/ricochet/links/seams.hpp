#pragma once

// The links that cross a periodic side.

#include <cstdint>
#include <ricochet/storage/flow_state.hpp>
#include <ricochet/storage/population_window.hpp>

namespace ricochet::detail {

/// What streamed out of one end of a row is in the padding there; it enters at the other end. Rows are joined
/// by the storage or the halo, and a caller joins its own arrays both ways.
template <precision T>
void join_columns(const flow_state<T>& flow, tile part, std::int64_t time) {
    const int nx = flow.layout.size.nx;
    const auto drop = static_cast<T>(flow.layout.density_drop.x);
    const T axis = flow.fluid.weight(1) * drop;
    const T diagonal = flow.fluid.weight(5) * drop;
    for (int j = part.rows.begin; j < part.rows.end && flow.layout.periodic_x && part.columns.begin == 0;
         ++j) {
        const auto f = flow.values.row(j, time);
        f[1][0] = f[1][nx] + axis;
        f[5][0] = f[5][nx] + diagonal;
        f[8][0] = f[8][nx] + diagonal;
        f[3][nx - 1] = f[3][-1] - axis;
        f[6][nx - 1] = f[6][-1] - diagonal;
        f[7][nx - 1] = f[7][-1] - diagonal;
    }
}

/// Adds what a pressure drop along `axis` gives the populations of a tile that have come across the seam.
template <precision T>
void add_drop(const flow_domain<T>& flow, const population_window<T>& next, tile part, offset axis) {
    const range lines = axis.x != 0 ? part.columns : part.rows;
    for (int line = lines.begin; line < lines.end && dot(axis, flow.layout.density_drop) != 0; ++line) {
        const tile nodes =
            axis.x != 0 ? tile{{line, line + 1}, part.rows} : tile{part.columns, {line, line + 1}};
        for (int e = 0; e < d2q9::size; ++e) {
            const double drho =
                flow.layout.density_jump(line * axis, (line - dot(axis, d2q9::velocities[e])) * axis);
            const auto jump = static_cast<T>(drho * flow.fluid.weights[e]);
            for (int j = nodes.rows.begin; j < nodes.rows.end && drho != 0; ++j) {
                for (int i = nodes.columns.begin; i < nodes.columns.end; ++i) {
                    next.set({i, j}, e, next.get({i, j}, e) + jump);
                }
            }
        }
    }
}

}  // namespace ricochet::detail
