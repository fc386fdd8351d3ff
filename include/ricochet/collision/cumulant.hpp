#pragma once

#include <ricochet/collision/policy.hpp>
#include <ricochet/platform/simd_math.hpp>

namespace ricochet {
namespace detail {

/// The rates at rest of a collision that sends all but the shear stress straight to equilibrium.
constexpr fluid_parameters cumulant_parameters(double viscosity) {
    return {.sigma4 = 3 * require_positive("viscosity", viscosity), .sigma7 = 0.5};
}

/// Relaxes in the frame that moves with the fluid. There the shear stress is two central moments,
/// kxx - kyy and kxy, of which `kept(kxx - kyy, kxy, 1 / density)` says what share stays. The trace
/// becomes the pressure, and the cumulants of third and fourth order become 0, but for the force's share.
/// mab is the moment of ex^a ey^b after relaxation, less its value at rest.
template <equilibrium_policy E, bool Forced, number V, std::invocable<V, V, V> Kept>
RICOCHET_ALWAYS_INLINE constexpr populations<V> relax_cumulants(const populations<V>& f,
                                                                [[maybe_unused]] basic_vec2<V> force,
                                                                const Kept& kept) {
    using T = lane_of<V>;
    constexpr T half = T(1) / 2;
    constexpr T third = T(1) / 3;
    const V sum13 = f[1] + f[3];
    const V sum24 = f[2] + f[4];
    const V sum57 = f[5] + f[7];
    const V sum68 = f[6] + f[8];
    const V diff57 = f[5] - f[7];
    const V diff68 = f[6] - f[8];
    const V drho = f[0] + (sum13 + sum24) + (sum57 + sum68);

    // The momentum before relaxation, at its middle and after it.
    const basic_vec2<V> before{f[1] - f[3] + (diff57 - diff68), f[2] - f[4] + (diff57 + diff68)};
    const basic_vec2<V> push = Forced ? basic_vec2<V>{half * force.x, half * force.y} : basic_vec2<V>{};
    const basic_vec2<V> j = Forced ? before + push : before;
    const basic_vec2<V> after = Forced ? j + push : j;
    const V volume = std::same_as<E, compressible> ? 1 / (1 + drho) : V{} + 1;
    const basic_vec2<V> u = has_inertia<E> ? volume * j : basic_vec2<V>{};

    // ux (jx -+ Fx) and so on: what the stream and the force carry, before and after.
    const basic_vec2<V> lower = Forced ? before - push : j;
    const basic_vec2<V> upper = Forced ? after + push : j;
    const V normal_before = (sum13 - sum24) - u.x * lower.x + u.y * lower.y;
    V shear_before = (sum57 - sum68) - u.x * before.y;
    if constexpr (Forced) {
        shear_before = shear_before + u.y * push.x;
    }
    const V share = kept(normal_before, shear_before, volume);
    // Nine velocities lack the moment ex^3, which takes 9 |u|^2 / 4 of the viscosity from the normal
    // stresses. This is Geier's cure, for a flow with no divergence.
    V normal_share = half * share;
    if constexpr (has_inertia<E>) {
        normal_share = normal_share + T(9) / 16 * (1 - share * share) * (u.x * u.x + u.y * u.y);
    }
    const V normal = normal_share * normal_before;  // kxx - rho / 3, and rho / 3 - kyy
    const V shear = share * shear_before;

    const V flux_x = u.x * upper.x + normal;
    const V flux_y = u.y * upper.y - normal;
    V m11 = u.x * after.y + shear;
    V turned_x = (u.x + u.x) * shear;
    V turned_y = (u.y + u.y) * shear;
    if constexpr (Forced) {
        m11 = m11 + u.y * push.x;
        turned_x = turned_x + u.x * u.x * push.y;
        turned_y = turned_y + u.y * u.y * push.x;
    }
    const V m21 = third * after.y + (u.y * flux_x + turned_x);
    const V m12 = third * after.x + (u.x * flux_y + turned_y);
    V m22 = third * third * drho;
    if constexpr (has_inertia<E>) {
        m22 = m22 + volume * (2 * shear * shear - normal * normal) + third * (u.x * upper.x + u.y * upper.y) +
              u.y * (u.y * flux_x + 2 * turned_x) - u.x * u.x * normal;
    }

    // Twice the mean of each pair of opposite populations, and their difference.
    const V even13 = third * drho + flux_x - m22;
    const V even24 = third * drho + flux_y - m22;
    const V odd13 = after.x - m12;
    const V odd24 = after.y - m21;
    const V even57 = T(0.25) * (m22 + m11);
    const V even68 = T(0.25) * (m22 - m11);
    const V odd57 = m21 + m12;
    const V odd68 = m21 - m12;
    return {drho - even13 - even24 - m22, half * (even13 + odd13),  half * (even24 + odd24),
            half * (even13 - odd13),      half * (even24 - odd24),  even57 + T(0.25) * odd57,
            even68 + T(0.25) * odd68,     even57 - T(0.25) * odd57, even68 - T(0.25) * odd68};
}

}  // namespace detail

/// The cumulant collision of Geier and others (2015), with every rate but the shear's at 1. It is the one
/// for fast, thin flow. Theirs has the compressible equilibrium; the incompressible one takes the density
/// as 1 in every product.
template <precision T = double, equilibrium_policy Equilibrium = incompressible>
class cumulant {
public:
    using real = T;
    using equilibrium_type = Equilibrium;

    constexpr explicit cumulant(double viscosity)
        : parameters_(detail::cumulant_parameters(viscosity)),
          kept_(static_cast<T>(1 - parameters_.rates().s4)) {}

    [[nodiscard]] constexpr const fluid_parameters& parameters() const { return parameters_; }

    template <number V>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr populations<V> relax(const populations<V>& f) const {
        return detail::relax_cumulants<Equilibrium, false>(
            f, {}, [&](V, V, V) RICOCHET_INLINE_LAMBDA { return V{} + kept_; });
    }

    template <number V>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr populations<V> relax(const populations<V>& f,
                                                                        basic_vec2<V> force) const {
        return detail::relax_cumulants<Equilibrium, true>(
            f, force, [&](V, V, V) RICOCHET_INLINE_LAMBDA { return V{} + kept_; });
    }

private:
    fluid_parameters parameters_;
    T kept_;
};

template <precision T, equilibrium_policy Equilibrium>
inline constexpr bool needs_only_arithmetic<cumulant<T, Equilibrium>> = true;

}  // namespace ricochet
