#pragma once

// The permeability of a flow that the caller has set up.

#include <algorithm>
#include <ricochet/measure/loads.hpp>
#include <ricochet/steady/steady.hpp>
#include <span>
#include <string>

namespace ricochet {
namespace detail {

/// The body force plus the mean fall of pressure in a cell, from periodic drops and pressure sides.
template <precision T>
vec2 driving_gradient(const engine<T>& flow) {
    const domain& layout = flow.layout();
    vec2 drop = flow.fluid().parameters.sound_speed_squared() * layout.density_drop;
    bool uniform = flow.force().is_uniform() &&
                   !flow.walls().rules().any([](const rule_traits& rule) { return !rule.data.is_at_rest(); });
    for (const auto& each : flow.walls().sides()) {
        if (!each->is_whole_side() && each->rule.kind == boundary_kind::pressure) {
            reject({"permeability needs a pressure on all of a side, and ", each->name(), " has its own"});
        }
        const datum<double>& pressure = each->rule.data.pressure;
        uniform = uniform && pressure.is_constant();
        drop = drop + (uniform ? pressure.at({}, 0) : 0) * each->frame().to_grid(vec2{0, 1});
    }
    const vec2 gradient =
        convert<double>(flow.force().uniform()) + vec2{drop.x / layout.size.nx, drop.y / layout.size.ny};
    if (!uniform || gradient == vec2{}) {
        reject(
            {"permeability needs walls at rest and a flow driven by a constant body force or pressure "
             "difference"});
    }
    return gradient;
}

/// Why the permeability of a flow depends on its viscosity; empty if it does not.
template <precision T>
std::string permeability_warning(const engine<T>& flow) {
    const fluid_parameters& p = flow.fluid().parameters;
    const double magic = p.sigma4 * p.sigma7;
    const auto is_sigma4 = [&](double sigma) { return std::abs(sigma - p.sigma4) < 1e-9 * p.sigma4; };
    if (!flow.fluid().is_mrt || !is_sigma4(p.sigma3) || !is_sigma4(p.sigma8) || magic < 0.08 || magic > 0.5) {
        return "with these rates the permeability depends on the viscosity, by 10 % and more in narrow "
               "pores: "
               "use mrt with fluid_parameters::trt(viscosity)";
    }
    // With walls of third order it does so only by an error of that order, unless links step down further.
    const fallback_counts fallen = flow.fallbacks();
    const auto depends = [&](const rule_traits& rule) {
        return rule.kind == boundary_kind::wall && !rule.ignores_viscosity &&
               !(rule.completes_flux && fallen.linear + fallen.classical == 0);
    };
    if (flow.walls().rules().any(depends)) {
        return "with these walls the permeability depends on the viscosity: use classical_bounce_back or "
               "centred_interpolation";
    }
    return {};
}

/// In a slit between walls that do not complete the flux, the sum over nodes gives a permeability that is too
/// high by 2/3 (sigma4 sigma7 - 1/8) times the porosity. Empty if that is under 2 %.
template <precision T>
std::string narrow_pore_warning(const engine<T>& flow, double porosity, double permeability) {
    const fluid_parameters& p = flow.fluid().parameters;
    const double bias = 2.0 / 3 * (p.sigma4 * p.sigma7 - 0.125) * porosity / permeability;
    const bool sums_nodes = flow.walls().rules().any(
        [](const rule_traits& rule) { return rule.kind == boundary_kind::wall && !rule.completes_flux; });
    if (!(sums_nodes || flow.fallbacks().classical > 0) || std::abs(bias) < 0.02) {
        return {};
    }
    return text({"the pores are so narrow that with these rates the sum over nodes may be off by ",
                 rounded(100 * bias), " %: use fluid_parameters::trt(viscosity, 1.0 / 8), or a finer grid"});
}

}  // namespace detail

/// Solves for the steady flow and returns viscosity U / G in cells squared, where G drives the flow
/// and U is the mean velocity along it. With no open path it returns 0 at once. If the result depends
/// on the viscosity, `flow.warnings()` says so.
template <collision_policy Fluid>
double permeability(stepper<Fluid>& flow, const steady_options& options = {}) {
    auto& engine = detail::engine_of(flow);
    const vec2 gradient = detail::driving_gradient(engine);
    const std::span<const detail::fluid_region> regions = engine.mass().regions().all();
    if (std::none_of(regions.begin(), regions.end(), [&](const detail::fluid_region& each) {
            return (gradient.x != 0 && each.spans_x()) || (gradient.y != 0 && each.spans_y());
        })) {
        return 0;
    }
    std::string& warning = detail::access::findings_of(flow).of_setup;
    warning = detail::permeability_warning(engine);
    solve_steady(flow, options);
    const flow_averages mean = averages_of(flow);
    const double found =
        flow.fluid().parameters().viscosity() * dot(mean.velocity, gradient) / dot(gradient, gradient);
    warning = warning.empty() ? detail::narrow_pore_warning(engine, mean.porosity, found) : warning;
    return found;
}

}  // namespace ricochet
