#pragma once

// The three equilibria differ in the velocity u that carries momentum. To the linear moments they
// add 3 j.u (e), jx ux - jy uy (pxx), jx uy (pxy) and -3 j.u (epsilon).

#include <concepts>
#include <ricochet/core/vec2.hpp>

namespace ricochet {

/// The paper's equilibrium, with nothing added: Stokes flow and linear acoustics.
struct linear {};

/// Navier-Stokes with u = j. Steady flow has no compressibility error.
struct incompressible {};

/// Navier-Stokes with u = j / rho.
struct compressible {};

template <class E>
concept equilibrium_policy =
    std::same_as<E, linear> || std::same_as<E, incompressible> || std::same_as<E, compressible>;

namespace detail {

template <equilibrium_policy E>
inline constexpr bool has_inertia = !std::same_as<E, linear>;

/// The velocity of a node whose density is 1 + drho.
template <equilibrium_policy E, number V>
RICOCHET_ALWAYS_INLINE constexpr basic_vec2<V> velocity_of(basic_vec2<V> j, [[maybe_unused]] V drho) {
    if constexpr (std::same_as<E, compressible>) {
        return (1 / (1 + drho)) * j;
    } else {
        return j;
    }
}

}  // namespace detail
}  // namespace ricochet
