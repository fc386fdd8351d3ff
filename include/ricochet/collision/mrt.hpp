#pragma once

#include <concepts>
#include <ricochet/collision/policy.hpp>

namespace ricochet {

namespace detail {

/// What a body force F adds to q, over F. It is -1 for the standard alpha and beta; in general it
/// is the value that makes a force act exactly as a pressure gradient does.
constexpr double heat_flux_source(const fluid_parameters& p) {
    return (p.alpha + p.beta) / (3 * p.sound_speed_squared());
}

}  // namespace detail

/// The multiple-relaxation-time collision. Populations here are deviations from those of a fluid at
/// rest with density 1, which keeps small flows accurate in float: f[i] - weight(i).
template <precision T = double, equilibrium_policy Equilibrium = incompressible>
class mrt {
public:
    using real = T;
    using equilibrium_type = Equilibrium;

    RICOCHET_NOINLINE constexpr explicit mrt(const fluid_parameters& parameters = {})
        : parameters_(parameters) {
        parameters.validate();
        const auto [s3, s4, s7, s8] = parameters.rates();
        const double alpha = parameters.alpha;
        const double beta = parameters.beta;
        const auto axis = static_cast<T>((4 - alpha - 2 * beta) / 36);
        const auto diagonal = static_cast<T>((4 + 2 * alpha + beta) / 36);
        const auto rest = static_cast<T>((1 - alpha + beta) / 9);
        weights_ = {rest, axis, axis, axis, axis, diagonal, diagonal, diagonal, diagonal};

        // With A and D the sums over the axes and the diagonals, e = 3 A + 6 D - 4 rho and
        // epsilon = 4 rho - 6 A - 3 D. A mean population is (4 rho + p e + q epsilon) / 36.
        const auto mean = [&, r3 = s3, r8 = s8](double p, double q) {
            const double keep3 = p * (1 - r3) / 36;
            const double keep8 = q * (1 - r8) / 36;
            return mean_population{
                .drho = static_cast<T>((4 + p * r3 * alpha + q * r8 * beta) / 36 - 4 * (keep3 - keep8)),
                .axes = static_cast<T>(3 * keep3 - 6 * keep8),
                .diagonals = static_cast<T>(6 * keep3 - 3 * keep8),
                .energy = static_cast<T>((p * r3 - q * r8) / 12),
                .power = static_cast<T>((p * (1 - r3 / 2) - q * (1 - r8 / 2)) / 6)};
        };
        axis_ = mean(-1, -2);
        diagonal_ = mean(2, 1);
        stress_ = {.keep = static_cast<T>((1 - s4) / s4),
                   .source = static_cast<T>(parameters.sigma4),
                   .rate = static_cast<T>(s4 / 4)};
        flux_ = {
            .keep = static_cast<T>(3 * (1 - s7) / s7),
            .source = static_cast<T>(0.5 + parameters.sigma7 * (2 + detail::heat_flux_source(parameters))),
            .rate = static_cast<T>(s7 / 3)};
    }

    [[nodiscard]] constexpr const fluid_parameters& parameters() const { return parameters_; }

    /// The population of a fluid at rest with density 1.
    [[nodiscard]] constexpr T weight(int direction) const { return weights_[direction]; }

    /// The equilibrium population for the density 1 + drho and the momentum j, less its weight.
    [[nodiscard]] constexpr T equilibrium(int direction, T drho, basic_vec2<T> j) const {
        const offset e = d2q9::velocities[direction];
        const T standard_weight = direction == 0 ? T(4) / 9 : direction < 5 ? T(1) / 9 : T(1) / 36;
        T flow = 3 * dot(e, j);
        if constexpr (detail::has_inertia<Equilibrium>) {
            const basic_vec2<T> u = detail::velocity_of<Equilibrium>(j, drho);
            flow += T(4.5) * dot(e, j) * dot(e, u) - T(1.5) * dot(j, u);
        }
        return weights_[direction] * drho + standard_weight * flow;
    }

    /// The populations after relaxation. V is T or a SIMD vector of T.
    template <number V>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr populations<V> relax(const populations<V>& f) const {
        return relax_with<false>(f, basic_vec2<V>{});
    }

    /// The same under a body force, half of which is added before relaxation and half after.
    template <number V>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr populations<V> relax(const populations<V>& f,
                                                                        basic_vec2<V> force) const {
        return relax_with<true>(f, force);
    }

private:
    /// The mean of four populations after relaxation, as factors of what it depends on.
    struct mean_population {
        T drho, axes, diagonals, energy, power;
    };

