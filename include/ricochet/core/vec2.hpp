#pragma once

#include <concepts>
#include <ricochet/core/compiler.hpp>

namespace ricochet {

template <class T>
concept precision = std::same_as<T, float> || std::same_as<T, double>;

/// A number, or a SIMD vector of numbers.
template <class V>
concept number = requires(V a) {
    a + a;
    a - a;
    a* a;
    a / a;
};

/// Two components along x and y.
template <number V>
struct basic_vec2 {
    V x{};
    V y{};

    friend constexpr basic_vec2 operator+(basic_vec2 a, basic_vec2 b) { return {a.x + b.x, a.y + b.y}; }
    friend constexpr basic_vec2 operator-(basic_vec2 a, basic_vec2 b) { return {a.x - b.x, a.y - b.y}; }
    friend constexpr basic_vec2 operator-(basic_vec2 a) { return {-a.x, -a.y}; }
    friend constexpr basic_vec2 operator*(V s, basic_vec2 a) { return {s * a.x, s * a.y}; }
    friend constexpr bool operator==(basic_vec2 a, basic_vec2 b) { return a.x == b.x && a.y == b.y; }

    // These are templates so that a program's own operators of the same form still win.
    template <std::convertible_to<V> S>
    friend constexpr basic_vec2 operator*(basic_vec2 a, S s) {
        return static_cast<V>(s) * a;
    }
    template <std::convertible_to<V> S>
    friend constexpr basic_vec2 operator/(basic_vec2 a, S s) {
        return {a.x / static_cast<V>(s), a.y / static_cast<V>(s)};
    }
    template <std::same_as<V> U = V>
    constexpr basic_vec2& operator+=(basic_vec2<U> b) {
        return *this = *this + b;
    }
    template <std::same_as<V> U = V>
    constexpr basic_vec2& operator-=(basic_vec2<U> b) {
        return *this = *this - b;
    }
    template <std::convertible_to<V> S>
    constexpr basic_vec2& operator*=(S s) {
        return *this = *this * s;
    }
    template <std::convertible_to<V> S>
    constexpr basic_vec2& operator/=(S s) {
        return *this = *this / s;
    }
};

/// A position, momentum or force.
using vec2 = basic_vec2<double>;

/// A step from one node to another.
using offset = basic_vec2<int>;

/// The scalar product, in the number type of `b`.
template <number U, number V>
constexpr V dot(basic_vec2<U> a, basic_vec2<V> b) {
    return static_cast<V>(a.x) * b.x + static_cast<V>(a.y) * b.y;
}

namespace detail {

template <number To, number From>
constexpr basic_vec2<To> convert(basic_vec2<From> a) {
    return {static_cast<To>(a.x), static_cast<To>(a.y)};
}

/// The z of the vector product.
constexpr double cross(vec2 a, vec2 b) { return a.x * b.y - a.y * b.x; }

/// e·v for a lattice velocity e. A compiler may not drop 0 * v, so this skips it.
template <std::floating_point T>
constexpr T along(offset e, basic_vec2<T> v) {
    if (e.x == 0) {
        return static_cast<T>(e.y) * v.y;
    }
    return e.y == 0 ? static_cast<T>(e.x) * v.x : dot(e, v);
}

}  // namespace detail
}  // namespace ricochet
