#pragma once

// From populations to the density, momentum and stress that they stand for, and back.

#include <ricochet/collision/mrt.hpp>

namespace ricochet {

/// The viscous stress, without the pressure.
struct stress_tensor {
    double xx = 0;
    double xy = 0;
    double yy = 0;
};

/// What a node starts from.
struct initial_state {
    double density = 1;
    vec2 momentum{};
    stress_tensor stress{};
};

/// The flow at a point. A solid node reads as a fluid at rest with density 1.
struct node_state {
    double density = 1;
    double pressure = 0;  ///< c0^2 (density - 1)
    vec2 momentum{};
    vec2 velocity{};  ///< momentum / density with the compressible equilibrium, else the momentum
    stress_tensor stress{};
};

namespace detail {

/// The moments of a node with no stress, before relaxation: equilibrium less half of the source.
template <equilibrium_policy E>
populations<double> unstressed_moments(const fluid_parameters& p, double drho, vec2 j, vec2 force) {
    const vec2 u = has_inertia<E> ? velocity_of<E>(j, drho) : vec2{};
    const vec2 before = j - 0.5 * force;
    const vec2 q = -j - (heat_flux_source(p) / 2) * force;
    const double energy = 3 * dot(u, j - force);
    return {drho,
            before.x,
            before.y,
            p.alpha * drho + energy,
            u.x * (j.x - force.x) - u.y * (j.y - force.y),
            u.x * j.y - (u.x * force.y + u.y * force.x) / 2,
            q.x,
            q.y,
            p.beta * drho - energy};
}

/// The stress that a unit of e (xx + yy) and of pxx (xx - yy) or pxy (xy) out of equilibrium makes.
struct stress_factors {
    explicit stress_factors(const fluid_parameters& p)
        : trace((p.rates().s3 / 2 - 1) / 3), shear(p.rates().s4 / 2 - 1) {}
    double trace;
    double shear;
};

template <equilibrium_policy E>
node_state state_of(const fluid_parameters& p, const populations<double>& f, vec2 force) {
    static constexpr d2q9::matrix to_moments = d2q9::moment_matrix();
    const populations<double> m = multiply(to_moments, f);
    const double drho = m[d2q9::rho];
    const vec2 j = vec2{m[d2q9::jx], m[d2q9::jy]} + 0.5 * force;
    const populations<double> unstressed = unstressed_moments<E>(p, drho, j, force);
    const stress_factors factor{p};
    const double trace = factor.trace * (m[d2q9::e] - unstressed[d2q9::e]);
    const double normal = factor.shear * (m[d2q9::pxx] - unstressed[d2q9::pxx]);
    const double shear = factor.shear * (m[d2q9::pxy] - unstressed[d2q9::pxy]);
    return {.density = 1 + drho,
            .pressure = p.sound_speed_squared() * drho,
            .momentum = j,
            .velocity = velocity_of<E>(j, drho),
            .stress = {.xx = (trace + normal) / 2, .xy = shear, .yy = (trace - normal) / 2}};
}

template <equilibrium_policy E>
populations<double> populations_of(const fluid_parameters& p, const initial_state& state, vec2 force) {
    static constexpr d2q9::matrix to_populations = d2q9::inverse_moment_matrix();
    populations<double> m = unstressed_moments<E>(p, state.density - 1, state.momentum, force);
    const stress_factors factor{p};
    m[d2q9::e] += (state.stress.xx + state.stress.yy) / factor.trace;
    m[d2q9::pxx] += (state.stress.xx - state.stress.yy) / factor.shear;
    m[d2q9::pxy] += state.stress.xy / factor.shear;
    return multiply(to_populations, m);
}

}  // namespace detail
}  // namespace ricochet
