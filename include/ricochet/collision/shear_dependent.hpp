#pragma once

#include <limits>
#include <ricochet/collision/cumulant.hpp>
#include <ricochet/collision/viscosity_laws.hpp>
#include <utility>

namespace ricochet {
namespace detail {

/// The cumulant collision with the viscosity that the shear at each node asks for.
///
/// A node knows its momentum flux P out of equilibrium, and P = g (viscosity(g) + 1/6). That is solved
/// for the shear rate g at each step, so the collision has no memory and reads no neighbour.
template <precision T, equilibrium_policy Equilibrium, viscosity_law Law>
class shear_dependent_collision {
public:
    using real = T;
    using equilibrium_type = Equilibrium;

    constexpr explicit shear_dependent_collision(Law law) : law_(std::move(law)) {
        if constexpr (vectorised_law<Law>) {
            law_.validate();
        }
        parameters_ = cumulant_parameters(require_positive("the viscosity at rest", viscosity_of(0.0)));
    }

    [[nodiscard]] constexpr const fluid_parameters& parameters() const { return parameters_; }
    [[nodiscard]] constexpr T viscosity_at(T shear_rate) const { return viscosity_of(shear_rate); }

    template <number V>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr populations<V> relax(const populations<V>& f,
                                                                        basic_vec2<V> force) const {
        return relax_cumulants<Equilibrium, true>(f, force, [&](V normal, V shear, V volume) {
            const V viscosity =
                viscosity_under(volume * square_root(T(0.25) * normal * normal + shear * shear));
            // A viscosity that is not positive must end in a divergence, and not in a quiet wrong flow.
            return viscosity > 0 ? 1 - 2 / (6 * viscosity + 1) : in_all_lanes<V>(1e30);
        });
    }

private:
    template <number V>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr V viscosity_of(V rate) const {
        if constexpr (vectorised_law<Law>) {
            return law_.at(rate);
        } else {
            return in_each_lane(rate, law_);
        }
    }

    template <number V>
    [[nodiscard]] constexpr V viscosity_under(V flux) const {
        if constexpr (std::same_as<Law, smagorinsky>) {
            const V base = in_all_lanes<V>(law_.viscosity + 1.0 / 6);
            const V root =
                square_root(base * base + in_all_lanes<V>(4 * law_.constant * law_.constant) * flux);
            return law_.at(2 * flux / (base + root));
        } else {
            return solved(clamped(flux, 0, 1));
        }
    }

    /// The rate lies between 0 and 6 P. This is regula falsi, with Anderson and Bjorck's cure for an end
    /// that stays put. A lane that has converged is left alone, so its bits do not depend on the others.
    template <number V>
    [[nodiscard]] constexpr V solved(V flux) const {
        const V tolerance = 8 * std::numeric_limits<T>::epsilon() * flux;
        V old_rate{};
        V old_excess = -flux;
        V rate = 6 * flux;
        V viscosity = viscosity_of(rate);
        V excess = rate * viscosity;
        for (int iteration = 0; iteration < 60; ++iteration) {
            const auto active = (excess > 0 ? excess : -excess) > tolerance;
            if (!in_any_lane(active)) {
                break;
            }
            const V next = active ? (old_rate * excess - rate * old_excess) / (excess - old_excess) : rate;
            viscosity = active ? viscosity_of(next) : viscosity;
            const V next_excess = active ? next * (viscosity + T(1) / 6) - flux : excess;
            const auto crossed = (next_excess > 0) != (excess > 0);
            const V damping = 1 - next_excess / excess;
            old_rate = crossed ? rate : old_rate;
            old_excess = crossed ? excess : old_excess * (damping > 0 ? damping : in_all_lanes<V>(0.5));
            rate = next;
            excess = next_excess;
        }
        return viscosity;
    }

    Law law_;
    fluid_parameters parameters_;
};

}  // namespace detail

/// A collision whose viscosity follows a law of the local shear rate:
/// shear_dependent<double>(power_law{.consistency = 0.01, .index = 0.5}).
template <precision T = double, equilibrium_policy Equilibrium = incompressible, viscosity_law Law>
constexpr auto shear_dependent(Law law) {
    return detail::shear_dependent_collision<T, Equilibrium, Law>{std::move(law)};
}

}  // namespace ricochet
