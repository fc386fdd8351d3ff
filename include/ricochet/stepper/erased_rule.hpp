#pragma once

// A boundary policy behind one type, so that a stepper's type depends on its fluid alone.

#include <array>
#include <memory>
#include <ricochet/boundary/condition.hpp>
#include <ricochet/boundary/generalized_bounce_back.hpp>
#include <string_view>
#include <vector>

namespace ricochet::detail {

template <collision_policy Fluid>
struct erased_rule {
    using real = typename Fluid::real;

    std::shared_ptr<const void> object;
    real (*call)(const void* object, const link<Fluid>&) = nullptr;
    boundary_kind kind = boundary_kind::wall;
    int reach = 0;
    bool classical = false;
    boundary_data data;

    [[nodiscard]] real incoming(const link<Fluid>& view) const { return call(object.get(), view); }
};

template <boundary_policy Rule>
constexpr bool is_classical([[maybe_unused]] const Rule& rule) {
    if constexpr (std::same_as<Rule, generalized_bounce_back>) {
        return rule.is_classical();
    } else {
        return std::same_as<Rule, classical_bounce_back>;
    }
}

template <collision_policy Fluid, boundary_policy Rule>
[[gnu::cold, gnu::noinline]] erased_rule<Fluid> erase(const condition<Rule>& given) {
    validate(given.rule);
    const auto call = [](const void* rule, const link<Fluid>& view) {
        return static_cast<typename Fluid::real>(static_cast<const Rule*>(rule)->incoming(view));
    };
    return {std::make_shared<const Rule>(given.rule),
            call,
            kind_of<Rule>(),
            reach_of<Rule>(),
            is_classical(given.rule),
            given.data};
}

/// What a rule reads for one link.
struct footprint {
    std::vector<offset> nodes;
    std::vector<double> data_times;
};

/// Finds the footprint by trying the rule on a fluid at rest.
template <collision_policy Fluid>
[[gnu::cold, gnu::noinline]] footprint footprint_of(const erased_rule<Fluid>& rule, std::string_view name,
                                                    const Fluid& fluid,
                                                    const link_facts<typename Fluid::real>& facts) {
    using T = typename Fluid::real;
    struct recorder final : any_source<T> {
        mutable footprint read;

        [[nodiscard]] populations<T> f(offset from_node) const override {
            read.nodes.push_back(from_node);
            return {};
        }
        [[nodiscard]] basic_vec2<T> momentum(double tau) const override {
            read.data_times.push_back(tau);
            return {};
        }
        [[nodiscard]] T side_drho(double tau) const override { return momentum(tau).x; }
    } source;
    if (!is_finite(rule.incoming({fluid, source, facts}))) {
        reject({"the rule on ", name, " is not finite for a fluid at rest: check its parameters"});
    }
    for (const offset node : source.read.nodes) {
        if (std::abs(node.x) > rule.reach || std::abs(node.y) > rule.reach) {
            reject({"the rule on ", name, " reads the node (", node.x, ", ", node.y,
                    "), beyond its reach of ", rule.reach});
        }
    }
    return source.read;
}

/// What a link gets when a node that its rule reads is solid: the rule of its kind that needs no neighbour.
template <link_view Link>
auto fallback_incoming(boundary_kind kind, const Link& view) {
    return kind == boundary_kind::pressure ? anti_bounce_back{}.incoming(view)
                                           : classical_bounce_back{}.incoming(view);
}

/// One link as the measurements see it, in the grid's frame.
struct link_exchange {
    vec2 crossing;
    int direction;
    double incoming;
    double outgoing;
    vec2 wall_momentum;
};

/// The mass that wall data push into the fluid in a step, and the scale to judge it by.
struct inflow {
    double net = 0;
    double gross = 0;
};

}  // namespace ricochet::detail
