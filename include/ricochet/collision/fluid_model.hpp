#pragma once

// A collision behind one type: what the engine needs of it outside the kernel, and the way from
// populations to the density, momentum and stress that they stand for, and back.

#include <algorithm>
#include <cmath>
#include <memory>
#include <ricochet/collision/node_state.hpp>
#include <ricochet/collision/wall_fluid.hpp>

namespace ricochet::detail {

/// The numbers are those that checkpoints store.
enum class equilibrium_kind { linear = 0, incompressible = 1, compressible = 2 };

template <equilibrium_policy E>
inline constexpr equilibrium_kind kind_of_equilibrium =
    std::same_as<E, linear>           ? equilibrium_kind::linear
    : std::same_as<E, incompressible> ? equilibrium_kind::incompressible
                                      : equilibrium_kind::compressible;

/// What is known of a fluid whatever its precision.
struct fluid_properties {
    fluid_parameters parameters;
    equilibrium_kind equilibrium;
    populations<double> weights;  ///< as the fluid's precision rounds them
    bool is_mrt;
    bool is_newtonian;

    [[nodiscard]] bool has_inertia() const { return equilibrium != equilibrium_kind::linear; }
    [[nodiscard]] bool is_compressible() const { return equilibrium == equilibrium_kind::compressible; }

    [[nodiscard]] vec2 velocity(vec2 j, double drho) const {
        return is_compressible() ? velocity_of<compressible>(j, drho) : j;
    }

    /// The moments of a node with no stress, before relaxation: equilibrium less half of the source.
    [[nodiscard]] populations<double> unstressed_moments(double drho, vec2 j, vec2 force) const {
        const vec2 u = has_inertia() ? velocity(j, drho) : vec2{};
        const vec2 before = j - 0.5 * force;
        const vec2 q = -j - (heat_flux_source(parameters) / 2) * force;
        const double energy = 3 * dot(u, j - force);
        return {drho,
                before.x,
                before.y,
                parameters.alpha * drho + energy,
                u.x * (j.x - force.x) - u.y * (j.y - force.y),
                u.x * j.y - (u.x * force.y + u.y * force.x) / 2,
                q.x,
                q.y,
                parameters.beta * drho - energy};
    }

    /// The stress that a unit of e out of equilibrium makes in xx + yy.
    [[nodiscard]] double trace_factor() const { return (parameters.rates().s3 / 2 - 1) / 3; }

    /// The same for pxx in xx - yy, and for pxy in xy.
    [[nodiscard]] double shear_factor() const { return parameters.rates().s4 / 2 - 1; }

    /// These two hold if the rates are those at rest.
    [[nodiscard]] node_state state_at_fixed_rates(const populations<double>& f, vec2 force) const {
        static constexpr d2q9::matrix to_moments = d2q9::moment_matrix();
        const populations<double> m = multiply(to_moments, f);
        const double drho = m[d2q9::rho];
        const vec2 j = vec2{m[d2q9::jx], m[d2q9::jy]} + 0.5 * force;
        const populations<double> unstressed = unstressed_moments(drho, j, force);
        const double trace = trace_factor() * (m[d2q9::e] - unstressed[d2q9::e]);
        const double normal = shear_factor() * (m[d2q9::pxx] - unstressed[d2q9::pxx]);
        const double shear = shear_factor() * (m[d2q9::pxy] - unstressed[d2q9::pxy]);
        return {.density = 1 + drho,
                .pressure = parameters.sound_speed_squared() * drho,
                .momentum = j,
                .velocity = velocity(j, drho),
                .stress = {.xx = (trace + normal) / 2, .xy = shear, .yy = (trace - normal) / 2}};
    }

    [[nodiscard]] populations<double> populations_at_fixed_rates(const initial_state& state,
                                                                 vec2 force) const {
        static constexpr d2q9::matrix to_populations = d2q9::inverse_moment_matrix();
        populations<double> m = unstressed_moments(state.density - 1, state.momentum, force);
        m[d2q9::e] += (state.stress.xx + state.stress.yy) / trace_factor();
        m[d2q9::pxx] += (state.stress.xx - state.stress.yy) / shear_factor();
        m[d2q9::pxy] += state.stress.xy / shear_factor();
        return multiply(to_populations, m);
    }
};

template <precision T>
class fluid_model : public fluid_properties {
public:
    template <collision_policy Fluid>
    explicit fluid_model(const Fluid& fluid)
        : fluid_properties{fluid.parameters(),
                           kind_of_equilibrium<typename Fluid::equilibrium_type>,
                           {},
                           std::same_as<Fluid, mrt_of<Fluid>>,
                           !has_viscosity_law<Fluid>},
          collision_(std::make_shared<const Fluid>(fluid)),
          relax_([](const void* collision, const populations<T>& f, basic_vec2<T> force) {
              return static_cast<const Fluid*>(collision)->relax(f, force);
          }),
          viscosity_at_([](const void* collision, T shear_rate) {
              return detail::viscosity_at(*static_cast<const Fluid*>(collision), shear_rate);
          }) {
        const mrt_of<Fluid> at_rest{parameters};
        weights = for_directions([&](int e) { return double{at_rest.weight(e)}; });
        if constexpr (!std::same_as<Fluid, mrt_of<Fluid>>) {
            general_state_ = state_at_any_rates;
            general_populations_ = populations_at_any_rates;
        }
    }

