#pragma once

#include <cstddef>
#include <ricochet/stepper/stepper.hpp>
#include <vector>

namespace ricochet {
namespace detail {

/// Holding the mass changes a velocity only where that is j / rho, and then only by its share of the force.
template <precision T>
std::vector<vec2> velocities_in(const engine<T>& flow) {
    const range rows = flow.layout().owned;
    const int nx = flow.layout().size.nx;
    const fluid_regions& regions = flow.mass().regions();
    std::vector<vec2> all(static_cast<std::size_t>(nx) * rows.size());
    const bool is_stored = flow.has_stored_flow();
    const bool is_compressible = flow.fluid().is_compressible();
    if (is_stored && is_compressible) {
        flow.mass().prepare_reading(flow.time());
    }
    for_rows(rows, is_stored ? flow.threads() : 1, [&](int j) {
        vec2* const to = &all[static_cast<std::size_t>(j - rows.begin) * nx];
        const auto f = flow.values().row(j, flow.time());
        for (std::size_t run = regions.first_run(j); run < regions.first_run(j + 1); ++run) {
            const range columns = regions.columns_of(run);
            if (!is_stored) {
                for (int i = columns.begin; i < columns.end; ++i) {
                    to[i] = flow.state({i, j}).velocity;
                }
                continue;
            }
            const mass_correction by =
                is_compressible ? flow.mass().reading_correction(regions.region_of(run)) : mass_correction{};
            for (int i = columns.begin; i < columns.end; ++i) {
                const double rising = double{f[5][i]} - f[7][i];
                const double falling = double{f[8][i]} - f[6][i];
                const vec2 stored{(double{f[1][i]} - f[3][i]) + (rising + falling),
                                  (double{f[2][i]} - f[4][i]) + (rising - falling)};
                to[i] = by.scale * stored + 0.5 * convert<double>(flow.force().at({i, j}, flow.time()));
            }
            for (int i = columns.begin; i < columns.end && is_compressible; ++i) {
                const double drho = sum_of(for_directions([&](int e) { return double{f[e][i]}; }));
                to[i] = velocity_of<compressible>(to[i],
                                                  by.scale * drho + by.shift * sum_of(flow.fluid().weights));
            }
        }
    });
    return all;
}

}  // namespace detail

/// The velocity of every node, with that of node (i, j) at (j - first_row()) * nx + i. It is 0 in a solid.
/// This is many times faster than calling `at` for each.
template <collision_policy Fluid>
std::vector<vec2> velocities_of(const stepper<Fluid>& flow) {
    return detail::velocities_in(detail::engine_of(flow));
}

}  // namespace ricochet
