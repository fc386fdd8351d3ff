#pragma once

#include <array>
#include <concepts>
#include <ricochet/core/vec2.hpp>
#include <utility>

namespace ricochet {

/// The nine populations of a node, or of a SIMD vector of nodes.
template <number V>
using populations = std::array<V, 9>;

namespace d2q9 {

inline constexpr int size = 9;

// A CUDA kernel needs the two tables in the device's memory.
#ifdef __CUDA_ARCH__
#define RICOCHET_TABLE __device__ constexpr
#else
#define RICOCHET_TABLE inline constexpr
#endif

RICOCHET_TABLE std::array<offset, size> velocities{
    {{0, 0}, {1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {-1, 1}, {-1, -1}, {1, -1}}};

RICOCHET_TABLE std::array<int, size> opposite{0, 3, 4, 1, 2, 7, 8, 5, 6};

#undef RICOCHET_TABLE

/// The number of the velocity `e`, or -1 if it is not one of the nine.
constexpr int direction_of(offset e) {
    for (int i = 0; i < size; ++i) {
        if (velocities[i] == e) {
            return i;
        }
    }
    return -1;
}

/// The rows of M: density, momentum, energy, stresses, heat flux and energy squared.
enum moment : int { rho, jx, jy, e, pxx, pxy, qx, qy, epsilon };

using matrix = std::array<std::array<double, size>, size>;

/// M, with m = M f, for the lattice speed `lambda` = dx/dt. The rest of the library has lambda = 1.
constexpr matrix moment_matrix(double lambda = 1) {
    matrix m{};
    const double l2 = lambda * lambda;
    for (int i = 0; i < size; ++i) {
        const double x = lambda * velocities[i].x;
        const double y = lambda * velocities[i].y;
        const double v2 = x * x + y * y;
        m[rho][i] = 1;
        m[jx][i] = x;
        m[jy][i] = y;
        m[e][i] = 3 * v2 - 4 * l2;
        m[pxx][i] = x * x - y * y;
        m[pxy][i] = x * y;
        m[qx][i] = (3 * v2 - 5 * l2) * x;
        m[qy][i] = (3 * v2 - 5 * l2) * y;
        m[epsilon][i] = (9 * v2 * v2 - 21 * l2 * v2 + 8 * l2 * l2) / 2;
    }
    return m;
}

/// The inverse of M. Its rows are orthogonal, so this is its transpose over their squared norms.
constexpr matrix inverse_moment_matrix(double lambda = 1) {
    const matrix m = moment_matrix(lambda);
    matrix inverse{};
    for (int k = 0; k < size; ++k) {
        double norm = 0;
        for (const double entry : m[k]) {
            norm += entry * entry;
        }
        for (int i = 0; i < size; ++i) {
            inverse[i][k] = m[k][i] / norm;
        }
    }
    return inverse;
}

}  // namespace d2q9

namespace detail {

/// {make(0), ..., make(8)} with no loop, so that the values can stay in registers.
template <std::invocable<int> Make>
RICOCHET_ALWAYS_INLINE constexpr auto for_directions(const Make& make) {
    return std::array{make(0), make(1), make(2), make(3), make(4), make(5), make(6), make(7), make(8)};
}

/// Likewise act(0), ..., act(8).
template <std::invocable<int> Act>
RICOCHET_ALWAYS_INLINE constexpr void in_each_direction(const Act& act) {
    act(0), act(1), act(2), act(3), act(4), act(5), act(6), act(7), act(8);
}

/// m f: moments from populations with M, or populations from moments with its inverse.
constexpr populations<double> multiply(const d2q9::matrix& m, const populations<double>& f) {
    populations<double> product{};
    for (int k = 0; k < d2q9::size; ++k) {
        for (int i = 0; i < d2q9::size; ++i) {
            product[k] += m[k][i] * f[i];
        }
    }
    return product;
}

template <number V>
constexpr V sum_of(const populations<V>& f) {
    return f[0] + ((f[1] + f[3]) + (f[2] + f[4])) + ((f[5] + f[7]) + (f[6] + f[8]));
}

}  // namespace detail
}  // namespace ricochet
