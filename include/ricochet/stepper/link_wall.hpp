#pragma once

// A wall on one link whose values the caller supplies, as a GPU kernel can.

#include <array>
#include <ricochet/boundary/classical_bounce_back.hpp>
#include <ricochet/collision/wall_fluid.hpp>
#include <ricochet/links/trial.hpp>
#include <type_traits>

namespace ricochet {

/// A link that enters the fluid node x from a solid.
template <precision T>
struct link_values {
    int direction = 2;    ///< of the missing population, from 1 to 8; its velocity is e
    T fraction = T(0.5);  ///< the surface is at x - fraction e

    /// The relaxed populations of x, x + e and x + 2e, less their weights.
    std::array<populations<T>, detail::max_reach + 1> nodes{};

    /// How many of those are fluid. With fewer than it reads, a wall steps down as it does in a stepper.
    int fluid_nodes = detail::max_reach + 1;

    basic_vec2<T> wall_momentum{};  ///< taken as constant in time
    basic_vec2<T> force{};
};

namespace detail {

template <precision T>
struct supplied_source {
    const link_values<T>& values;
    int reach;
    bool& lacks_node;

    [[nodiscard]] constexpr populations<T> f(offset at) const {
        for (int k = 0; k <= reach && k < values.fluid_nodes; ++k) {
            if (at == k * d2q9::velocities[values.direction]) {
                return values.nodes[k];
            }
        }
        lacks_node = true;
        return values.nodes[0];
    }

    [[nodiscard]] constexpr basic_vec2<T> datum(double /*tau*/) const { return values.wall_momentum; }
    [[nodiscard]] constexpr T side_drho(double /*tau*/) const { return 0; }
};

}  // namespace detail

/// A wall that is prepared for a fluid. Only its constructor may throw or allocate. It is trivially copyable
/// if the policy is, so it can be an argument of a kernel.
template <collision_policy Fluid, wall_policy Rule>
class link_wall {
public:
    using real = typename Fluid::real;

    constexpr link_wall(const Fluid& fluid, const Rule& rule)
        : fluid_(detail::wall_fluid_of(fluid)), rule_(detail::prepare(rule, fluid.parameters())) {
        detail::explain_curved_wall<Rule>();
        detail::explain_single_step<Rule>();
        for (int direction = 1; direction < d2q9::size; ++direction) {
            bool lacks_node = false;
            run(rule_, {.direction = direction}, lacks_node);
            if (lacks_node) {
                detail::reject({"the rule reads a node that is not along its link, or is beyond its reach"});
            }
        }
        if constexpr (detail::needs_trial<Rule>) {
            if (!std::is_constant_evaluated()) {
                detail::try_wall(rule, fluid.parameters(), detail::wall_user::single_links,
                                 detail::fractions_on_obstacle);
            }
        }
    }

    /// The missing population, less its weight.
    [[nodiscard]] constexpr real incoming(const link_values<real>& values) const {
        bool lacks_node = false;
        const real result = run(rule_, values, lacks_node);
        return lacks_node ? run(classical_bounce_back{}, values, lacks_node) : result;
    }

private:
    using source = detail::supplied_source<real>;

    template <wall_policy Ready>
    constexpr real run(const Ready& rule, const link_values<real>& values, bool& lacks_node) const {
        const source nodes{values, detail::reach_of<Rule>(), lacks_node};
        return static_cast<real>(rule.incoming(
            detail::link<detail::wall_fluid<Fluid>, source>{fluid_,
                                                            nodes,
                                                            {.direction = values.direction,
                                                             .fraction = values.fraction,
                                                             .force = values.force,
                                                             .depth = values.fluid_nodes - 1}}));
    }

    detail::wall_fluid<Fluid> fluid_;
    detail::prepared<Rule> rule_;
};

}  // namespace ricochet
