#pragma once

// A costly function of one number, tabulated to rounding.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <ricochet/core/finite.hpp>
#include <ricochet/core/function_ref.hpp>
#include <vector>

namespace ricochet::detail {

/// A function of x >= 0 whose values lie between -2 and 2. From 2^-80 to 1 it is a polynomial on each
/// sixteenth of an octave, which the leading bits of x choose, and below that a constant.
class function_table {
public:
    RICOCHET_COLD explicit function_table(basic_function_ref<double, double> exact) : pieces_(count + 2) {
        pieces_.front().coefficients = {exact(0)};
        pieces_.back().coefficients = {no_fit};
        for (std::uint64_t k = 0; k <= count; ++k) {
            const double low = k == 0 ? 0 : std::bit_cast<double>((below_first + k) << shift);
            const double high = std::bit_cast<double>((below_first + k + 1) << shift);
            if (k > 0) {
                pieces_[k] = fitted(exact, (low + high) / 2, (high - low) / 2);
            }
            // A kink, as at the bounds of a power law, leaves its piece to the function itself.
            for (const double x : {low, (low + high) / 2, std::nextafter(high, 0.0)}) {
                if (!is_within(pieces_[k].at(x - middle_of(x)) - exact(x), 2e-14)) {
                    pieces_[k].coefficients = {no_fit};
                }
            }
        }
    }

    /// Not 0 if a result of `at` is no value of the function, because the table does not have it there.
    [[nodiscard]] RICOCHET_ALWAYS_INLINE static std::uint64_t is_gap(double result) {
        return std::bit_cast<std::uint64_t>(result) & std::uint64_t{1} << 62;  // from 2 up, and NaN
    }

    [[nodiscard]] RICOCHET_ALWAYS_INLINE double at(double x) const {
        const std::uint64_t leading = std::bit_cast<std::uint64_t>(x) >> shift;
        return pieces_[std::clamp(leading, below_first, below_first + count + 1) - below_first].at(
            x - middle_of(x));
    }

private:
    static constexpr double no_fit = 4;
    static constexpr int terms = 8;
    static constexpr int shift = 52 - 4;
    static constexpr std::uint64_t count = 80 * 16;
    static constexpr std::uint64_t below_first = (1023 - 80) * 16 - 1;

    /// One cache line.
    struct alignas(64) piece {
        std::array<double, terms> coefficients{};

        [[nodiscard]] RICOCHET_ALWAYS_INLINE double at(double d) const {
            const std::array<double, terms>& c = coefficients;
            const double square = d * d;
            return ((c[0] + d * c[1]) + square * (c[2] + d * c[3])) +
                   square * square * ((c[4] + d * c[5]) + square * (c[6] + d * c[7]));
        }
    };

    RICOCHET_ALWAYS_INLINE static double middle_of(double x) {
        return std::bit_cast<double>((std::bit_cast<std::uint64_t>(x) >> shift << shift) |
                                     std::uint64_t{1} << (shift - 1));
    }

    /// Interpolates at Chebyshev's points, by Newton's divided differences, which are then multiplied out.
    static piece fitted(basic_function_ref<double, double> exact, double middle, double half_width) {
        std::array<double, terms> d{};
        piece made;
        std::array<double, terms>& c = made.coefficients;
        for (int n = 0; n < terms; ++n) {
            const double x = middle + half_width * std::cos(std::numbers::pi * (n + 0.5) / terms);
            d[n] = x - middle;
            c[n] = exact(x);
        }
        for (int order = 1; order < terms; ++order) {
            for (int n = terms - 1; n >= order; --n) {
                c[n] = (c[n] - c[n - 1]) / (d[n] - d[n - order]);
            }
        }
        for (int order = terms - 2; order >= 0; --order) {
            for (int n = order; n < terms - 1; ++n) {
                c[n] -= d[order] * c[n + 1];
            }
        }
        return made;
    }

    std::vector<piece> pieces_;
};

}  // namespace ricochet::detail
