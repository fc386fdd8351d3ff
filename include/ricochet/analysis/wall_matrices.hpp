#pragma once

// One step at the node next to a bottom wall, in a uniform flow.

#include <cmath>
#include <ricochet/analysis/stencil.hpp>
#include <utility>

namespace ricochet {

/// The paper's matrices. T and U act on populations, the rest on moments.
struct wall_matrices {
    d2q9::matrix J0{};                  ///< relaxation: m* = J0 m
    d2q9::matrix T{};                   ///< the wall's rule in a uniform flow
    d2q9::matrix U{};                   ///< picks the populations that stream as in the bulk
    d2q9::matrix K{};                   ///< I - M (T + U) M^-1 J0
    d2q9::matrix Sigma{};               ///< the inverse of K without its mass row and density column
    populations<double> kernel{};       ///< K kernel = 0, with density 1
    populations<double> left_kernel{};  ///< K m = g can be solved if left_kernel . g = 0
};

namespace detail {

/// Below this, relative to the largest coefficient, a coefficient is rounding error.
inline constexpr double expansion_noise = 1e-11;

inline d2q9::matrix matrix_product(const d2q9::matrix& a, const d2q9::matrix& b) {
    d2q9::matrix ab{};
    for (int i = 0; i < d2q9::size; ++i) {
        for (int k = 0; k < d2q9::size; ++k) {
            for (int j = 0; j < d2q9::size; ++j) {
                ab[i][j] += a[i][k] * b[k][j];
            }
        }
    }
    return ab;
}

/// The inverse of the rows and columns from `first` on, by Gauss-Jordan elimination.
inline d2q9::matrix reduced_inverse(d2q9::matrix k, int first) {
    d2q9::matrix inverse{};
    for (int i = first; i < d2q9::size; ++i) {
        inverse[i][i] = 1;
    }
    for (int column = first; column < d2q9::size; ++column) {
        int pivot = column;
        for (int row = column; row < d2q9::size; ++row) {
            pivot = std::abs(k[row][column]) > std::abs(k[pivot][column]) ? row : pivot;
        }
        if (std::abs(k[pivot][column]) < expansion_noise) {
            reject(
                {"the policy cannot be analysed: without its mass row, K has a larger kernel than the "
                 "density alone, so the wall leaves some other moment free"});
        }
        std::swap(k[column], k[pivot]);
        std::swap(inverse[column], inverse[pivot]);
        const populations<double> k_row = k[column];
        const populations<double> inverse_row = inverse[column];
        for (int row = first; row < d2q9::size; ++row) {
            const double keep = row == column ? 0 : 1;
            const double factor = (row == column ? -1 : k[row][column]) / k_row[column];
            for (int j = first; j < d2q9::size; ++j) {
                k[row][j] = keep * k[row][j] - factor * k_row[j];
                inverse[row][j] = keep * inverse[row][j] - factor * inverse_row[j];
            }
        }
    }
    return inverse;
}

inline d2q9::matrix on_moments(const d2q9::matrix& on_populations) {
    return matrix_product(d2q9::moment_matrix(),
                          matrix_product(on_populations, d2q9::inverse_moment_matrix()));
}

inline d2q9::matrix identity_less(d2q9::matrix a) {
    for (int i = 0; i < d2q9::size; ++i) {
        for (int j = 0; j < d2q9::size; ++j) {
            a[i][j] = (i == j ? 1 : 0) - a[i][j];
        }
    }
    return a;
}

inline wall_matrices matrices_of(const wall_stencil& wall, const d2q9::matrix& collision) {
    wall_matrices m{.J0 = on_moments(collision)};
    for (int i = 0; i < d2q9::size; ++i) {
        m.U[i][i] = d2q9::velocities[i].y > 0 ? 0 : 1;
    }
    d2q9::matrix both = m.U;
    for (const link_stencil& rule : wall) {
        for (const auto* const nodes : {&rule.nodes, &rule.smoothed}) {
            for (const auto& node : *nodes) {
                for (int i = 0; i < d2q9::size; ++i) {
                    m.T[rule.direction][i] += node.weights[i];
                }
            }
        }
        m.U[rule.direction] = {};
        both[rule.direction] = m.T[rule.direction];
    }
    m.K = identity_less(matrix_product(on_moments(both), m.J0));
    m.Sigma = reduced_inverse(m.K, 1);
    const d2q9::matrix right = matrix_product(m.Sigma, m.K);
    const d2q9::matrix left = matrix_product(m.K, m.Sigma);
    m.kernel[0] = m.left_kernel[0] = 1;
    for (int i = 1; i < d2q9::size; ++i) {
        m.kernel[i] = -right[i][0];
        m.left_kernel[i] = -left[0][i];
    }
    return m;
}

}  // namespace detail
}  // namespace ricochet
