#pragma once

// What a boundary policy sees: one link that enters the fluid, and the nodes near it.

#include <concepts>
#include <ricochet/boundary/link_inputs.hpp>
#include <ricochet/collision/mrt.hpp>
#include <ricochet/core/vec2.hpp>
#include <ricochet/lattice/d2q9.hpp>
#include <type_traits>

namespace ricochet {

/// A node after relaxation. Under a body force, j and q leave out the half of it added last.
template <precision T>
struct relaxed_node {
    populations<T> f;  ///< each less its value at rest, `fluid.weight(i)`
    T drho;            ///< the density less 1
    basic_vec2<T> j;
    basic_vec2<T> q;
};

namespace detail {

/// Where a link gets its values.
template <class S, class T>
concept link_source = requires(const S& source, offset from_node, double tau) {
    { source.f(from_node) } -> std::convertible_to<populations<T>>;
    { source.datum(tau) } -> std::same_as<basic_vec2<T>>;
    { source.side_drho(tau) } -> std::same_as<T>;
};

/// Two nodes lie beside a link, one e apart. This leads from x to the first, on the side +1 or -1.
constexpr offset first_beside(offset e, int beside) {
    if (e.x == 0 || e.y == 0) {
        return beside * offset{-e.y, e.x};
    }
    return beside > 0 ? offset{-e.x, 0} : offset{0, -e.y};
}

/// The read-only view that a policy gets. On a side everything is turned so that the side is the
/// bottom one, with the fluid at y > 0: the direction is 2, 5 or 6. On an obstacle nothing is turned.
template <collision_policy Fluid,
          link_source<typename Fluid::real> Source = link_inputs<typename Fluid::real>>
class link {
public:
    using real = typename Fluid::real;
    using equilibrium_type = typename Fluid::equilibrium_type;

    constexpr link(const Fluid& fluid, const Source& source, const link_geometry<real>& geometry)
        : fluid_(fluid), source_(source), geometry_(geometry) {}

    /// The number of the population to return.
    [[nodiscard]] constexpr int direction() const { return geometry_.direction; }

    /// Its velocity, which points into the fluid.
    [[nodiscard]] constexpr offset e() const { return d2q9::velocities[geometry_.direction]; }

    /// The boundary crosses the link at x - fraction e. On a side this is 1/2.
    [[nodiscard]] constexpr real fraction() const { return geometry_.fraction; }

    [[nodiscard]] constexpr const Fluid& fluid() const { return fluid_; }

    /// The link's own node x, or the one at x + from_node.
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr relaxed_node<real> node(offset from_node = {}) const {
        const populations<real> f = source_.f(from_node);
        const basic_vec2<real> axes{f[1] - f[3], f[2] - f[4]};
        const basic_vec2<real> diagonals{(f[5] - f[7]) - (f[6] - f[8]), (f[5] - f[7]) + (f[6] - f[8])};
        const basic_vec2<real> half = real(0.5) * geometry_.force;
        return {.f = f,
                .drho = drho_of(*this, from_node),
                .j = diagonals + axes - half,
                .q = diagonals - real(2) * axes -
                     static_cast<real>(heat_flux_source(fluid_.parameters())) * half};
    }

    /// The population that leaves x along -e.
    [[nodiscard]] constexpr real outgoing() const {
        return population({}, d2q9::opposite[geometry_.direction]);
    }

    /// A wall's momentum J where it crosses the link, at the time t + tau.
    [[nodiscard]] constexpr basic_vec2<real> wall_momentum(double tau) const { return source_.datum(tau); }

    /// On a side, the same where the link `direction` of the same node crosses it.
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr basic_vec2<real> wall_momentum(double tau,
                                                                                  int direction) const {
        return source_.datum(tau, direction);
    }

    /// A pressure side's density less 1 where it crosses the link, at the time t + tau.
    [[nodiscard]] constexpr real side_drho(double tau) const { return source_.side_drho(tau); }

    /// F.e / c0^2: what the body force adds to the density from x to x + e in a fluid at rest.
    [[nodiscard]] constexpr real hydrostatic_drho() const {
        return along(e(), geometry_.force) * static_cast<real>(1 / fluid_.parameters().sound_speed_squared());
    }

    /// `node(from_node).f[direction]`, without working out the rest of the node.
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr real population(offset from_node, int direction) const {
        return source_.f(from_node)[direction];
    }

    /// `node(from_node).drho`, likewise. Some sources have the sum ready.
    RICOCHET_ALWAYS_INLINE friend constexpr real drho_of(const link& view, offset from_node) {
        if constexpr (requires { view.source_.drho(from_node); }) {
            return view.source_.drho(from_node);
        } else {
            return sum_of(view.source_.f(from_node));
        }
    }

    /// The body force at x, and whether it is the same at every node.
    [[nodiscard]] constexpr basic_vec2<real> force() const { return geometry_.force; }
    [[nodiscard]] constexpr bool force_is_uniform() const { return geometry_.force_is_uniform; }

    /// For a rule with `order_on`: how many nodes after x it may read along the link.
    [[nodiscard]] constexpr int depth() const { return geometry_.depth; }

    /// If that is 0: the first of two nodes, one e apart, that it may read beside the link, or else (0, 0).
    [[nodiscard]] constexpr offset beside() const {
        return geometry_.beside == 0 ? offset{} : first_beside(e(), geometry_.beside);
    }

    /// For a rule with `mass_along_side`.
    [[nodiscard]] constexpr place_on_wall place() const { return geometry_.place; }

private:
    const Fluid& fluid_;
    const Source& source_;
    link_geometry<real> geometry_;
};

template <class L>
inline constexpr bool is_link = false;

template <collision_policy Fluid, link_source<typename Fluid::real> Source>
inline constexpr bool is_link<link<Fluid, Source>> = true;

}  // namespace detail

/// The argument of a policy's `incoming`.
template <class L>
concept link_view = detail::is_link<L>;

}  // namespace ricochet
