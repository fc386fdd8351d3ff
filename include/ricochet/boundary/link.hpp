#pragma once

// What a boundary policy sees: one link that enters the fluid, and the nodes near it.

#include <concepts>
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
    { source.f(from_node) } -> std::same_as<populations<T>>;
    { source.drho(from_node) } -> std::same_as<T>;
    { source.momentum(tau) } -> std::same_as<basic_vec2<T>>;
    { source.side_drho(tau) } -> std::same_as<T>;
};

/// A source chosen at run time, for wherever speed matters less than compiling a rule only once.
template <precision T>
class any_source {
public:
    [[nodiscard]] virtual populations<T> f(offset from_node) const = 0;
    [[nodiscard]] virtual basic_vec2<T> momentum(double tau) const = 0;
    [[nodiscard]] virtual T side_drho(double tau) const = 0;
    [[nodiscard]] T drho(offset from_node) const { return sum_of(f(from_node)); }

    /// On a side, where another link of the same node crosses it.
    [[nodiscard]] virtual basic_vec2<T> momentum_on(int /*direction*/, double tau) const {
        return momentum(tau);
    }

protected:
    ~any_source() = default;
};

inline constexpr int max_reach = 2;

/// Two nodes lie beside a link, one e apart. This leads from x to the first, on the side +1 or -1.
constexpr offset first_beside(offset e, int beside) {
    if (e.x == 0 || e.y == 0) {
        return beside * offset{-e.y, e.x};
    }
    return beside > 0 ? offset{-e.x, 0} : offset{0, -e.y};
}

/// Where a link is on a side whose wall carries mass along itself. The wall is plain bounce back at its ends,
/// and carries mass only between two nodes that are not: anything else is unstable in a thin fluid.
struct place_on_wall {
    bool is_corrected = true;
    bool carries_before = true;  ///< along the frame's x
    bool carries_after = true;
    bool passes_corner = false;  ///< or a joint with another rule
    int open_end = 0;            ///< the way along the frame's x in which a pressure side comes next

    friend constexpr bool operator==(place_on_wall, place_on_wall) = default;
};

template <precision T>
struct link_facts {
    int direction = 2;
    T fraction = T(0.5);
    basic_vec2<T> force{};

    /// Asks for the response that checkpoints of format version 1 recorded, from a rule that has been
    /// corrected since.
    bool as_in_version_1 = false;

    /// For a rule that steps down by itself: how many nodes after x it may read along the link, and with
    /// none, on which side two nodes lie beside it, or 0.
    int depth = max_reach;
    int beside = 0;

    place_on_wall place{};
    bool force_is_uniform = true;
};

/// The read-only view that a policy gets. On a side everything is turned so that the side is the
/// bottom one, with the fluid at y > 0: the direction is 2, 5 or 6. On an obstacle nothing is turned.
template <collision_policy Fluid, link_source<typename Fluid::real> Source = any_source<typename Fluid::real>>
class link {
public:
    using real = typename Fluid::real;
    using equilibrium_type = typename Fluid::equilibrium_type;

    constexpr link(const Fluid& fluid, const Source& source, const link_facts<real>& facts)
        : fluid_(fluid), source_(source), facts_(facts) {}

    /// The number of the population to return.
    [[nodiscard]] constexpr int direction() const { return facts_.direction; }

    /// Its velocity, which points into the fluid.
    [[nodiscard]] constexpr offset e() const { return d2q9::velocities[facts_.direction]; }

    /// The boundary crosses the link at x - fraction e. On a side this is 1/2.
    [[nodiscard]] constexpr real fraction() const { return facts_.fraction; }

    [[nodiscard]] constexpr const Fluid& fluid() const { return fluid_; }

    /// The link's own node x, or the one at x + from_node.
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr relaxed_node<real> node(offset from_node = {}) const {
        const populations<real> f = source_.f(from_node);
        const basic_vec2<real> axes{f[1] - f[3], f[2] - f[4]};
        const basic_vec2<real> diagonals{(f[5] - f[7]) - (f[6] - f[8]), (f[5] - f[7]) + (f[6] - f[8])};
        const basic_vec2<real> half = real(0.5) * facts_.force;
        return {.f = f,
                .drho = source_.drho(from_node),
                .j = diagonals + axes - half,
                .q = diagonals - real(2) * axes -
                     static_cast<real>(heat_flux_source(fluid_.parameters())) * half};
    }

    /// The population that leaves x along -e.
    [[nodiscard]] constexpr real outgoing() const {
        return population_of(*this, {}, d2q9::opposite[facts_.direction]);
    }

    /// A wall's momentum J where it crosses the link, at the time t + tau.
    [[nodiscard]] constexpr basic_vec2<real> wall_momentum(double tau) const { return source_.momentum(tau); }

    /// A pressure side's density less 1 where it crosses the link, at the time t + tau.
    [[nodiscard]] constexpr real side_drho(double tau) const { return source_.side_drho(tau); }

    /// F.e / c0^2: what the body force adds to the density from x to x + e in a fluid at rest.
    [[nodiscard]] constexpr real hydrostatic_drho() const {
        return along(e(), facts_.force) * static_cast<real>(1 / fluid_.parameters().sound_speed_squared());
    }

    /// `node(from_node).f[direction]`, in a form that leaves a loop over links vectorisable.
    RICOCHET_ALWAYS_INLINE friend constexpr real population_of(const link& view, offset from_node,
                                                               int direction) {
        if constexpr (requires { view.source_.population(from_node, direction); }) {
            return view.source_.population(from_node, direction);
        } else {
            return view.source_.f(from_node)[direction];
        }
    }

    /// `node(from_node).drho`, for a compiler that would work out the whole node.
    RICOCHET_ALWAYS_INLINE friend constexpr real drho_of(const link& view, offset from_node) {
        return view.source_.drho(from_node);
    }

    /// On a side, `wall_momentum` of another link of the same node.
    RICOCHET_ALWAYS_INLINE friend constexpr basic_vec2<real> momentum_on(const link& view, int direction,
                                                                         double tau) {
        return view.source_.momentum_on(direction, tau);
    }

    friend constexpr const link_facts<real>& facts_of(const link& view) { return view.facts_; }

private:
    const Fluid& fluid_;
    const Source& source_;
    link_facts<real> facts_;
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
