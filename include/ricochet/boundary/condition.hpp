#pragma once

// A policy with the data that it imposes.

#include <ricochet/boundary/anti_bounce_back.hpp>
#include <ricochet/boundary/classical_bounce_back.hpp>
#include <ricochet/boundary/extrapolation.hpp>
#include <ricochet/core/datum.hpp>
#include <utility>

namespace ricochet {

/// Two facing sides that are joined.
struct periodic {
    /// How much lower the pressure is one period further along the axis.
    double pressure_drop = 0;
};

namespace detail {

struct boundary_data {
    datum<vec2> momentum{};
    datum<double> pressure{};
    bool is_inlet = false;
    bool is_quiet = false;

    [[nodiscard]] bool is_steady() const { return momentum.is_steady() && pressure.is_steady(); }
    [[nodiscard]] bool is_at_rest() const { return momentum.is_constant() && momentum.at({}, 0) == vec2{}; }
};

template <boundary_policy Rule>
struct condition {
    Rule rule;
    boundary_data data{};
};

/// A pressure side that yields to sound. Its type makes a stepper compile `quiet_side`, so it must not
/// convert to a plain `condition`.
struct quiet_condition {
    corrected_anti_bounce_back rule;
    boundary_data data;
};

inline condition<corrected_anti_bounce_back> as_condition(const quiet_condition& given) {
    return {given.rule, given.data};
}

/// A bare policy stands for a wall at rest or a side at pressure 0.
template <boundary_policy Rule>
condition<Rule> as_condition(const Rule& rule) {
    return {rule};
}

template <boundary_policy Rule>
condition<Rule> as_condition(const condition<Rule>& given) {
    return given;
}

}  // namespace detail

/// A boundary policy, bare or with data from `moving`, `inlet`, `pressure` or an outflow.
template <class C>
concept boundary_condition = requires(const C& given) {
    detail::as_condition(given);
};

/// A wall whose surface has the momentum J, which is its velocity at density 1.
template <wall_policy Rule>
detail::condition<Rule> moving(Rule wall, datum<vec2> momentum) {
    return {std::move(wall), {.momentum = std::move(momentum)}};
}

/// Inflow with any profile. Its rule is classical bounce back, which lets in exactly the flux given.
inline detail::condition<classical_bounce_back> inlet(datum<vec2> momentum) {
    return {{}, {.momentum = std::move(momentum), .is_inlet = true}};
}

/// A side held at the pressure p = c0^2 (rho - 1), that is at the density 1 + p / c0^2.
template <pressure_policy Rule = corrected_anti_bounce_back>
detail::condition<Rule> pressure(datum<double> p, Rule rule = {}) {
    return {std::move(rule), {.pressure = std::move(p)}};
}

/// A side at pressure 0 through which vortices leave. It reflects sound.
inline detail::condition<extrapolation> outflow() { return pressure(0.0, extrapolation{}); }

/// A side through which sound and vortices leave, and fluid may enter. Its mean pressure is p, and a
/// steady flow is that of `pressure(p)`.
inline detail::quiet_condition quiet_outflow(datum<double> p = 0.0) {
    return {{}, {.pressure = std::move(p), .is_quiet = true}};
}

}  // namespace ricochet
