#pragma once

// The collision and the boundaries on someone else's arrays, with no stepper. A step is `relax`, then
// the caller's own streaming into a second array, then `apply_sides` and `incoming` for what is missing.

#include <cstdint>
#include <ricochet/links/callable_source.hpp>
#include <ricochet/links/past_ends.hpp>
#include <ricochet/links/side_flux.hpp>
#include <ricochet/stepper/own_relax.hpp>
#include <ricochet/stepper/parts.hpp>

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

namespace detail {

template <collision_policy Fluid, precision T>
T value_at_rest(const Fluid& fluid, const population_view<T>& f, int direction) {
    return f.layout().deviations ? 0 : fluid.weight(direction);
}

template <collision_policy Fluid, precision T>
populations<T> deviations(const Fluid& fluid, const population_view<T>& f, offset node) {
    return for_directions([&](int e) { return f(node.x, node.y, e) - value_at_rest(fluid, f, e); });
}

template <collision_policy Fluid, precision T>
void apply_side(const Fluid& fluid, const side_rules<T>& rules, const side_frame& frame,
                const population_view<T>& relaxed, const population_view<T>& next, const step_context& now) {
    const erased_rule<T>& rule = rules.at(frame, 0).rule;
    const bool joined = rules.is_periodic(frame.neighbour(false));
    require_room(frame, rule.reach, joined);
    for (int s = 0; s < frame.length(); ++s) {
        const auto nodes = [&](offset from_node) {
            require_in_reach(frame, rule.reach, from_node);
            const auto inside = [&](int at) {
                const populations<T> f = deviations(fluid, relaxed, frame.node(at, from_node.y));
                return for_directions([&](int k) { return f[frame.direction(k)]; });
            };
            const int target = s + frame.sense() * from_node.x;
            if (joined || range{0, frame.length()}.contains(target)) {
                return inside(wrap(target, frame.length()));
            }
            if (!sees_images(rules, rule, frame, target >= 0)) {
                return extrapolated_node(frame, target, inside);
            }
            const double slope = frame.to_frame(now.force).x / fluid.parameters().sound_speed_squared();
            return mirrored_node(frame, target, inside,
                                 for_directions([&](int e) { return fluid.weight(e); }),
                                 static_cast<T>(slope));
        };
        for (const int direction : entering) {
            const link_owner owner = rules.owner(frame, s, direction);
            if (owner == link_owner::neighbour) {
                continue;
            }
            const callable_source source{
                T{}, nodes,
                [&](int crossed, double tau) {
                    return convert<T>(side_datum(rule, fluid.parameters(), frame, frame.crossing(s, crossed),
                                                 static_cast<double>(now.time) + tau));
                },
                direction};
            const link_facts<T> facts{.direction = direction,
                                      .force = convert<T>(frame.to_frame(now.force)),
                                      .place = rules.place_of(frame, s, direction, [](int) { return true; })};
            T value = between_mirrors(rule, owner) ? source.f({})[d2q9::opposite[direction]]
                                                   : rule.incoming(source, facts);
            if (owner != link_owner::side) {
                value +=
                    static_cast<T>(corner_push(rule, rules.across_corner(frame, s, direction)->rule, frame, s,
                                               direction, static_cast<double>(now.time) + 0.5));
            }
            T& slot = next(frame.node(s, 0).x, frame.node(s, 0).y, frame.direction(direction));
            slot = with_share(owner, frame, slot, value + value_at_rest(fluid, next, direction));
        }
    }
}

}  // namespace detail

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
    const auto at_walls = detail::wall_fluid_of(fluid);
    detail::side_rules<typename Fluid::real> rules;
    const auto add_side = [&]<detail::side_conditions Given>(side which, const Given& given) {
        static_assert(!detail::is_split_side<Given>, "stretches need a stepper or a boundary_set");
        static_assert(!std::same_as<Given, decltype(quiet_outflow())>,
                      "quiet_outflow() remembers earlier steps, so it needs a stepper or a boundary_set");
        if (!rules.is_periodic(which)) {
            detail::reject({"apply_sides was given the same pair of sides twice"});
        }
        rules.add(which, detail::erase(at_walls, detail::as_condition(given)), {},
                  detail::side_frame{which, next.layout().size}.length());
    };
    const auto add = [&]<detail::pair_of_sides Pair>(const Pair& pair) {
        add_side(Pair::first_side, pair.first);
        add_side(detail::facing(Pair::first_side), pair.second);
    };
    (add(pairs), ...);
    for (const side which : detail::all_sides) {
        if (!rules.is_periodic(which)) {
            detail::apply_side(at_walls, rules, {which, next.layout().size}, relaxed, next, now);
        }
    }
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
    const vec2 crossing = position_of(cut.i, cut.j) - cut.fraction * detail::convert<double>(cut.e);
    const auto at_walls = detail::wall_fluid_of(fluid);
    const detail::callable_source source{
        T{},
        [&](offset from_node) {
            detail::require_within_reach("a link", detail::reach_of<decltype(given.rule)>(), from_node);
            return detail::deviations(
                at_walls, relaxed,
                {detail::wrap(node.x + from_node.x, size.nx), detail::wrap(node.y + from_node.y, size.ny)});
        },
        [&](int /*crossed*/, double tau) {
            return detail::convert<T>(detail::finite_value(given.data.momentum,
                                                           {"the momentum of ", "a wall"}, crossing,
                                                           static_cast<double>(now.time) + tau));
        },
        direction};
    const detail::link<detail::wall_fluid<Fluid>> view{
        at_walls, source, {direction, static_cast<T>(cut.fraction), detail::convert<T>(now.force)}};
    return static_cast<T>(detail::prepare(given.rule, fluid.parameters()).incoming(view)) +
           detail::value_at_rest(at_walls, relaxed, direction);
}

}  // namespace ricochet
