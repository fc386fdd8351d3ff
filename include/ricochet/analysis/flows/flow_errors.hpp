#pragma once

// How far a stepper is from an exact flow.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>
#include <ricochet/analysis/expansion.hpp>
#include <ricochet/analysis/flows/exact_flows.hpp>
#include <ricochet/stepper/stepper.hpp>

namespace ricochet {

struct accordion_errors {
    int nx = 0;
    /// The RMS over the first row, divided by the amplitude, of the momentum less: the wall's data, the
    /// time-free expansion to order 1, the same to order 2, and the exact flow.
    std::array<double, 4> jx{};
    std::array<double, 4> jy{};
    double l2_error = 0;  ///< relative, over the whole domain and both components
    std::int64_t steps = 0;
};

struct wave_errors {
    int nx = 0;
    double first_cell_error = 0;  ///< the RMS over the first row of jx less the exact one, over the amplitude
    double l2_error = 0;          ///< relative, over the whole domain and both components
    std::int64_t steps = 0;
};

namespace detail {

inline void require_same_grid(grid of_stepper, grid of_flow) {
    if (of_stepper != of_flow) {
        reject({"the stepper has ", of_stepper.nx, " x ", of_stepper.ny, " nodes but the exact flow has ",
                of_flow.nx, " x ", of_flow.ny});
    }
}

using momentum_field = std::function<vec2(double, double)>;

template <collision_policy Fluid>
double l2_error_of(const stepper<Fluid>& flow, const momentum_field& exact) {
    double errors = 0;
    double values = 0;
    for (int j = 0; j < flow.size().ny; ++j) {
        for (int i = 0; i < flow.size().nx; ++i) {
            const vec2 expected = exact(i + 0.5, j + 0.5);
            const vec2 error = flow.at(i, j).momentum - expected;
            errors += dot(error, error);
            values += dot(expected, expected);
        }
    }
    return std::sqrt(errors / values);
}

/// The RMS over the first row of each component of the momentum less `expected`.
template <collision_policy Fluid>
vec2 first_row_error_of(const stepper<Fluid>& flow, const momentum_field& expected) {
    const int nx = flow.size().nx;
    vec2 sum{};
    for (int i = 0; i < nx; ++i) {
        const vec2 error = flow.at(i, 0).momentum - expected(i + 0.5, 0.5);
        sum = sum + vec2{error.x * error.x, error.y * error.y};
    }
    return {std::sqrt(sum.x / nx), std::sqrt(sum.y / nx)};
}

}  // namespace detail

/// The errors of a steady accordion whose bottom wall has the given expansion.
template <collision_policy Fluid>
[[nodiscard]] accordion_errors errors_of(const stepper<Fluid>& flow, const accordion_flow& exact,
                                         const wall_expansion& wall) {
    detail::require_same_grid(flow.size(), exact.size());
    const detail::momentum_field solution = [&](double x, double y) { return exact.momentum(x, y); };
    accordion_errors errors{
        .nx = flow.size().nx, .l2_error = detail::l2_error_of(flow, solution), .steps = flow.time()};
    for (int order = 0; order < 4; ++order) {
        const detail::momentum_field series = [&](double x, double) {
            return wall.time_free.evaluate(exact.derivatives_at(x, 0), order);
        };
        const vec2 error = detail::first_row_error_of(flow, order < 3 ? series : solution);
        errors.jx[order] = error.x / exact.amplitude();
        errors.jy[order] = error.y / exact.amplitude();
    }
    return errors;
}

/// The errors of a wave at the stepper's present time.
template <collision_policy Fluid>
[[nodiscard]] wave_errors errors_of(const stepper<Fluid>& flow, const wave_flow& exact) {
    detail::require_same_grid(flow.size(), exact.size());
    const auto t = static_cast<double>(flow.time());
    const detail::momentum_field solution = [&](double x, double y) { return exact.momentum(x, y, t); };
    return {.nx = flow.size().nx,
            .first_cell_error = detail::first_row_error_of(flow, solution).x / exact.amplitude(),
            .l2_error = detail::l2_error_of(flow, solution),
            .steps = flow.time()};
}

/// Runs a wave until its errors hold still to four digits over a period, and returns them.
/// `progress` gets them after each period. Throws convergence_error if they never do.
template <collision_policy Fluid>
wave_errors run_until_periodic(stepper<Fluid>& flow, const wave_flow& exact,
                               const std::function<void(const wave_errors&)>& progress = {}) {
    // The errors of a travelling wave do not depend on its phase, so what moves them is the transient.
    constexpr int samples = 7;
    constexpr double rounding = 8.0 * std::numeric_limits<typename Fluid::real>::epsilon();
    const auto close = [](double a, double b) { return std::abs(a - b) <= 3e-5 * b + rounding; };
    const double k = detail::wave_number_of(flow.size());
    const double decay_time = 1 / (flow.fluid().parameters().viscosity() * k * k);
    const double last_step = static_cast<double>(flow.time()) + 100 * (decay_time + exact.period());
    wave_errors errors = errors_of(flow, exact);
    while (static_cast<double>(flow.time()) < last_step) {
        const wave_errors before = errors;
        bool still = true;
        for (int n = 0; n < samples; ++n) {
            flow.run(static_cast<std::int64_t>(std::ceil(exact.period() / samples)));
            if (still || n == samples - 1) {
                errors = errors_of(flow, exact);
                still = still && close(errors.first_cell_error, before.first_cell_error) &&
                        close(errors.l2_error, before.l2_error);
            }
        }
        if (progress) {
            progress(errors);
        }
        if (still) {
            return errors;
        }
    }
    throw convergence_error(detail::text({"the wave is not periodic after ", flow.time(), " steps"}));
}

}  // namespace ricochet
