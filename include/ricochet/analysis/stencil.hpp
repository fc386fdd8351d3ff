#pragma once

// The stencil of a wall, found by calling the policy that the stepper runs.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <ricochet/analysis/linearised.hpp>
#include <ricochet/analysis/no_slip_stencil.hpp>
#include <ricochet/boundary/policy.hpp>
#include <vector>

namespace ricochet::detail {

/// Hands a rule chosen values and notes what it asks for. The values have a stencil's shape.
class recording_source {
public:
    recording_source(link_stencil& values, int reach) : values_(&values), reach_(reach) {}

    [[nodiscard]] populations<double> f(offset from_node) const {
        if (from_node.y < 0 || from_node.y > reach_ || std::abs(from_node.x) > reach_) {
            reject({"the policy reads the node at (", from_node.x, ", ", from_node.y,
                    "), which is behind the wall or beyond its reach of ", reach_});
        }
        for (const auto& node : values_->nodes) {
            if (node.from_node == from_node) {
                return node.weights;
            }
        }
        values_->nodes.push_back({from_node});
        return {};
    }

    [[nodiscard]] vec2 datum(double tau) const { return datum(tau, values_->direction); }

    [[nodiscard]] vec2 datum(double tau, int direction) const {
        require_finite("the time tau of the wall's momentum", tau);
        for (const auto& given : values_->data) {
            if (given.direction == direction && given.tau == tau) {
                return given.weights;
            }
        }
        values_->data.push_back({direction, tau});
        return {};
    }

    [[nodiscard]] static double side_drho(double /*tau*/) { return 0; }

private:
    link_stencil* values_;
    int reach_;
};

/// Every weight of a stencil, in one fixed order.
inline std::vector<double*> weights_of(link_stencil& stencil) {
    std::vector<double*> all;
    for (auto& node : stencil.nodes) {
        for (double& weight : node.weights) {
            all.push_back(&weight);
        }
    }
    for (auto& given : stencil.data) {
        all.insert(all.end(), {&given.weights.x, &given.weights.y});
    }
    return all;
}

using linear_rule = std::function<double(const link<linear_fluid, recording_source>&)>;

inline link_stencil stencil_of_link(const linear_rule& rule, const linear_fluid& fluid, int direction,
                                    int reach, double fraction) {
    const auto refuse = [&](const char* reason) {
        reject({"the policy cannot be analysed: on link ", direction, " it ", reason});
    };
    const auto call = [&](link_stencil& values) {
        const recording_source source{values, reach};
        const double incoming = rule(link<linear_fluid, recording_source>{
            fluid, source, {.direction = direction, .fraction = fraction}});
        if (!is_finite(incoming)) {
            refuse("returns a value that is not finite");
        }
        return incoming;
    };

    link_stencil stencil{direction};
    if (std::abs(call(stencil)) > 1e-14) {
        refuse("is not linear, for it does not return 0 in a fluid at rest");
    }
    const link_stencil zeros = stencil;
    const std::vector<double*> weights = weights_of(stencil);
    const auto response = [&](const std::vector<double>& inputs) {
        link_stencil values = zeros;
        const std::vector<double*> slots = weights_of(values);
        for (std::size_t n = 0; n < slots.size(); ++n) {
            *slots[n] = inputs[n];
        }
        const double incoming = call(values);
        if (values.nodes.size() != zeros.nodes.size() || values.data.size() != zeros.data.size()) {
            refuse("is not linear, for what it reads depends on the flow");
        }
        return incoming;
    };

    std::vector<double> inputs(weights.size());
    for (std::size_t n = 0; n < weights.size(); ++n) {
        inputs[n] = 1;
        *weights[n] = response(inputs);
        inputs[n] = 0;
    }

    // Inputs of both signs and several sizes, so that products, limiters and absolute values all show.
    for (const double size : {1.0, -1.0, 1e-3, -30.0}) {
        double expected = 0;
        double scale = 1;
        for (std::size_t n = 0; n < weights.size(); ++n) {
            inputs[n] = size * std::sin(static_cast<double>((n + 1) * (n + 1)));
            expected += *weights[n] * inputs[n];
            scale += std::abs(*weights[n]);
        }
        if (std::abs(response(inputs) - expected) > 1e-10 * scale * std::abs(size)) {
            refuse("is not linear in the populations and the wall's momentum");
        }
    }
    return stencil;
}

/// The stencil of a policy on a flat wall that is `fraction` of a cell below the nodes, with the linear
/// equilibrium and no body force.
template <boundary_policy Rule>
wall_stencil stencil_of(const Rule& given, const fluid_parameters& parameters, double fraction = 0.5) {
    if (!(fraction >= 0 && fraction <= 1)) {
        reject({"fraction = ", fraction, " is outside its valid range [0, 1]"});
    }
    const prepared<Rule> rule = prepare(given, parameters);
    const linear_fluid fluid{parameters};
    const linear_rule call = [&rule](const link<linear_fluid, recording_source>& view) -> double {
        return rule.incoming(view);
    };
    constexpr int reach = reach_of<Rule>();
    const auto of = [&](int direction) { return stencil_of_link(call, fluid, direction, reach, fraction); };
    wall_stencil wall{of(2), of(5), of(6)};
    if constexpr (is_corrected<prepared<Rule>>) {
        add_square_fluxes(wall, parameters, fraction);
        add_flicker_damping(wall, fluid);
    }
    return wall;
}

}  // namespace ricochet::detail
