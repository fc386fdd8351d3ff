#pragma once

// Several conditions on one side.

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <ricochet/boundary/condition.hpp>
#include <ricochet/geometry/side.hpp>
#include <span>
#include <tuple>
#include <type_traits>
#include <utility>

namespace ricochet {
namespace detail {

/// Each of the `Conditions` is a `boundary_condition` as it was given.
template <boundary_condition... Conditions>
struct split_side {
    std::tuple<Conditions...> conditions;
    std::array<double, sizeof...(Conditions) - 1> joints;
};

template <class Given>
inline constexpr bool is_split_side = false;

template <boundary_condition... Conditions>
inline constexpr bool is_split_side<split_side<Conditions...>> = true;

/// Whether conditions stand at the even places, and numbers at the odd ones.
template <std::destructible... Arguments>
constexpr bool takes_turns() {
    std::size_t place = 0;
    return sizeof...(Arguments) % 2 == 1 &&
           ((place++ % 2 == 0 ? boundary_condition<Arguments> : std::is_arithmetic_v<Arguments>)&&...);
}

/// The end of a side's stretch `number`.
RICOCHET_COLD inline int end_of_stretch(const side_frame& frame, std::span<const double> joints,
                                        std::size_t number) {
    if (number == joints.size()) {
        return frame.length();
    }
    const double joint = joints[number];
    const char* const axis = frame.is_horizontal() ? " at x = " : " at y = ";
    if (!is_finite(joint) || joint <= 0 || joint >= frame.length()) {
        reject({frame.name(), " has a joint", axis, joint, ", which is not between its ends at 0 and ",
                frame.length()});
    }
    if (std::abs(joint - std::round(joint)) > 1e-9) {
        reject({frame.name(), " has a joint", axis, joint,
                ", which is not at the edge of a cell: give a whole number"});
    }
    if (number > 0 && std::round(joint) <= std::round(joints[number - 1])) {
        reject({frame.name(), " has a joint", axis, joint, " after one at ", joints[number - 1],
                ": they must rise"});
    }
    return static_cast<int>(std::lround(joint));
}

}  // namespace detail

/// A side with several conditions, for `left_right` or `bottom_top`. Between each two stands the x or the y
/// at which they meet, a whole number: `stretches(wall, 40, inlet(J), 60, wall)`.
template <std::destructible... Arguments>
auto stretches(const Arguments&... arguments) {
    static_assert(detail::takes_turns<Arguments...>(),
                  "stretches takes conditions, with the place where they meet between each two: "
                  "stretches(wall, 40, inlet(J), 60, wall)");
    static_assert(sizeof...(Arguments) / 2 < detail::most_stretches, "a side can have up to 64 stretches");
    if constexpr (detail::takes_turns<Arguments...>()) {
        const auto all = std::tie(arguments...);
        return [&]<std::size_t... Joint>(std::index_sequence<Joint...>) {
            auto conditions = std::make_tuple(std::get<0>(all), std::get<2 * Joint + 2>(all)...);
            return [&]<boundary_condition... Conditions>(std::tuple<Conditions...> & given) {
                return detail::split_side<Conditions...>{
                    std::move(given), {static_cast<double>(std::get<2 * Joint + 1>(all))...}};
            }
            (conditions);
        }
        (std::make_index_sequence<sizeof...(Arguments) / 2>{});
    } else {
        return classical_bounce_back{};
    }
}

}  // namespace ricochet
