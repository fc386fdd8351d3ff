#pragma once

// The collision and the boundaries on someone else's arrays, with no stepper. A step is `relax`, then
// the caller's own streaming into a second array, then `apply_sides` and `incoming` for what is missing.

#include <array>
#include <cstdint>
#include <ricochet/engine/array_engine.hpp>
#include <ricochet/stepper/own_relax.hpp>
#include <ricochet/stepper/problem_builder.hpp>
#include <utility>

namespace ricochet {

/// What a step on one's own arrays needs besides the populations.
struct step_context {
    std::int64_t time = 0;  ///< of the relaxed populations
    vec2 force{};           ///< the body force that `relax` was given
};

/// A link that enters the fluid node (i, j) from a solid.
struct cut_link {
    int i = 0;
    int j = 0;
    offset e{};             ///< the velocity of the missing population
    double fraction = 0.5;  ///< the surface is at the node less fraction e
};

/// Writes into `next` the populations that enter through `left_right(...)`, `bottom_top(...)` or both,
/// corners included. A pair that is left out is periodic, and is for the caller to stream.
template <collision_policy Fluid, detail::pair_of_sides... Pairs>
void apply_sides(const Fluid& fluid, const population_view<typename Fluid::real>& relaxed,
                 const population_view<typename Fluid::real>& next, const step_context& now,
                 const Pairs&... pairs) {
    if (relaxed.layout().size != next.layout().size || &relaxed(0, 0, 0) == &next(0, 0, 0)) {
        detail::reject(
            {"apply_sides needs two different arrays of the same size: the relaxed populations and the "
             "next"});
    }
    const grid size = next.layout().size;
    detail::problem_builder<Fluid> builder{size, fluid};
    builder.parts.force = now.force;
    const auto add_side = [&]<detail::side_conditions Given>(side which, const Given& given) {
        static_assert(!detail::is_split_side<Given>, "stretches need a stepper or a boundary_set");
        static_assert(!std::same_as<Given, decltype(quiet_outflow())>,
                      "quiet_outflow() remembers earlier steps, so it needs a stepper or a boundary_set");
        detail::explain_single_step<decltype(detail::as_condition(given).rule)>();
        if (!builder.parts.rules.sides.is_periodic(which)) {
            detail::reject({"apply_sides was given the same pair of sides twice"});
        }
        builder.add_untried(which, given, detail::side_frame{which, size}.length());
    };
    const auto add = [&]<detail::pair_of_sides Pair>(const Pair& pair) {
        add_side(Pair::first_side, pair.first);
        add_side(detail::facing(Pair::first_side), pair.second);
    };
    (add(pairs), ...);
    detail::array_engine<typename Fluid::real>{builder.parts, {{0, size.nx}, {0, size.ny}}}.apply(
        relaxed, next, now.time);
}

/// What a wall, bare or `moving`, sends along one link of one's own geometry, in the form of the arrays.
/// The nodes that the rule reads must be fluid; past an edge of the grid it reads their periodic images.
template <collision_policy Fluid, boundary_condition Wall, precision T = typename Fluid::real>
T incoming(const Fluid& fluid, const population_view<typename Fluid::real>& relaxed, const step_context& now,
           const Wall& wall, const cut_link& cut) {
    const grid size = relaxed.layout().size;
    const offset node{static_cast<int>(detail::require_count("i", cut.i, 0, size.nx - 1)),
                      static_cast<int>(detail::require_count("j", cut.j, 0, size.ny - 1))};
    const int direction = d2q9::direction_of(cut.e);
    if (direction < 1 || !(cut.fraction >= 0 && cut.fraction <= 1)) {
        detail::reject({"a link needs a lattice velocity and a fraction in [0, 1], not (", cut.e.x, ", ",
                        cut.e.y, ") and ", cut.fraction});
    }
    const auto given = detail::as_condition(wall);
    static_assert(wall_policy<decltype(given.rule)>, "only a wall can stand on a single link");
    detail::explain_curved_wall<decltype(given.rule)>();
    detail::explain_single_step<decltype(given.rule)>();
    const vec2 crossing = position_of(cut.i, cut.j) - cut.fraction * detail::convert<double>(cut.e);
    const auto at_walls = detail::wall_fluid_of(fluid);
    const populations<T> at_rest = detail::values_at_rest<T>(
        relaxed.layout(), detail::for_directions([&](int e) { return at_walls.weight(e); }));
    const auto data = [&](int /*crossed*/, double tau) {
        return detail::convert<T>(detail::finite_value(given.data.momentum, {"the momentum of ", "a wall"},
                                                       crossing, static_cast<double>(now.time) + tau));
    };
    constexpr int reach = detail::reach_of<decltype(given.rule)>();
    detail::link_inputs<T> inputs{data};
    inputs.geometry = {direction, static_cast<T>(cut.fraction), detail::convert<T>(now.force)};
    std::array<populations<T>, detail::link_inputs<T>::places> nodes;  // NOLINT(*-member-init)
    const auto gather = [&](offset apart) {
        const offset at{detail::wrap(node.x + apart.x, size.nx), detail::wrap(node.y + apart.y, size.ny)};
        return &(nodes[inputs.place_of(apart)] =
                     detail::for_directions([&](int e) { return relaxed(at.x, at.y, e) - at_rest[e]; }));
    };
    // Most rules read only along the link.
    for (int k = 0; k <= reach; ++k) {
        inputs.set_node(k * cut.e, gather(k * cut.e));
    }
    const auto rule = detail::prepare(given.rule, fluid.parameters());
    T value = detail::incoming_of(at_walls, rule, inputs);
    if (std::exchange(inputs.missing, {}) != offset{}) {
        inputs.set_nodes(reach, gather);
        value = detail::incoming_of(at_walls, rule, inputs);
    }
    detail::require_within_reach("a link", reach, inputs.missing);
    return value + at_rest[direction];
}

}  // namespace ricochet
