#pragma once

// Walls, forces and readings rely on what a collision says of itself. So a collision other than `mrt`
// is tried once on a few small states.

#include <cmath>
#include <ricochet/collision/fluid_model.hpp>

namespace ricochet::detail {

template <precision T>
RICOCHET_COLD void require_consistent(const fluid_model<T>& fluid) {
    // Exact in a float, and small enough that products of two do not count.
    constexpr double small = 0x1p-30;
    const auto change = [&](const initial_state& state, vec2 force) {
        static constexpr d2q9::matrix to_moments = d2q9::moment_matrix();
        const populations<double> f = fluid.populations_at_fixed_rates(state, force);
        const populations<double> after = fluid.relaxed(f, force);
        return multiply(to_moments, for_directions([&](int e) { return (after[e] - f[e]) / small; }));
    };
    const auto is_near = [](double value, double expected) { return is_within(value - expected, 1e-3); };
    // A density 1 + small is exact in double, which is what a state holds.
    const initial_state moving{1 + small, {small, -2 * small}};
    const populations<double> unforced = change(moving, {});
    if (!is_near(unforced[d2q9::rho], 0) || !is_near(unforced[d2q9::jx], 0) ||
        !is_near(unforced[d2q9::jy], 0)) {
        reject(
            {"the collision does not conserve mass and momentum; its populations are deviations from rest, "
             "and it must keep their precision"});
    }
    for (const double each : unforced) {
        if (!is_near(each, 0)) {
            reject({"the collision's equilibrium is not that of its parameters(), with alpha = ",
                    fluid.parameters.alpha, " and beta = ", fluid.parameters.beta,
                    "; its populations are deviations from rest"});
        }
    }
    const populations<double> forced = change(moving, {2 * small, small});
    if (!is_near(forced[d2q9::rho], 0) || !is_near(forced[d2q9::jx], 2) || !is_near(forced[d2q9::jy], 1)) {
        reject({"the collision must add the body force to the momentum, and nothing to the mass"});
    }
    const double s4 = fluid.parameters.rates().s4;
    const double rate = -change({.stress = {.xy = fluid.shear_factor() * small}}, {})[d2q9::pxy];
    if (fluid.viscosity_at(0) == fluid.viscosity_at(1) && !is_near(rate, s4)) {
        reject({"the collision relaxes the shear stress at the rate ", static_cast<float>(rate),
                ", but its parameters() say ", s4});
    }
}

template <collision_policy Fluid, precision T = typename Fluid::real>
fluid_model<T> checked_model_of(const Fluid& fluid) {
    fluid_model<T> model{fluid};
    if constexpr (!std::same_as<Fluid, mrt_of<Fluid>>) {
        require_consistent(model);
    }
    return model;
}

}  // namespace ricochet::detail
