#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <ricochet/collision/cumulant.hpp>
#include <ricochet/collision/viscosity_laws.hpp>
#include <ricochet/core/function_table.hpp>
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
        return relax_cumulants<Equilibrium, true>(
            f, force, [&](V normal, V shear, V volume) RICOCHET_INLINE_LAMBDA {
                return share_kept(volume * square_root(T(0.25) * normal * normal + shear * shear));
            });
    }

    /// What relaxation leaves of the shear stress, under the flux P.
    template <number V>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr V share_kept(V flux) const {
        if constexpr (std::same_as<Law, smagorinsky>) {
            const V base = in_all_lanes<V>(law_.viscosity + 1.0 / 6);
            const V root =
                square_root(base * base + in_all_lanes<V>(4 * law_.constant * law_.constant) * flux);
            return 1 - 2 / (6 * law_.at(2 * flux / (base + root)) + 1);
        } else {
            // A viscosity that is not positive must end in a divergence, and not in a quiet wrong flow.
            const V viscosity = solved(clamped(flux, 0, 1));
            return viscosity > 0 ? 1 - 2 / (6 * viscosity + 1) : in_all_lanes<V>(1e30);
        }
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

    /// The rate lies between 0 and 6 P. This is regula falsi, with Anderson and Bjorck's cure for an end
    /// that stays put. A lane that has converged is left alone, so its bits do not depend on the others.
    template <number V>
    [[nodiscard]] constexpr V solved(V flux) const {
        const V tolerance = 8 * std::numeric_limits<lane_of<V>>::epsilon() * flux;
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
            const V next_excess = active ? next * (viscosity + lane_of<V>(1) / 6) - flux : excess;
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

/// The same with a table of `share_kept`, as a function of P^2.
template <precision T, equilibrium_policy Equilibrium, viscosity_law Law>
class tabulated_collision {
public:
    using real = T;
    using equilibrium_type = Equilibrium;

    RICOCHET_COLD explicit tabulated_collision(const shear_dependent_collision<T, Equilibrium, Law>& exact)
        : exact_(exact), table_([this](double square) { return exact_share(square); }) {}

    [[nodiscard]] const fluid_parameters& parameters() const { return exact_.parameters(); }

    template <number V>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE populations<V> relax(const populations<V>& f) const {
        return relax_with<false>(f, basic_vec2<V>{});
    }

    template <number V>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE populations<V> relax(const populations<V>& f,
                                                              basic_vec2<V> force) const {
        return relax_with<true>(f, force);
    }

private:
    template <bool Forced, number V>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE populations<V> relax_with(const populations<V>& f,
                                                                   basic_vec2<V> force) const {
        return relax_cumulants<Equilibrium, Forced>(
            f, force, [&](V normal, V shear, V volume) RICOCHET_INLINE_LAMBDA {
                constexpr std::size_t count = sizeof(V) / sizeof(T);
                std::array<T, count> squares;  // NOLINT(*-member-init)
                std::array<T, count> shares;   // NOLINT(*-member-init)
                store_at(squares.data(), volume * volume * (T(0.25) * normal * normal + shear * shear));
                std::uint64_t has_gap = 0;
                RICOCHET_UNROLL(16)
                for (std::size_t lane = 0; lane < count; ++lane) {
                    const double share = table_.at(squares[lane]);
                    has_gap |= function_table::is_gap(share);
                    shares[lane] = static_cast<T>(share);
                }
                if (has_gap != 0) [[unlikely]] {
                    shares = with_gaps_filled(squares, shares);
                }
                return load_as<V>(shares.data());
            });
    }

    template <std::size_t Count>
    [[nodiscard]] RICOCHET_COLD RICOCHET_NOINLINE std::array<T, Count> with_gaps_filled(
        std::array<T, Count> squares, std::array<T, Count> shares) const {
        for (std::size_t lane = 0; lane < Count; ++lane) {
            if (function_table::is_gap(shares[lane]) != 0) {
                shares[lane] = static_cast<T>(exact_share(squares[lane]));
            }
        }
        return shares;
    }

    [[nodiscard]] RICOCHET_NOINLINE double exact_share(double square) const {
        return exact_.share_kept(std::sqrt(square));
    }

    shear_dependent_collision<T, Equilibrium, Law> exact_;
    function_table table_;
};

/// A callable is not tabulated, since what it refers to may change during a run.
template <precision T, equilibrium_policy Equilibrium, viscosity_law Law>
requires std::same_as<Law, carreau> || std::same_as<Law, power_law>
struct kernel_form<shear_dependent_collision<T, Equilibrium, Law>> {
    using type = tabulated_collision<T, Equilibrium, Law>;
};

}  // namespace detail

template <precision T, equilibrium_policy Equilibrium>
inline constexpr bool needs_only_arithmetic<detail::shear_dependent_collision<T, Equilibrium, smagorinsky>> =
    true;

template <precision T, equilibrium_policy Equilibrium, viscosity_law Law>
inline constexpr bool needs_only_arithmetic<detail::tabulated_collision<T, Equilibrium, Law>> = true;

/// A collision whose viscosity follows a law of the local shear rate:
/// shear_dependent<double>(power_law{.consistency = 0.01, .index = 0.5}).
template <precision T = double, equilibrium_policy Equilibrium = incompressible, viscosity_law Law>
constexpr auto shear_dependent(Law law) {
    return detail::shear_dependent_collision<T, Equilibrium, Law>{std::move(law)};
}

}  // namespace ricochet
