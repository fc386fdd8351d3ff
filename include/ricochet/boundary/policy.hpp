#pragma once

#include <concepts>
#include <ricochet/boundary/link.hpp>
#include <ricochet/core/errors.hpp>
#include <utility>

namespace ricochet {

/// What a policy imposes. It decides which data the policy takes and which side owns a corner.
enum class boundary_kind { wall, pressure, slip };

/// What a policy may say of its formula, through `boundary_traits traits() const`. A type that derives from a
/// policy keeps them unless it has an `incoming` of its own.
struct boundary_traits {
    /// It is linear in f*_-e, f*_e and their equilibria at the nodes along its link, and in the equilibrium
    /// of j(x + e) - j(x). On an obstacle its weights are then worked out once.
    bool is_linear = false;

    /// Its links give the fluid no mass but what the wall's own momentum pushes in.
    bool keeps_mass = false;

    /// It is plain bounce back at the ends of a side, and so has that wall's rank at a corner.
    bool bounces_at_corners = false;

    /// With two relaxation times, its steady Stokes flow does not depend on the viscosity.
    bool ignores_viscosity = false;

    bool ignores_shear = false;  ///< of a pressure rule: it leaves out the shear stress
    bool stands_inflow = true;   ///< of a pressure rule: fluid may enter through it
};

/// A copyable type with `auto incoming(const link_view auto& link) const`, which returns the
/// population that enters the fluid along the link, less its value at rest. It may also have
///   `static constexpr int reach`: how far from the link's node it reads, 0 to 2 (default 2);
///   `static constexpr boundary_kind kind` (default wall);
///   `static constexpr std::string_view tried_as`: its name, if a stepper should try its stability first;
///   `static constexpr std::string_view known_as`: its name in warnings, if it has no `tried_as`;
///   `void validate() const`, which throws if its parameters are wrong;
///   `for_fluid(const fluid_parameters&) const`, called once at set-up, which returns the policy to run in
///   its place, with the same reach and kind, or throws if it cannot work in that fluid.
/// The policy that runs may have `traits()`, and the members that the concepts below describe.
template <class Rule>
concept boundary_policy = std::copy_constructible<Rule> &&
    requires(const Rule& rule, const detail::link<mrt<double>>& in_double,
             const detail::link<mrt<float>>& in_float) {
    { rule.incoming(in_double) } -> std::floating_point;
    { rule.incoming(in_float) } -> std::floating_point;
};

namespace detail {

template <boundary_policy Rule>
constexpr int reach_of() {
    if constexpr (requires { Rule::reach; }) {
        static_assert(Rule::reach >= 0 && Rule::reach <= max_reach,
                      "a boundary policy's reach must be 0, 1 or 2");
        return Rule::reach;
    } else {
        return max_reach;
    }
}

template <boundary_policy Rule>
constexpr boundary_kind kind_of() {
    if constexpr (requires { Rule::kind; }) {
        return Rule::kind;
    } else {
        return boundary_kind::wall;
    }
}

template <boundary_policy Rule>
constexpr void validate([[maybe_unused]] const Rule& rule) {
    if constexpr (requires { rule.validate(); }) {
        rule.validate();
    }
}

/// The policy that runs for `rule` in a fluid.
template <boundary_policy Rule>
constexpr auto prepare(const Rule& rule, [[maybe_unused]] const fluid_parameters& fluid) {
    validate(rule);
    if constexpr (requires { rule.for_fluid(fluid); }) {
        using result = decltype(rule.for_fluid(fluid));
        static_assert(reach_of<result>() == reach_of<Rule>() && kind_of<result>() == kind_of<Rule>(),
                      "for_fluid must return a policy of the same reach and kind");
        return rule.for_fluid(fluid);
    } else {
        return rule;
    }
}

template <boundary_policy Rule>
using prepared = decltype(prepare(std::declval<const Rule&>(), fluid_parameters{}));

/// A rule that reads only the nodes which `link.depth()` and `link.beside()` offer, and says what order it
/// reaches with them.
template <class Rule>
concept steps_down = requires(const Rule& rule, const link<mrt<double>>& view) {
    { rule.order_on(view) } -> std::same_as<int>;
};

/// A rule that knows, on a link along an axis, what a sum over the nodes of the link's line misses of the
/// flux across that line, towards (ey, -ex).
template <class Rule>
concept completes_flux = requires(const Rule& rule, const link<mrt<double>>& view) {
    { rule.missed_flux(view) } -> std::floating_point;
};

/// A rule that moves mass along a side, and so is told its `link.place()`. On a diagonal link it says what
/// the node gains through the edge of its cell that the link passes.
template <class Rule>
concept carries_mass = requires(const Rule& rule, const link<mrt<double>>& view) {
    { rule.mass_along_side(view) } -> std::floating_point;
};

/// A rule to which the engine adds a `wall_correction`.
template <class Rule>
concept is_corrected = requires {
    &Rule::template correction<double>;
};

template <class Rule>
concept has_traits = requires(const Rule& rule) {
    { rule.traits() } -> std::same_as<boundary_traits>;
};

/// The class that declares a `traits`.
template <std::destructible Owner>
Owner owner_of(boundary_traits (Owner::*traits)() const);

template <class Rule, class Base>
concept has_formula_of =
    std::same_as<Rule, Base> || std::same_as<decltype(&Rule::template incoming<link<mrt<>>>),
                                             decltype(&Base::template incoming<link<mrt<>>>)>;

template <class Rule>
concept has_replaced_formula = requires {
    owner_of(&Rule::traits);
}
&&!has_formula_of<Rule, decltype(owner_of(&Rule::traits))>;

template <boundary_policy Rule>
constexpr boundary_traits traits_of([[maybe_unused]] const Rule& rule) {
    if constexpr (has_traits<Rule> && !has_replaced_formula<Rule>) {
        return rule.traits();
    } else {
        return {};
    }
}

template <boundary_policy Rule>
constexpr void explain_curved_wall() {
    static_assert(!carries_mass<prepared<Rule>>,
                  "a wall that carries mass, as conservative_bounce_back, is for sides; on an obstacle take "
                  "no_slip");
}

template <boundary_policy Rule>
constexpr void explain_single_step() {
    static_assert(!is_corrected<prepared<Rule>>,
                  "no_slip reads many nodes and earlier steps, so it needs a stepper or a boundary_set");
}

/// The one scalar copy of a rule that a program compiles.
template <collision_policy Fluid, boundary_policy Rule, precision T = typename Fluid::real>
RICOCHET_NOINLINE RICOCHET_FLATTEN T incoming_of(const Fluid& fluid, const Rule& rule,
                                                 const link_inputs<T>& inputs) {
    return static_cast<T>(rule.incoming(link<Fluid>{fluid, inputs, inputs.geometry}));
}

/// w e.J, with w = 2/3 on an axis and 1/6 on a diagonal: what a moving wall adds to a population.
template <precision T>
constexpr T wall_push(offset e, basic_vec2<T> momentum) {
    return (e.x == 0 || e.y == 0 ? T(2) / 3 : T(1) / 6) * along(e, momentum);
}

}  // namespace detail

/// A policy that imposes a momentum.
template <class Rule>
concept wall_policy = boundary_policy<Rule> &&(detail::kind_of<Rule>() == boundary_kind::wall);

/// A policy that imposes a pressure.
template <class Rule>
concept pressure_policy = boundary_policy<Rule> &&(detail::kind_of<Rule>() == boundary_kind::pressure);

}  // namespace ricochet
