#pragma once

// A boundary policy and its fluid behind one type, which depends on the precision alone.

#include <algorithm>
#include <memory>
#include <ricochet/boundary/condition.hpp>
#include <ricochet/links/fallbacks.hpp>
#include <string_view>
#include <type_traits>

namespace ricochet::detail {

/// What a rule imposes, how far it reads, and what it says of itself.
struct rule_traits : boundary_traits {
    boundary_kind kind = boundary_kind::wall;
    int reach = 0;
    bool steps_down = false;
    bool carries_mass = false;
    bool completes_flux = false;
    bool is_corrected = false;
    bool is_bounce_back = false;  ///< its formula is the classical one, whatever its type
    boundary_data data{};
    std::string_view name{};  ///< may be empty
};

/// A policy's members besides `incoming`, and the rule of its kind that needs no neighbour.
enum class rule_member { fallback, order_on, missed_flux, mass_along_side, incoming_in_format_1 };

template <precision T>
struct erased_rule : rule_traits {
    std::shared_ptr<const void> fluid;
    std::shared_ptr<const void> policy;
    T (*call_incoming)(const erased_rule&, const link_inputs<T>&) = nullptr;
    T (*call_member)(const erased_rule&, const link_inputs<T>&, rule_member) = nullptr;

    [[nodiscard]] T incoming(const link_inputs<T>& inputs) const { return call_incoming(*this, inputs); }
    [[nodiscard]] T ask(rule_member what, const link_inputs<T>& inputs) const {
        return call_member(*this, inputs, what);
    }
};

template <collision_policy Fluid, boundary_policy Rule, precision T = typename Fluid::real>
T call_incoming(const erased_rule<T>& rule, const link_inputs<T>& inputs) {
    return incoming_of(*static_cast<const Fluid*>(rule.fluid.get()),
                       *static_cast<const Rule*>(rule.policy.get()), inputs);
}

template <collision_policy Fluid, boundary_policy Rule, precision T = typename Fluid::real>
RICOCHET_COLD T call_member(const erased_rule<T>& rule, const link_inputs<T>& inputs, rule_member what) {
    const link<Fluid> view{*static_cast<const Fluid*>(rule.fluid.get()), inputs, inputs.geometry};
    [[maybe_unused]] const Rule& policy = *static_cast<const Rule*>(rule.policy.get());
    if (what == rule_member::fallback) {
        return std::conditional_t<pressure_policy<Rule>, anti_bounce_back, classical_bounce_back>{}.incoming(
            view);
    }
    if constexpr (steps_down<Rule>) {
        if (what == rule_member::order_on) {
            return static_cast<T>(policy.order_on(view));
        }
    }
    if constexpr (completes_flux<Rule>) {
        if (what == rule_member::missed_flux) {
            return static_cast<T>(policy.missed_flux(view));
        }
    }
    if constexpr (carries_mass<Rule>) {
        if (what == rule_member::mass_along_side) {
            return static_cast<T>(policy.mass_along_side(view));
        }
    }
    if constexpr (pressure_policy<Rule>) {
        const format_1_inputs<T> older{inputs};
        return static_cast<T>(
            policy.incoming(link<Fluid, format_1_inputs<T>>{view.fluid(), older, inputs.geometry}));
    } else {
        return rule.incoming(inputs);
    }
}

/// A fixed, rough state on which a rule is tried. Each value is exact in a float.
template <precision T>
populations<T> rough_node(offset at) {
    populations<T> f{};
    for (int e = 0; e < d2q9::size; ++e) {
        const int n = 1 + e + 9 * (at.x + 2 + 5 * (at.y + 2));
        f[e] = static_cast<T>(n * n * n % 257 - 128) / 2048;
    }
    return f;
}

/// Inputs that have that state at every node.
template <precision T>
class rough_inputs : public link_inputs<T> {
public:
    RICOCHET_COLD RICOCHET_NOINLINE explicit rough_inputs(link_data<T> data) : link_inputs<T>(data) {
        this->set_nodes(max_reach,
                        [&](offset at) { return &(values_[this->place_of(at)] = rough_node<T>(at)); });
    }

private:
    std::array<populations<T>, link_inputs<T>::places> values_{};
};

/// Whether a wall answers as classical bounce back does.
template <precision T>
RICOCHET_COLD bool acts_as_bounce_back(const erased_rule<T>& rule) {
    const auto data = [](int, double) { return basic_vec2<T>{T(3) / 64, T(-5) / 128}; };
    rough_inputs<T> inputs{data};
    bool same = rule.kind == boundary_kind::wall;
    for (int n = 0; n < 6 && same; ++n) {
        inputs.geometry =
            link_geometry<T>{.direction = entering[n / 2], .fraction = n % 2 == 0 ? T(0.5) : T(0.25)};
        same = is_within(rule.incoming(inputs) - rule.ask(rule_member::fallback, inputs), 1e-7);
    }
    return same;
}

template <boundary_policy Rule>
constexpr std::string_view name_of() {
    if constexpr (requires { std::string_view{Rule::tried_as}; }) {
        return Rule::tried_as;
    } else if constexpr (requires { std::string_view{Rule::known_as}; }) {
        return Rule::known_as;
    } else {
        return {};
    }
}

/// `fluid` is the one that walls see.
template <collision_policy Fluid, boundary_policy Rule, precision T = typename Fluid::real>
RICOCHET_COLD erased_rule<T> erase(const std::shared_ptr<const Fluid>& fluid, const condition<Rule>& given) {
    using ready = prepared<Rule>;
    const auto policy = std::make_shared<const ready>(prepare(given.rule, fluid->parameters()));
    erased_rule<T> made{{traits_of(*policy), kind_of<Rule>(), reach_of<Rule>(), steps_down<ready>,
                         carries_mass<ready>, completes_flux<ready> || is_corrected<ready>,
                         is_corrected<ready>, false, given.data, name_of<Rule>()},
                        fluid,
                        policy,
                        call_incoming<Fluid, ready>,
                        call_member<Fluid, ready>};
    if ((made.is_bounce_back = acts_as_bounce_back(made))) {
        made.keeps_mass = made.bounces_at_corners = made.ignores_viscosity = true;
    }
    return made;
}

/// Tries a rule on a fluid at rest, and returns a node that it reads although `has` denies it, or (0, 0).
/// It may read more in other states, so the loops check its reads as well.
template <precision T>
RICOCHET_NOINLINE offset missing_node(const erased_rule<T>& rule, std::string_view place,
                                      link_inputs<T>& inputs, basic_function_ref<bool, offset> has) {
    static constexpr populations<T> at_rest{};
    inputs.set_nodes(rule.reach, [&](offset node) { return has(node) ? &at_rest : nullptr; });
    inputs.missing = {};
    if (!is_finite(rule.incoming(inputs))) {
        reject({"the rule on ", place, " is not finite for a fluid at rest: check its parameters"});
    }
    return inputs.missing;
}

/// What a rule that steps down comes to on the link of `inputs`.
template <precision T>
fallback_rule step_on(const erased_rule<T>& rule, link_inputs<T> inputs) {
    const T order = rule.ask(rule_member::order_on, inputs);
    inputs.geometry = {};
    const bool is_whole = order >= rule.ask(rule_member::order_on, inputs);
    return static_cast<fallback_rule>(is_whole ? 0 : std::clamp(static_cast<int>(order), 1, 3));
}

}  // namespace ricochet::detail
