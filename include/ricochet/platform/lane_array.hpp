#pragma once

// A SIMD vector in standard C++. Its operators have no loops, so that compilers can make one instruction of
// each. Its members are named as those of xsimd's batches.

#include <concepts>
#include <cstddef>
#include <ricochet/core/vec2.hpp>
#include <utility>

namespace ricochet::detail {

template <precision T, std::size_t... Lane>
struct lane_array {
    using value_type = T;

    T values[sizeof...(Lane)];  // NOLINT(*-c-arrays)

    static constexpr lane_array load_unaligned(const T* from) { return {from[Lane]...}; }
    constexpr void store_unaligned(T* to) const { ((to[Lane] = values[Lane]), ...); }

#define RICOCHET_LANE_OPERATOR(op)                                                                           \
    friend constexpr lane_array operator op(const lane_array& a, const lane_array& b) {                      \
        return {(a.values[Lane] op b.values[Lane])...};                                                      \
    }                                                                                                        \
    friend constexpr lane_array operator op(const lane_array& a, T b) { return {(a.values[Lane] op b)...}; } \
    friend constexpr lane_array operator op(T a, const lane_array& b) { return {(a op b.values[Lane])...}; } \
    constexpr lane_array& operator op##=(const lane_array& b) { return *this = *this op b; }                 \
    constexpr lane_array& operator op##=(T b) { return *this = *this op b; }
    RICOCHET_LANE_OPERATOR(+)
    RICOCHET_LANE_OPERATOR(-)
    RICOCHET_LANE_OPERATOR(*)
    RICOCHET_LANE_OPERATOR(/)
#undef RICOCHET_LANE_OPERATOR

    friend constexpr lane_array operator-(const lane_array& a) { return {-a.values[Lane]...}; }
};

template <precision T, std::size_t... Lane>
lane_array<T, Lane...> with_lanes(std::index_sequence<Lane...>);

template <precision T, std::size_t Lanes>
using lane_array_of = decltype(with_lanes<T>(std::make_index_sequence<Lanes>{}));

}  // namespace ricochet::detail
