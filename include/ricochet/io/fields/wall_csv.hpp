#pragma once

#include <optional>
#include <ricochet/io/fields/csv.hpp>
#include <ricochet/measure/wall_samples.hpp>
#include <string>
#include <vector>

namespace ricochet {

/// Writes a line of names and then a line a sample, in lattice units unless others are given. On several
/// ranks, all of them make the call.
template <collision_policy Fluid>
void write_wall_csv(const detail::file_path& path, const stepper<Fluid>& flow,
                    const std::vector<wall_sample>& samples, const std::optional<units>& scales = {}) {
    const double length = scales ? scales->to_physical(quantity::length, 1) : 1;
    const double stress = scales ? scales->to_physical(quantity::pressure, 1) : 1;
    std::string lines = "x,y,normal_x,normal_y,pressure,shear_stress\n";
    for (const wall_sample& each : samples) {
        detail::append_records(lines,
                               {length * each.position.x, length * each.position.y, each.normal.x,
                                each.normal.y, stress * each.pressure, stress * each.shear_stress},
                               6);
    }
    detail::partition& ranks = detail::engine_of(flow).ranks();
    detail::replace_together(path.str(), ranks, false, [&](detail::shared_file& file) {
        if (ranks.rank() == 0) {
            detail::write_at(file, 0, lines);
        }
    });
}

}  // namespace ricochet