    /// m* = rate (m_eq + keep m + source S), with constant factors of the transform folded in. The
    /// last product joins a later addition, so it costs nothing.
    struct relaxed_moment {
        T keep, source, rate;
    };

    // Sums of opposite populations carry the even moments and differences the odd ones, so M and
    // its inverse are never formed.
    template <bool Forced, number V>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr populations<V> relax_with(
        const populations<V>& f, [[maybe_unused]] basic_vec2<V> force) const {
        const V sum13 = f[1] + f[3];
        const V sum24 = f[2] + f[4];
        const V sum57 = f[5] + f[7];
        const V sum68 = f[6] + f[8];
        const V axes = sum13 + sum24;
        const V diagonals = sum57 + sum68;
        const V drho = f[0] + axes + diagonals;

        // d is the diagonals' share of j. As q + j = 3 d - j, relaxing q to -j relaxes d to j / 3.
        const V diff57 = f[5] - f[7];
        const V diff68 = f[6] - f[8];
        const basic_vec2<V> a{f[1] - f[3], f[2] - f[4]};
        const basic_vec2<V> d{diff57 - diff68, diff57 + diff68};
        basic_vec2<V> j{a.x + d.x, a.y + d.y};
        if constexpr (Forced) {
            j = {j.x + T(0.5) * force.x, j.y + T(0.5) * force.y};
        }

        V axis = axis_.axes * axes + axis_.diagonals * diagonals + axis_.drho * drho;
        V diagonal = diagonal_.axes * axes + diagonal_.diagonals * diagonals + diagonal_.drho * drho;
        V pxx = stress_.keep * (sum13 - sum24);
        V pxy = stress_.keep * (sum57 - sum68);
        if constexpr (detail::has_inertia<Equilibrium>) {
            const basic_vec2<V> u = detail::velocity_of<Equilibrium>(j, drho);
            const V xx = j.x * u.x;
            const V energy = j.y * u.y + xx;
            axis = axis_.energy * energy + axis;
            diagonal = diagonal_.energy * energy + diagonal;
            pxx = pxx + xx - j.y * u.y;
            pxy = j.x * u.y + pxy;
            if constexpr (Forced) {
                const V power = u.x * force.x + u.y * force.y;
                axis = axis_.power * power + axis;
                diagonal = diagonal_.power * power + diagonal;
                pxx = 2 * stress_.source * (u.x * force.x - u.y * force.y) + pxx;
                pxy = stress_.source * (u.x * force.y + u.y * force.x) + pxy;
            }
        }

        const V even13 = axis + stress_.rate * pxx;
        const V even24 = axis - stress_.rate * pxx;
        const V even57 = diagonal + stress_.rate * pxy;
        const V even68 = diagonal - stress_.rate * pxy;
        V odd13{};
        V odd24{};
        V odd57{};
        V odd68{};
        T diagonal_factor = flux_.rate / 4;
        if constexpr (Forced) {
            // A force may be a few roundings of j. It is joined to the small change of d, and added once.
            const basic_vec2<V> change{flux_.rate * ((a.x - 2 * d.x) + flux_.source * force.x),
                                       flux_.rate * ((a.y - 2 * d.y) + flux_.source * force.y)};
            odd13 = a.x + (force.x - change.x);
            odd24 = a.y + (force.y - change.y);
            odd57 = diff57 + T(0.5) * (change.y + change.x);
            odd68 = diff68 + T(0.5) * (change.y - change.x);
            diagonal_factor = T(0.5);
        } else {
            const basic_vec2<V> relaxed{flux_.keep * d.x + j.x, flux_.keep * d.y + j.y};  // over the rate
            odd13 = j.x - flux_.rate * relaxed.x;
            odd24 = j.y - flux_.rate * relaxed.y;
            odd57 = relaxed.y + relaxed.x;
            odd68 = relaxed.y - relaxed.x;
        }
        return {drho - T(4) * (axis + diagonal),  even13 + T(0.5) * odd13,
                even24 + T(0.5) * odd24,          even13 - T(0.5) * odd13,
                even24 - T(0.5) * odd24,          even57 + diagonal_factor * odd57,
                even68 + diagonal_factor * odd68, even57 - diagonal_factor * odd57,
                even68 - diagonal_factor * odd68};
    }

    fluid_parameters parameters_;
    populations<T> weights_{};
    mean_population axis_{};
    mean_population diagonal_{};
    relaxed_moment stress_{};
    relaxed_moment flux_{};
};

template <precision T, equilibrium_policy Equilibrium>
inline constexpr bool needs_only_arithmetic<mrt<T, Equilibrium>> = true;

}  // namespace ricochet
