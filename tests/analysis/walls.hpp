#pragma once

// Walls and parameters that several of the analysis tests use.

#include <random>
#include <ricochet/analysis/series.hpp>
#include <ricochet/boundary/classical_bounce_back.hpp>
#include <ricochet/boundary/first_order_bounce_back.hpp>

namespace analysis_test {

namespace rc = ricochet;

/// 3 alpha + 2 beta + 4 is not 0 here, so no term hides.
inline constexpr rc::fluid_parameters odd{-1, 0.5, 2.0 / 5, 1.0 / 3, 3.0 / 7, 5.0 / 6};

inline constexpr rc::generalized_bounce_back classical{.a2 = 0, .a5 = 0, .k2 = 0, .k5 = 0};

/// The same numbers with every standard library.
class draws {
public:
    explicit draws(unsigned seed) : engine_(seed) {}

    double between(double low, double high) {
        return low + (high - low) * static_cast<double>(engine_()) / std::mt19937::max();
    }

    rc::fluid_parameters fluid() {
        return {between(-3.5, -0.5), between(-1, 2),     between(0.02, 1.5),
                between(0.02, 1.5),  between(0.02, 1.5), between(0.02, 1.5)};
    }

private:
    std::mt19937 engine_;
};

/// The largest difference between two coefficients of the same name.
inline double distance(const rc::field_derivatives& a, const rc::field_derivatives& b) {
    double largest = 0;
    for (const auto& field : rc::detail::all_fields) {
        for (const auto& d : rc::detail::all_derivatives) {
            const double difference = std::abs(a.*field.member.*d.member - b.*field.member.*d.member);
            largest = std::isnan(difference) ? HUGE_VAL : std::max(largest, difference);
        }
    }
    return largest;
}

inline double distance(const rc::momentum_series& a, const rc::momentum_series& b) {
    return std::max(distance(a.jx, b.jx), distance(a.jy, b.jy));
}

}  // namespace analysis_test
