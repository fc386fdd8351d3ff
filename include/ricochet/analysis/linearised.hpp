#pragma once

// A collision as a matrix, found by calling it near a uniform flow.

#include <cmath>
#include <ricochet/collision/check.hpp>

namespace ricochet::detail {

struct linearised_fluid {
    fluid_parameters parameters;
    d2q9::matrix collision;  ///< f* = C f
};

/// By central differences of the width `step`.
inline d2q9::matrix jacobian_of(const fluid_model<double>& fluid, const populations<double>& at,
                                double step) {
    d2q9::matrix c{};
    for (int column = 0; column < d2q9::size; ++column) {
        const auto relaxed = [&](double change) {
            populations<double> f = at;
            f[column] += change;
            return fluid.relax(f, {});
        };
        const populations<double> above = relaxed(step);
        const populations<double> below = relaxed(-step);
        for (int row = 0; row < d2q9::size; ++row) {
            c[row][column] = (above[row] - below[row]) / (2 * step);
        }
    }
    return c;
}

inline linearised_fluid linearise_model(const fluid_model<double>& fluid, vec2 velocity) {
    // The collision's own equilibrium, which may have more terms than that of `mrt`.
    populations<double> uniform =
        fluid.populations_of({.momentum = require_finite("the velocity", velocity)}, {});
    for (int round = 0; round < 200 && !fluid.is_mrt; ++round) {
        const populations<double> relaxed = fluid.relax(uniform, {});
        uniform = for_directions([&](int e) { return (uniform[e] + relaxed[e]) / 2; });
    }
    // At rest all populations are 0, so no step is too small.
    const double step = velocity == vec2{} ? 0x1p-70 : 0x1p-19;
    const d2q9::matrix collision = jacobian_of(fluid, uniform, step);
    const d2q9::matrix wider = jacobian_of(fluid, uniform, 4 * step);
    for (int n = 0; n < d2q9::size * d2q9::size; ++n) {
        if (!is_within(collision[n / d2q9::size][n % d2q9::size] - wider[n / d2q9::size][n % d2q9::size],
                       1e-4)) {
            reject({"the collision cannot be analysed: it is not smooth in a uniform flow"});
        }
    }
    return {fluid.parameters, collision};
}

template <collision_policy Fluid>
linearised_fluid linearise(const Fluid& fluid, vec2 velocity = {}) {
    static_assert(std::same_as<typename Fluid::real, double>, "the analysis needs the collision in double");
    return linearise_model(checked_model_of(fluid), velocity);
}

}  // namespace ricochet::detail
