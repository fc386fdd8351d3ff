#pragma once

// What a stepper is put together from.

#include <concepts>
#include <ricochet/boundary/condition.hpp>
#include <ricochet/geometry/shape.hpp>
#include <ricochet/geometry/side.hpp>
#include <ricochet/stepper/stretches.hpp>
#include <utility>
#include <vector>

namespace ricochet {
namespace detail {

/// What may stand on a side that is not periodic.
template <class Given>
concept side_conditions = boundary_condition<Given> || is_split_side<Given>;

/// Two facing sides; `First` is the bottom or the left one.
template <side First, side_conditions A, side_conditions B>
struct side_pair {
    static constexpr side first_side = First;

    A first;
    B second;
    bool is_given = true;  // g++ takes a pair of empty policies alone for uninitialized
};

template <class P>
concept pair_of_sides = std::same_as<decltype(P::first_side), const side>;

template <side First>
struct periodic_pair {
    periodic joint;
};

/// False for a bare wall, which has no data.
template <class Given>
inline constexpr bool may_move = false;

template <wall_policy Rule>
inline constexpr bool may_move<condition<Rule>> = true;

template <class Part>
concept is_obstacle = may_move<decltype(Part::wall)>;

/// Whether a part of a stepper may push fluid into it.
template <class Part>
inline constexpr bool may_push = may_move<Part> || is_obstacle<Part>;

template <boundary_condition... Conditions>
inline constexpr bool may_push<split_side<Conditions...>> = (may_move<Conditions> || ...);

template <side First, side_conditions A, side_conditions B>
inline constexpr bool may_push<side_pair<First, A, B>> = may_push<A> || may_push<B>;

/// Stops the compiler with a sentence, rather than a list of overloads, when `Given` is not a side.
template <std::destructible Given>
constexpr void explain_side() {
    static_assert(!std::same_as<Given, periodic>,
                  "periodic joins both sides of a pair, so it stands alone: left_right(periodic{})");
    static_assert(
        std::same_as<Given, periodic> || side_conditions<Given>,
        "a boundary policy must be copyable and have `auto incoming(const link_view auto& link) const`, "
        "which returns a floating-point number");
}

template <side First, std::destructible A, std::destructible B>
auto make_pair_of(const A& first, const B& second) {
    explain_side<A>();
    explain_side<B>();
    if constexpr (side_conditions<A> && side_conditions<B>) {
        return side_pair<First, A, B>{first, second};
    } else {
        return periodic_pair<First>{};
    }
}

}  // namespace detail

/// The sides at x = 0 and x = nx. Each is a `boundary_condition`, or `stretches` of them.
template <std::destructible A, std::destructible B>
auto left_right(const A& left, const B& right) {
    return detail::make_pair_of<side::left>(left, right);
}

/// The sides at y = 0 and y = ny. Each is a `boundary_condition`, or `stretches` of them.
template <std::destructible A, std::destructible B>
auto bottom_top(const A& bottom, const B& top) {
    return detail::make_pair_of<side::bottom>(bottom, top);
}

inline detail::periodic_pair<side::left> left_right(periodic joint) { return {joint}; }
inline detail::periodic_pair<side::bottom> bottom_top(periodic joint) { return {joint}; }

/// A force on each unit of volume.
struct body_force {
    datum<vec2> force;

    explicit body_force(datum<vec2> given) : force(std::move(given)) {}
    body_force(double x, double y) : force(x, y) {}
};

/// A solid and the wall on its surface: a policy, or `moving(policy, momentum)`. The solid stays
/// where it is. Obstacles are numbered from 0 in the order in which a stepper gets them.
template <wall_policy Rule>
struct obstacle {
    shape solid;
    detail::condition<Rule> wall;

    obstacle(shape given, Rule rule) : solid(std::move(given)), wall{std::move(rule)} {}
    obstacle(shape given, detail::condition<Rule> rule) : solid(std::move(given)), wall(std::move(rule)) {}
};

template <wall_policy Rule>
inline constexpr bool detail::may_push<std::vector<obstacle<Rule>>> = true;

struct stepper_options {
    /// 0 takes as many as OpenMP offers and the grid can feed. Results do not depend on it.
    int threads = 0;

    /// Whether each region of fluid that touches no pressure side keeps its mass. Some walls leak slowly.
    bool hold_mass = true;

    /// The width of the kernel's vectors: 16, 32 or 64. 0 takes the widest that the program and the processor
    /// have. The last bits of the results depend on it.
    int vector_bytes = 0;
};

}  // namespace ricochet