    /// The collision itself, for those who know its type.
    [[nodiscard]] const void* collision() const { return collision_.get(); }

    [[nodiscard]] T weight(int direction) const { return static_cast<T>(weights[direction]); }

    /// `f` at a density higher by `drho`.
    [[nodiscard]] populations<T> raised(const populations<T>& f, T drho) const {
        return for_directions([&](int i) { return f[i] + weight(i) * drho; });
    }

    [[nodiscard]] populations<T> relax(const populations<T>& f, basic_vec2<T> force) const {
        return relax_(collision(), f, force);
    }

    /// The same, from and to double.
    [[nodiscard]] populations<double> relaxed(const populations<double>& f, vec2 force) const {
        const populations<T> after =
            relax(for_directions([&](int e) { return static_cast<T>(f[e]); }), convert<T>(force));
        return for_directions([&](int e) { return double{after[e]}; });
    }

    [[nodiscard]] double viscosity_at(double shear_rate) const {
        return viscosity_at_(collision(), static_cast<T>(shear_rate));
    }

    [[nodiscard]] node_state state_of(const populations<double>& f, vec2 force) const {
        return is_mrt ? state_at_fixed_rates(f, force) : general_state_(*this, f, force);
    }

    [[nodiscard]] populations<double> populations_of(const initial_state& state, vec2 force) const {
        return is_mrt ? populations_at_fixed_rates(state, force) : general_populations_(*this, state, force);
    }

private:
    /// Whatever the rates, the stress is what the mean of the momentum flux before and after relaxation
    /// has beyond equilibrium.
    static node_state state_at_any_rates(const fluid_model& fluid, const populations<double>& f, vec2 force) {
        node_state state = fluid.state_at_fixed_rates(f, force);
        const populations<double> after = fluid.relaxed(f, force);
        const vec2 u = fluid.has_inertia() ? state.velocity : vec2{};
        const vec2 j = state.momentum;
        state.stress = {state.pressure + j.x * u.x, j.x * u.y, state.pressure + j.y * u.y};
        for (int i = 0; i < d2q9::size; ++i) {
            const offset e = d2q9::velocities[i];
            const double mean = (f[i] + after[i]) / 2;
            state.stress = {state.stress.xx - e.x * e.x * mean, state.stress.xy - e.x * e.y * mean,
                            state.stress.yy - e.y * e.y * mean};
        }
        return state;
    }

    /// Rates that depend on the shear need the shear scaled, by a factor between 1e-9 and 1e9.
    static populations<double> populations_at_any_rates(const fluid_model& fluid, const initial_state& state,
                                                        vec2 force) {
        const auto shear_of = [](const stress_tensor& stress) {
            return std::hypot((stress.xx - stress.yy) / 2, stress.xy);
        };
        const double wanted = shear_of(state.stress);
        if (wanted == 0 || !is_finite(wanted)) {
            return fluid.populations_at_fixed_rates(state, force);
        }
        const auto scaled = [&](double exponent) {
            const double mean = (state.stress.xx + state.stress.yy) / 2;
            const double factor = std::exp2(exponent);
            const stress_tensor stress{mean + factor * (state.stress.xx - mean), factor * state.stress.xy,
                                       mean + factor * (state.stress.yy - mean)};
            return fluid.populations_at_fixed_rates({state.density, state.momentum, stress}, force);
        };
        double exponent = 0;
        for (int halving = 0; halving < 56; ++halving) {
            const double reached = shear_of(state_at_any_rates(fluid, scaled(exponent), force).stress);
            if (std::abs(reached - wanted) < 1e-13 * wanted) {
                break;
            }
            exponent += std::ldexp(reached < wanted ? 15 : -15, -halving);
        }
        return scaled(exponent);
    }

    std::shared_ptr<const void> collision_;
    populations<T> (*relax_)(const void*, const populations<T>&, basic_vec2<T>);
    T (*viscosity_at_)(const void*, T);
    decltype(&state_at_any_rates) general_state_ = nullptr;
    decltype(&populations_at_any_rates) general_populations_ = nullptr;
};

}  // namespace ricochet::detail
