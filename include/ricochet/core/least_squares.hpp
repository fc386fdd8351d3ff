#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

namespace ricochet::detail {

/// Solves the normal equations G x = b by elimination in the order given. A column whose part outside
/// the span of the earlier ones has less than `threshold` of its squared norm is dropped, and gets 0.
/// Eigen has no solver with that priority, and would slow the compilation of every program.
inline std::vector<double> solve_normal_equations(std::vector<double> gram, std::vector<double> x,
                                                  double threshold) {
    const std::size_t n = x.size();
    const std::vector<double> original = gram;
    const auto kept = [&](std::size_t k) { return gram[k * n + k] > threshold * original[k * n + k]; };
    for (std::size_t k = 0; k < n; ++k) {
        for (std::size_t row = k + 1; row < n && kept(k); ++row) {
            const double factor = gram[row * n + k] / gram[k * n + k];
            for (std::size_t column = k + 1; column < n; ++column) {
                gram[row * n + column] -= factor * gram[k * n + column];
            }
            x[row] -= factor * x[k];
        }
    }
    for (std::size_t k = n; k-- > 0;) {
        for (std::size_t column = k + 1; column < n; ++column) {
            x[k] -= gram[k * n + column] * x[column];
        }
        x[k] = kept(k) ? x[k] / gram[k * n + k] : 0;
    }
    return x;
}

}  // namespace ricochet::detail
