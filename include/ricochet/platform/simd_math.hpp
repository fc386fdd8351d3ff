#pragma once

// Functions of a number or of a SIMD vector, lane by lane. No lane's result depends on the others.

#include <array>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <cstring>
#include <numbers>
#include <ricochet/platform/simd.hpp>
#include <type_traits>
#include <utility>

namespace ricochet::detail {

template <number V>
auto some_lane(V values) {
    if constexpr (precision<V>) {
        return values;
    } else if constexpr (requires { typename V::value_type; }) {
        return typename V::value_type{};
    } else {
        return values[0];
    }
}

/// float or double.
template <number V>
using lane_of = decltype(some_lane(V{}));

template <number V>
RICOCHET_ALWAYS_INLINE constexpr V in_all_lanes(double value) {
    return V{} + static_cast<lane_of<V>>(value);
}

template <number V, std::invocable<lane_of<V>> F>
RICOCHET_ALWAYS_INLINE constexpr V in_each_lane(const V& values, const F& function) {
    using T = lane_of<V>;
    if constexpr (precision<V>) {
        return static_cast<V>(function(values));
    } else {
        std::array<T, sizeof(V) / sizeof(T)> each{};
        store_at(each.data(), values);
        RICOCHET_UNROLL(16)
        for (T& value : each) {
            value = static_cast<T>(function(value));
        }
        return load_as<V>(each.data());
    }
}

/// Of the result of a comparison.
template <std::copyable Mask>
RICOCHET_ALWAYS_INLINE constexpr bool in_any_lane(Mask mask) {
    if constexpr (std::integral<Mask>) {
        return mask != 0;
    } else {
        auto any = mask[0];
        for (unsigned lane = 1; lane < sizeof(Mask) / sizeof(any); ++lane) {
            any |= mask[lane];
        }
        return any != 0;
    }
}

template <number V>
RICOCHET_ALWAYS_INLINE constexpr V clamped(V x, double low, double high) {
    x = x > in_all_lanes<V>(low) ? x : in_all_lanes<V>(low);
    return x < in_all_lanes<V>(high) ? x : in_all_lanes<V>(high);
}

/// x^y for a normal x > 0. Results stop at e^80 and e^-80.
template <precision T>
RICOCHET_ALWAYS_INLINE constexpr T power(T x, double y) {
    return std::exp(clamped(static_cast<T>(y) * std::log(x), -80, 80));
}

template <precision T>
RICOCHET_ALWAYS_INLINE constexpr T square_root(T x) {
    return std::sqrt(x);
}

template <class V>
concept simd_vector = number<V> && !precision<V>;

#ifdef RICOCHET_STANDARD_CPP

template <simd_vector V>
V square_root(const V& x) {
    return in_each_lane(x, [](lane_of<V> each) { return std::sqrt(each); });
}

#else

/// The integers that have the width of the lanes, and the place of the exponent in them.
template <precision T, int Bytes>
struct bits_of {
    using lane = std::conditional_t<sizeof(T) == 8, std::int64_t, std::int32_t>;
    using vector RICOCHET_VECTOR(Bytes) = lane;
    static constexpr int shift = sizeof(T) == 8 ? 52 : 23;
};

/// The sum of c(k) x^k for k below `Terms`.
template <int Terms, number V, std::invocable<int> Coefficient>
RICOCHET_ALWAYS_INLINE constexpr V polynomial(V x, const Coefficient& c) {
    return [&]<int... K>(std::integer_sequence<int, K...>) {
        V sum{};
        ((sum = sum * x + static_cast<lane_of<V>>(c(Terms - 1 - K))), ...);
        return sum;
    }
    (std::make_integer_sequence<int, Terms>{});
}

constexpr double factorial(int k) { return k < 2 ? 1 : k * factorial(k - 1); }

/// To a few roundings of y ln x.
template <simd_vector V>
RICOCHET_ALWAYS_INLINE constexpr V power(V x, double y) {
    using T = lane_of<V>;
    using bits = typename bits_of<T, sizeof(V)>::vector;
    constexpr int shift = bits_of<T, sizeof(V)>::shift;
    constexpr T ln2 = std::numbers::ln2_v<T>;
    constexpr int log_terms = sizeof(T) == 8 ? 10 : 5;
    constexpr int exp_terms = sizeof(T) == 8 ? 14 : 8;
    // x = m 2^e with m near 1, and ln m = 2 atanh((m - 1) / (m + 1)).
    const bits e =
        (std::bit_cast<bits>(x) - std::bit_cast<bits>(in_all_lanes<V>(std::numbers::sqrt2 / 2))) >> shift;
    const V m = std::bit_cast<V>(std::bit_cast<bits>(x) - (e << shift));
    const V s = (m - 1) / (m + 1);
    const V log = RICOCHET_CONVERT_VECTOR(e, V) * ln2 +
                  s * polynomial<log_terms>(s * s, [](int k) { return 2.0 / (2 * k + 1); });
    // y ln x = k ln 2 + r with r near 0.
    const V exponent = clamped(static_cast<T>(y) * log, -80, 80);
    const bits k = RICOCHET_CONVERT_VECTOR(exponent * (1 / ln2) + T(128.5), bits) - 128;
    const V r = exponent - RICOCHET_CONVERT_VECTOR(k, V) * ln2;
    const V near_one = polynomial<exp_terms>(r, [](int n) { return 1 / factorial(n); });
    return std::bit_cast<V>(std::bit_cast<bits>(near_one) + (k << shift));
}

/// Of x >= 0. Compilers do not vectorise std::sqrt unless they may ignore errno, so this takes Newton's
/// steps for 1 / sqrt(x), from a guess made by halving the exponent.
template <simd_vector V>
RICOCHET_ALWAYS_INLINE inline V square_root(const V& x) {
    using T = lane_of<V>;
    using bits = typename bits_of<T, sizeof(V)>::vector;
    constexpr auto one = std::bit_cast<typename bits_of<T, sizeof(V)>::lane>(T{1});
    bits guess{};
    std::memcpy(&guess, &x, sizeof guess);
    guess = one + (one >> 1) - (guess >> 1);
    std::array<T, sizeof(V) / sizeof(T)> each{};
    std::memcpy(each.data(), &guess, sizeof guess);
    V inverse = T(0.96) * load_as<V>(each.data());
    for (int step = 0; step < (sizeof(T) == 8 ? 4 : 3); ++step) {
        inverse = inverse * (T(1.5) - T(0.5) * (x * inverse) * inverse);
    }
    return x * inverse;
}

#endif

}  // namespace ricochet::detail
