#pragma once

#include <ricochet/analysis/measure.hpp>
#include <ricochet/analysis/steady.hpp>
#include <ricochet/geometry/percolation.hpp>

namespace ricochet {
namespace detail {

/// The body force plus the mean fall of pressure in a cell, from periodic drops and pressure sides.
template <collision_policy Fluid>
vec2 driving_gradient(const engine<Fluid>& machine) {
    const scene<Fluid>& world = machine.world();
    vec2 drop = world.fluid.parameters().sound_speed_squared() * world.where.density_drop;
    bool uniform = world.force.is_uniform() && !machine.walls().any_rule([](const erased_rule<Fluid>& rule) {
        return !rule.data.is_at_rest();
    });
    for (const auto& each : machine.walls().sides()) {
        const datum<double>& pressure = each->rule().data.pressure;
        uniform = uniform && pressure.is_constant();
        drop = drop + (uniform ? pressure.at({}, 0) : 0) * each->frame().to_grid(vec2{0, 1});
    }
    const vec2 gradient = convert<double>(world.force.uniform()) +
                          vec2{drop.x / world.where.size.nx, drop.y / world.where.size.ny};
    if (!uniform || gradient == vec2{}) {
        reject(
            {"permeability needs walls at rest and a flow driven by a constant body force or pressure "
             "difference"});
    }
    return gradient;
}

}  // namespace detail

/// Solves for the steady flow and returns viscosity U / G in cells squared, where G drives the flow
/// and U is the mean velocity along it. With no open path it returns 0 at once; on several ranks,
/// where none sees the whole geometry, it solves all the same and gets 0 to the solver's tolerance.
template <collision_policy Fluid>
double permeability(stepper<Fluid>& flow, const steady_options& options = {}) {
    const detail::engine<Fluid>& engine = detail::engine_of(flow);
    const vec2 gradient = detail::driving_gradient(engine);
    const auto open = [&](double drive, offset axis) {
        return drive != 0 && detail::has_open_path(engine.world().where, engine.world().solids, axis);
    };
    if (engine.ranks().size() == 1 && !open(gradient.x, {1, 0}) && !open(gradient.y, {0, 1})) {
        return 0;
    }
    solve_steady(flow, options);
    return flow.fluid().parameters().viscosity() * dot(averages_of(flow).velocity, gradient) /
           dot(gradient, gradient);
}

}  // namespace ricochet
