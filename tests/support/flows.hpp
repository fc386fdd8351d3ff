#pragma once

// Small tools for the tests that run a stepper.

#include <algorithm>
#include <cmath>
#include <functional>
#include <ricochet/ricochet.hpp>
#include <vector>

namespace test {

namespace rc = ricochet;

using stokes = rc::mrt<double, rc::linear>;

/// Far from the standard values, so that no term hides behind a zero.
inline constexpr rc::fluid_parameters odd_fluid{-1, 0.5, 0.4, 1.0 / 3, 3.0 / 7, 5.0 / 6};

/// A state with no smoothness and no symmetry, the same at a place whoever asks.
inline rc::initial_state rough_state(double x, double y) {
    const auto noise = [&](double k) { return std::sin(1e3 * std::sin(k * x + (k * k + 0.3) * y + k)); };
    return {1 + 0.02 * noise(1),
            {0.03 * noise(2), 0.03 * noise(3)},
            {0.002 * noise(4), 0.002 * noise(5), 0.002 * noise(6)}};
}

/// The greatest of `error(i, j)` over this process's fluid nodes; NaN if any is.
double worst(const auto& flow, const std::function<double(int, int)>& error) {
    double most = 0;
    for (int j = flow.first_row(); j < flow.end_row(); ++j) {
        for (int i = 0; i < flow.size().nx; ++i) {
            const double here = flow.is_solid(i, j) ? 0 : std::abs(error(i, j));
            most = here > most || std::isnan(here) ? here : most;
        }
    }
    return most;
}

inline double length(rc::vec2 v) { return std::hypot(v.x, v.y); }

inline double difference(const rc::node_state& a, const rc::node_state& b) {
    return std::abs(a.density - b.density) + length(a.momentum - b.momentum) +
           std::abs(a.stress.xx - b.stress.xx) + std::abs(a.stress.xy - b.stress.xy) +
           std::abs(a.stress.yy - b.stress.yy);
}

double difference_of_flows(const auto& a, const auto& b) {
    return worst(a, [&](int i, int j) { return difference(a.at(i, j), b.at(i, j)); });
}

/// Whether the rows of `part` have the very populations of `whole`.
template <class Fluid>
bool same_bits(const rc::stepper<Fluid>& part, const rc::stepper<Fluid>& whole) {
    std::vector<typename Fluid::real> a(static_cast<std::size_t>(part.size().nx) * 9);
    auto b = a;
    bool same = part.time() == whole.time();
    for (int j = part.first_row(); j < part.end_row(); ++j) {
        rc::detail::engine_of(part).read_row(j, a.data());
        rc::detail::engine_of(whole).read_row(j, b.data());
        same = same && a == b;
    }
    return same;
}

/// The relative L2 error of the velocity against `exact(x, y)`.
double velocity_error(const auto& flow, const std::function<rc::vec2(double, double)>& exact) {
    double error = 0;
    double size = 0;
    worst(flow, [&](int i, int j) {
        const rc::vec2 u = exact(i + 0.5, j + 0.5);
        error += std::pow(length(flow.at(i, j).velocity - u), 2);
        size += dot(u, u);
        return 0.0;
    });
    return std::sqrt(error / size);
}

/// Two threads where OpenMP is there to run them.
#if defined(_OPENMP)
inline constexpr int most_threads = 2;
#else
inline constexpr int most_threads = 1;
#endif

}  // namespace test
