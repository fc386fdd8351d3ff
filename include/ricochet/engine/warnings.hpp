#pragma once

// What may make a flow's results wrong although it is no error. All ranks make these calls together.

#include <algorithm>
#include <array>
#include <cmath>
#include <ricochet/engine/sound_warnings.hpp>
#include <ricochet/engine/wall_warnings.hpp>
#include <string>
#include <vector>

namespace ricochet::detail {

template <precision T>
void warn_of_obstacles(const engine<T>& flow, std::vector<std::string>& warnings) {
    std::vector<double> links(flow.walls().rules().obstacles.size());
    for (const link_record<T>& each : flow.walls().obstacle_links()) {
        ++links[each.obstacle()];
    }
    flow.ranks().sum(links);
    if (const auto first = std::find(links.begin(), links.end(), 0); first != links.end()) {
        const auto others = std::count(first, links.end(), 0) - 1;
        warnings.push_back(
            text({"obstacle ", first - links.begin(),
                  " touches no fluid, so it has no effect: it lies outside the grid, within another "
                  "obstacle or between the links",
                  others > 0 ? text({"; so do ", others, " more"}) : ""}));
    }
    const fallback_counts fallen = flow.fallbacks();
    if (const std::int64_t count = fallen.parabolic + fallen.linear + fallen.classical; count > 0) {
        warnings.push_back(
            text({count, count == 1 ? " link" : " links",
                  " fell back to a cruder rule for lack of a node, as in a narrow gap or a corner",
                  count == fallen.classical
                      ? ""
                      : text({": ", fallen.parabolic, " to a parabolic one, ", fallen.linear,
                              " to a linear one and ", fallen.classical, " to bounce back"})}));
    }
}

/// Returns the highest speed.
template <precision T>
double warn_of_speed(const engine<T>& flow, std::vector<std::string>& warnings) {
    std::vector<double> fastest{0};
    flow.ranks().together([&] {
        for (int j = flow.layout().owned.begin; j < flow.layout().owned.end; ++j) {
            for (int i = 0; i < flow.layout().size.nx; ++i) {
                const vec2 u = flow.state({i, j}).velocity;
                fastest[0] = std::max(fastest[0], is_finite(u) ? std::hypot(u.x, u.y) : divergence_limit);
            }
        }
    });
    fastest = flow.ranks().gathered(fastest);
    const double speed = *std::max_element(fastest.begin(), fastest.end());
    if (speed >= divergence_limit) {
        warnings.emplace_back("the flow has diverged");
        return 0;
    }
    if (!flow.fluid().has_inertia()) {
        return speed;
    }
    if (const double mach = speed / std::sqrt(flow.fluid().parameters.sound_speed_squared());
        mach > safe_mach_number) {
        warnings.push_back(text({"the Mach number is ", rounded(mach), ", above ", safe_mach_number,
                                 ", so compressibility matters: lower the speeds and the viscosity alike"}));
    }
    if (const double reynolds = speed / flow.fluid().viscosity_at(speed); reynolds > safe_cell_reynolds) {
        warnings.push_back(
            text({"the cell Reynolds number, speed / viscosity, is ", rounded(reynolds), ", above ",
                  safe_cell_reynolds, ", so thin layers may not be resolved: check on a finer grid"}));
    }
    return speed;
}

template <precision T>
void warn_of_side(const engine<T>& flow, const side_links<T>& links, double speed,
                  std::vector<std::string>& warnings) {
    const rule_traits& rule = links.rule;
    const std::string name = links.name();
    if (!links.is_whole_side()) {
        std::array<double, 1> wetted{};
        links.for_wetted([&](int) { ++wetted[0]; });
        flow.ranks().sum(wetted);
        if (wetted[0] == 0 && (rule.kind == boundary_kind::pressure || !rule.data.is_at_rest())) {
            warnings.push_back(text({name, " touches no fluid, so it has no effect: an obstacle covers it"}));
        }
    }
    if (rule.data.is_quiet && !rule.data.is_steady()) {
        warnings.push_back(text({"the pressure on ", name,
                                 " depends on time, but a quiet side holds only its "
                                 "slow mean: drive a flow with pressure()"}));
    }
    if (rule.ignores_shear && flow.fluid().has_inertia()) {
        warnings.push_back(text({"plain anti_bounce_back on ", name,
                                 " is some percent off in a sheared flow, and "
                                 "more with inertia: the default rule of pressure() is not"}));
    }
    std::array<double, 1> sucks{};
    flow.ranks().together([&] {
        const double suction =
            flow.fluid().has_inertia() ? strongest_suction(flow.walls(), links, flow.time()) : 0;
        sucks[0] = suction > safe_suction_reynolds * flow.fluid().viscosity_at(suction) ? 1 : 0;
    });
    flow.ranks().sum(sucks);
    if (sucks[0] > 0) {
        warnings.push_back(text({"fluid is drawn out through ", name,
                                 " faster than twice the viscosity, so the flow "
                                 "next to it may swing from node to node: draw it out with pressure()"}));
    }
    if (rule.stands_inflow) {
        return;
    }
    std::array<double, 1> entering_nodes{};
    for (int s = links.owned().begin; s < links.owned().end; ++s) {
        entering_nodes[0] +=
            dot(links.frame().normal(), flow.state(links.frame().node(s, 0)).velocity) > 0.05 * speed ? 1 : 0;
    }
    flow.ranks().sum(entering_nodes);
    if (entering_nodes[0] > 0 && speed > 0) {
        warnings.push_back(text({"fluid enters through the outflow on ", name,
                                 ", which is not made for that: use "
                                 "quiet_outflow()"}));
    }
}

template <precision T>
RICOCHET_COLD std::vector<std::string> warnings_of(engine<T>& flow) {
    std::vector<std::string> warnings;
    warn_of_obstacles(flow, warnings);
    const double speed = warn_of_speed(flow, warnings);
    for (const auto& each : flow.walls().sides()) {
        warn_of_side(flow, *each, speed, warnings);
    }
    wall_warnings<T>{flow, warnings}.add_all(speed > 0);
    if (flow.fluid().has_inertia() && !flow.has_steady_data()) {
        warn_of_swinging_pressure(flow, warnings);
        for (const auto& each : flow.walls().sides()) {
            if (each->rule.data.is_inlet && !each->rule.data.is_steady()) {
                warn_of_pulsing_inlet(flow, *each, speed, warnings);
            }
        }
    }
    if (speed > 0) {
        warn_of_unsettled_sides(flow, speed, warnings);
    }
    if (const double flux = flow.doubtful_inflow(); flux != 0) {
        warnings.push_back(text({"the walls push a small net flux of ", rounded(flux),
                                 " into a closed region, and holding the mass takes it away"}));
    }
    return warnings;
}

#ifdef RICOCHET_COMPILED
extern template std::vector<std::string> warnings_of(engine<float>&);
extern template std::vector<std::string> warnings_of(engine<double>&);
#endif

}  // namespace ricochet::detail
