#pragma once

// The eigenvalues of the small matrix that Arnoldi's method makes of a large one.

#include <cmath>
#include <complex>
#include <vector>

namespace ricochet::detail {

/// Column k has k + 2 entries: what the operator makes of basis vector k, in the basis.
using hessenberg = std::vector<std::vector<double>>;

struct ritz_pair {
    std::complex<double> value;
    std::vector<std::complex<double>> vector;  ///< in the basis, of length 1
    double residual = 0;                       ///< the length of what the operator makes of it besides

    /// Of the matrix's characteristic polynomial at `value`, over its derivative there.
    std::complex<double> newton_step;
};

/// Hyman's method: all rows but the first give the vector, from its last entry upwards.
inline ritz_pair trial_pair(const hessenberg& matrix, std::complex<double> value) {
    const int size = static_cast<int>(matrix.size());
    std::vector<std::complex<double>> x(size);
    std::vector<std::complex<double>> slope(size);
    x.back() = 1;
    double squares = 1;
    for (int row = size - 1;; --row) {
        std::complex<double> rest = value * x[row];
        std::complex<double> its_slope = value * slope[row] + x[row];
        for (int k = row; k < size; ++k) {
            rest -= matrix[k][row] * x[k];
            its_slope -= matrix[k][row] * slope[k];
        }
        if (row == 0) {
            for (std::complex<double>& each : x) {
                each /= std::sqrt(squares);
            }
            return {value, x, matrix.back().back() / std::sqrt(squares), rest / its_slope};
        }
        x[row - 1] = rest / matrix[row - 1][row];
        slope[row - 1] = its_slope / matrix[row - 1][row];
        squares += std::norm(x[row - 1]);
    }
}

/// By Aberth's method, for eigenvalues of about the size 1 or less.
inline std::vector<ritz_pair> ritz_pairs_of(const hessenberg& matrix) {
    std::vector<ritz_pair> all(matrix.size());
    for (int k = 0; k < std::ssize(all); ++k) {
        all[k].value = 0.5 + std::polar(0.5, 0.3 + 2.4 * k);
        all[k].newton_step = 1;
    }
    for (int round = 0; round < 200; ++round) {
        for (ritz_pair& each : all) {
            if (std::norm(each.newton_step) < 1e-22) {
                continue;
            }
            each = trial_pair(matrix, each.value);
            std::complex<double> repulsion = 0;
            for (const ritz_pair& other : all) {
                repulsion += &other == &each ? 0 : 1.0 / (each.value - other.value);
            }
            each.value -= each.newton_step / (1.0 - each.newton_step * repulsion);
        }
    }
    return all;
}

/// From a sequence whose each vector the operator makes of the one before. Column k of `sequence` has its k +
/// 1 entries in an orthonormal basis.
inline hessenberg hessenberg_of_sequence(const std::vector<std::vector<double>>& sequence) {
    hessenberg matrix;
    for (std::size_t k = 0; k + 1 < sequence.size(); ++k) {
        std::vector<double> column = sequence[k + 1];
        for (std::size_t before = 0; before < k; ++before) {
            for (std::size_t row = 0; row < matrix[before].size(); ++row) {
                column[row] -= matrix[before][row] * sequence[k][before];
            }
        }
        for (double& each : column) {
            each /= sequence[k][k];
        }
        matrix.push_back(column);
    }
    return matrix;
}

}  // namespace ricochet::detail
