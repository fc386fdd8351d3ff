#pragma once

#include <algorithm>
#include <numbers>
#include <ricochet/engine/engine.hpp>
#include <vector>

namespace ricochet::detail {

/// About the steps that the mode lasts which walls damp most slowly; 1 if there are no walls.
template <precision T>
double longest_lifetime(const engine<T>& flow) {
    const boundary_rules<T>& rules = flow.walls().rules();
    const auto is_wall = [](const rule_traits& rule) { return rule.kind == boundary_kind::wall; };
    const auto is_walled = [&](side which) {
        const std::vector<side_rule<T>>& stretches = rules.sides.of(which);
        return !stretches.empty() &&
               std::all_of(stretches.begin(), stretches.end(),
                           [&](const side_rule<T>& each) { return is_wall(each.rule); });
    };
    const grid size = flow.layout().size;
    double width = 2.0 * std::max(size.nx, size.ny);
    for (const side which : {side::bottom, side::left}) {
        if (is_walled(which) && is_walled(facing(which))) {
            width = std::min<double>(width, side_frame{which, size}.depth());
        }
    }
    const double viscosity = std::min(flow.fluid().viscosity_at(0), flow.fluid().viscosity_at(1e-3));
    return rules.any(is_wall) ? width * width / (std::numbers::pi * std::numbers::pi * viscosity) : 1;
}

}  // namespace ricochet::detail
