#pragma once

// Loads, fluxes and averages. On several ranks, all of them make each call and all get the answer.

#include <array>
#include <concepts>
#include <optional>
#include <ricochet/measure/load_meter.hpp>
#include <ricochet/stepper/boundary_set.hpp>

namespace ricochet {
namespace detail {

/// A `stepper` or a `boundary_set`.
template <class Flow>
concept with_boundaries = requires(const Flow& flow) {
    { flow.fallbacks() } -> std::same_as<fallback_counts>;
};

template <any_engine Flow>
void require_not_periodic(const Flow& flow, side which) {
    if (flow.walls().rules().sides.is_periodic(which)) {
        reject({side_frame{which, flow.layout().size}.name(),
                " is periodic, so there is nothing to measure on it"});
    }
}

/// The numbers of a side's boundaries: of all its stretches, or of one.
template <any_engine Flow>
range boundaries_on(const Flow& flow, side which, std::optional<int> stretch = {}) {
    require_not_periodic(flow, which);
    const auto count = static_cast<int>(flow.walls().rules().sides.of(which).size());
    if (stretch && !range{0, count}.contains(*stretch)) {
        reject({"there is no stretch number ", *stretch, ": ", side_frame{which, flow.layout().size}.name(),
                " has ", count, ", numbered from 0"});
    }
    return {boundary_number(which, stretch.value_or(0)),
            boundary_number(which, stretch ? *stretch + 1 : count)};
}

template <with_boundaries Flow>
surface_load load_on_boundaries(const Flow& flow, range boundaries, vec2 about) {
    auto& engine = access::engine_of(flow);
    surface_load sum = load_on_boundary(engine, access::findings_of(flow), boundaries.begin, about);
    for (int boundary = boundaries.begin + 1; boundary < boundaries.end; ++boundary) {
        const surface_load each = load_on_boundary(engine, access::findings_of(flow), boundary, about);
        sum = {sum.force + each.force, sum.torque + each.torque};
    }
    return sum;
}

template <any_engine Flow>
double flux_through_boundaries(Flow& flow, range boundaries) {
    std::array<double, 1> sum{};
    flow.ranks().together([&] {
        measure_links(flow, true, [&](const link_exchange& each) {
            sum[0] += boundaries.contains(each.boundary) ? each.gain() - each.passed_on : 0;
            sum[0] += boundaries.contains(each.next_boundary) ? each.passed_on : 0;
        });
    });
    flow.ranks().sum(sum);
    return sum[0];
}

template <any_engine Flow>
range boundary_of_obstacle(const Flow& flow, int number) {
    const auto count = std::ssize(flow.walls().rules().obstacles);
    if (number < 0 || number >= count) {
        reject({"there is no obstacle number ", number, ": the stepper has ", count, ", numbered from 0"});
    }
    return {first_obstacle + number, first_obstacle + number + 1};
}

}  // namespace detail

// Each of these is of a stepper's coming step, or of the last one of a `boundary_set`. Those of a grid's
// blocks add up to the whole.

/// The load on a side, with its torque about a point.
template <collision_policy Fluid>
surface_load load_on_side(const stepper<Fluid>& flow, side which, vec2 about = {}) {
    return detail::load_on_boundaries(flow, detail::boundaries_on(detail::engine_of(flow), which), about);
}

template <precision T>
surface_load load_on_side(const boundary_set<T>& walls, side which, vec2 about = {}) {
    return detail::load_on_boundaries(walls, detail::boundaries_on(detail::access::engine_of(walls), which),
                                      about);
}

/// The same on one of its `stretches`, which are numbered from 0.
template <detail::with_boundaries Flow>
surface_load load_on_stretch(const Flow& flow, side which, int number, vec2 about = {}) {
    return detail::load_on_boundaries(
        flow, detail::boundaries_on(detail::access::engine_of(flow), which, number), about);
}

/// The load on an obstacle, with its torque about a point. A body that a seam cuts counts as a whole,
/// where most of it was given.
template <collision_policy Fluid>
surface_load load_on_obstacle(const stepper<Fluid>& flow, int number, vec2 about = {}) {
    return detail::load_on_boundaries(flow, detail::boundary_of_obstacle(detail::engine_of(flow), number),
                                      about);
}

template <precision T>
surface_load load_on_obstacle(const boundary_set<T>& walls, int number, vec2 about = {}) {
    return detail::load_on_boundaries(
        walls, detail::boundary_of_obstacle(detail::access::engine_of(walls), number), about);
}

/// The mass that enters the fluid through a side in a step. It is negative where fluid leaves.
template <detail::with_boundaries Flow>
double flux_through_side(const Flow& flow, side which) {
    auto& engine = detail::access::engine_of(flow);
    return detail::flux_through_boundaries(engine, detail::boundaries_on(engine, which));
}

template <detail::with_boundaries Flow>
double flux_through_stretch(const Flow& flow, side which, int number) {
    auto& engine = detail::access::engine_of(flow);
    return detail::flux_through_boundaries(engine, detail::boundaries_on(engine, which, number));
}

struct flow_averages {
    double porosity = 0;  ///< the share of the nodes that are fluid
    double density = 0;   ///< over the fluid nodes

    /// Over all nodes, solid ones counting as 0. That sum is of second order, so at walls of a higher order
    /// it is completed to an integral.
    vec2 velocity{};
};

template <collision_policy Fluid>
flow_averages averages_of(const stepper<Fluid>& flow) {
    auto& engine = detail::engine_of(flow);
    std::array<double, 4> sums{};
    engine.ranks().together([&] {
        for (int j = flow.first_row(); j < flow.end_row(); ++j) {
            for (int i = 0; i < flow.size().nx; ++i) {
                const node_state node = flow.at(i, j);
                sums = {sums[0] + (flow.is_solid(i, j) ? 0 : 1), sums[1] + (node.density - 1),
                        sums[2] + node.velocity.x, sums[3] + node.velocity.y};
            }
        }
        if (engine.walls().rules().any([](const detail::rule_traits& rule) { return rule.completes_flux; })) {
            detail::measure_links(engine, true, [&](const detail::link_exchange& each) {
                sums[2] += each.missed_momentum.x;
                sums[3] += each.missed_momentum.y;
            });
        }
    });
    engine.ranks().sum(sums);
    const double nodes = 1.0 * flow.size().nx * flow.size().ny;
    return {sums[0] / nodes, 1 + sums[1] / std::max(sums[0], 1.0), {sums[2] / nodes, sums[3] / nodes}};
}

}  // namespace ricochet
