#pragma once

#include <concepts>
#include <ricochet/collision/equilibrium.hpp>
#include <ricochet/collision/parameters.hpp>
#include <ricochet/lattice/d2q9.hpp>
#include <ricochet/platform/simd.hpp>
#include <type_traits>

namespace ricochet {

/// Set this for a collision whose `relax` uses nothing of V but + - * / and `V{}`. It can then run on vectors
/// that are chosen when the program runs, and on those of standard C++.
template <class Collision>
inline constexpr bool needs_only_arithmetic = false;

namespace detail {

template <class C>
concept names_precision = precision<typename C::real>;

template <class C>
concept names_equilibrium = equilibrium_policy<typename C::equilibrium_type>;

template <class C>
concept gives_parameters = requires(const C& collision) {
    { collision.parameters() } -> std::convertible_to<fluid_parameters>;
};

template <class C, class V>
concept relaxes = requires(const C& collision, const populations<V>& f, basic_vec2<V> force) {
    { collision.relax(f, force) } -> std::same_as<populations<V>>;
};

/// What a stepper gives to a collision. In standard C++ a vector has no `?:`, which a collision may use.
#ifdef RICOCHET_STANDARD_CPP
template <names_precision C>
using relaxed_at_once =
    std::conditional_t<needs_only_arithmetic<C>, simd<typename C::real>, typename C::real>;
#else
template <names_precision C>
using relaxed_at_once = simd<typename C::real>;
#endif

}  // namespace detail

/// A copyable type with
///   `using real`: float or double;
///   `using equilibrium_type`: `linear`, `incompressible` or `compressible`;
///   `fluid_parameters parameters() const`: its rates in a fluid at rest, for the walls;
///   `populations<V> relax(const populations<V>& f, basic_vec2<V> force) const`, for any `number` V.
/// Populations are deviations from rest. It may also have `relax(f)`, if that saves work, and
/// `real viscosity_at(real shear_rate) const`, if the viscosity is not constant.
template <class C>
concept collision_policy = detail::names_precision<C> && detail::names_equilibrium<C> &&
    detail::gives_parameters<C> && std::copy_constructible<C> && detail::relaxes<C, typename C::real> &&
    detail::relaxes<C, detail::relaxed_at_once<C>>;

namespace detail {

/// Stops the compiler with a sentence that says what `C` lacks, if it is no collision.
template <std::destructible C>
constexpr bool explain_collision() {
    static_assert(std::copy_constructible<C>, "a collision must be copyable");
    static_assert(names_precision<C>, "a collision must have `using real = double;` or float");
    static_assert(names_equilibrium<C>,
                  "a collision must have `using equilibrium_type = ricochet::incompressible;`, or linear or "
                  "compressible");
    static_assert(
        gives_parameters<C>,
        "a collision must have `fluid_parameters parameters() const`, which gives its rates at rest");
    if constexpr (names_precision<C>) {
        static_assert(
            relaxes<C, typename C::real> && relaxes<C, relaxed_at_once<C>>,
            "a collision must have `template <number V> populations<V> relax(const populations<V>& f, "
            "basic_vec2<V> force) const`, where V is a number or a SIMD vector");
    }
    return true;
}

/// A collision need not have a `relax` without a force.
template <collision_policy C, number V, std::same_as<basic_vec2<V>>... Force>
RICOCHET_ALWAYS_INLINE inline populations<V> relax_node(const C& collision, const populations<V>& f,
                                                        const Force&... force) {
    if constexpr (requires { collision.relax(f, force...); }) {
        return collision.relax(f, force...);
    } else {
        return collision.relax(f, basic_vec2<V>{});
    }
}

/// Relaxes a vector of nodes, under a force if one is given.
template <collision_policy C, number V, std::same_as<basic_vec2<V>>... Force>
RICOCHET_ALWAYS_INLINE inline populations<V> relax_vector(const C& collision, const populations<V>& f,
                                                          const Force&... force) {
    using T = typename C::real;
    if constexpr (precision<relaxed_at_once<C>>) {
        auto nodes = for_directions([&](int e) { return lanes_of<T>(f[e]); });
        for (int lane = 0; lane < lanes<T>; ++lane) {
            const populations<T> node =
                relax_node(collision, for_directions([&](int e) { return nodes[e][lane]; }),
                           basic_vec2<T>{lanes_of<T>(force.x)[lane], lanes_of<T>(force.y)[lane]}...);
            in_each_direction([&](int e) { nodes[e][lane] = node[e]; });
        }
        return for_directions([&](int e) { return load(nodes[e].data()); });
    } else {
        return relax_node(collision, f, force...);
    }
}

/// A loop works on its own copy of a plain collision, whose coefficients can then stay in registers.
template <collision_policy C>
using loop_copy = std::conditional_t<std::is_trivially_copyable_v<C>, const C, const C&>;

/// What a stepper's kernel runs for a collision: the same, unless it has a form that is quicker once
/// prepared.
template <collision_policy C>
struct kernel_form {
    using type = C;
};

template <class C>
concept has_viscosity_law = requires(const C& collision, typename C::real shear_rate) {
    { collision.viscosity_at(shear_rate) } -> std::convertible_to<typename C::real>;
};

template <collision_policy C, precision T = typename C::real>
T viscosity_at(const C& collision, [[maybe_unused]] T shear_rate) {
    if constexpr (has_viscosity_law<C>) {
        return collision.viscosity_at(shear_rate);
    } else {
        return static_cast<T>(collision.parameters().viscosity());
    }
}

}  // namespace detail
}  // namespace ricochet
