#pragma once

// Navier-Stokes flows with known solutions. Each function gives the relative L2 error of the velocity
// on n nodes across, at a fixed lattice viscosity, so that speeds fall as 1 / n.

#include <complex>
#include <numbers>

#include "support/flows.hpp"

namespace test {

inline constexpr double pi = std::numbers::pi;

/// Decaying vortices at Re 10, carried along by a uniform stream, which only the nonlinear terms do.
template <class Fluid>
double taylor_green_error(int n) {
    const double nu = 0.05;
    const double k = 2 * pi / n;
    const double speed = 10 * nu / n;
    const auto exact = [=](double x, double y, double t) {
        const double a = speed * std::exp(-2 * nu * k * k * t);
        const double s = k * (x - speed * t);
        return rc::vec2{speed - a * std::cos(s) * std::sin(k * y), a * std::sin(s) * std::cos(k * y)};
    };
    rc::stepper flow{rc::grid{n, n}, Fluid{rc::fluid_parameters::with_viscosity(nu)}};
    flow.initialize([&](double x, double y) {
        const double density = 1 - 0.75 * speed * speed * (std::cos(2 * k * x) + std::cos(2 * k * y));
        const double normal = 2 * nu * k * speed * std::sin(k * x) * std::sin(k * y);
        const double weight =
            std::is_same_v<typename Fluid::equilibrium_type, rc::compressible> ? density : 1;
        return rc::initial_state{density, weight * exact(x, y, 0), {normal, 0, -normal}};
    });
    flow.run(n * n / 4);
    return velocity_error(flow,
                          [&](double x, double y) { return exact(x, y, static_cast<double>(flow.time())); });
}

/// The wake of a grid at Re 10 on a square of one period, with the exact velocity on all four walls.
double kovasznay_error(int n, const auto& wall, const rc::fluid_parameters& p = {}) {
    const double reynolds = 10;
    const double speed = reynolds * p.viscosity() / n;
    const double lambda = reynolds / 2 - std::sqrt(reynolds * reynolds / 4 + 4 * pi * pi);
    const auto exact = [=](double x, double y) {
        const double decay = std::exp(lambda * x / n);
        return speed * rc::vec2{1 - decay * std::cos(2 * pi * y / n),
                                lambda / (2 * pi) * decay * std::sin(2 * pi * y / n)};
    };
    const auto side = rc::moving(wall, exact);
    rc::stepper flow{rc::grid{n, n}, rc::mrt<>{p}, rc::left_right(side, side), rc::bottom_top(side, side)};
    flow.initialize([&](double x, double y) { return rc::initial_state{.momentum = exact(x, y)}; });
    rc::solve_steady(flow);
    return velocity_error(flow, exact);
}

/// A channel under an oscillating force, at a Womersley number of 4.3, over its fourth period.
double womersley_error(int n, const auto& wall, const rc::fluid_parameters& p = {}) {
    const int period = n * n;
    const double omega = 2 * pi / period;
    const double amplitude = 0.01 * omega;
    const std::complex<double> i{0, 1};
    const std::complex<double> k = std::sqrt(i * omega / p.viscosity());
    const auto exact = [=](double y, double t) {
        return rc::vec2{std::real(amplitude / (i * omega) *
                                  (1.0 - std::cosh(k * (y - n / 2.0)) / std::cosh(k * (n / 2.0))) *
                                  std::exp(i * omega * t)),
                        0};
    };
    rc::stepper flow{rc::grid{1, n}, rc::mrt<>{p}, rc::bottom_top(wall, wall),
                     rc::body_force{[=](double, double, double t) {
                         return rc::vec2{amplitude * std::cos(omega * t), 0};
                     }}};
    flow.initialize([&](double, double y) { return rc::initial_state{.momentum = exact(y, 0)}; });
    flow.run(std::int64_t{3} * period);
    double error = 0;
    double size = 0;
    flow.run(period, period / 8, [&] {
        for (int j = 0; j < n; ++j) {
            const double u = exact(j + 0.5, static_cast<double>(flow.time())).x;
            error += std::pow(flow.at(0, j).velocity.x - u, 2);
            size += u * u;
        }
    });
    return std::sqrt(error / size);
}

struct couette_errors {
    double velocity;
    double torque;
};

/// Between a turning cylinder and a resting one of twice its radius, at Re 10.
couette_errors taylor_couette_errors(int n, const auto& rule) {
    const rc::fluid_parameters p;
    const rc::vec2 centre{n / 2.0 + 0.13, n / 2.0 - 0.21};
    const double inner = 0.225 * n;
    const double omega = 10 * p.viscosity() / (inner * inner);
    const auto exact = [=](double x, double y) {
        const rc::vec2 r = rc::vec2{x, y} - centre;
        return omega / 3 * (4 * inner * inner / dot(r, r) - 1) * rc::vec2{-r.y, r.x};
    };
    const auto turning = [=](double x, double y) { return omega * rc::vec2{centre.y - y, x - centre.x}; };
    rc::stepper flow{rc::grid{n, n}, rc::mrt<>{p},
                     rc::obstacle{rc::circle(centre, inner), rc::moving(rule, turning)},
                     rc::obstacle{rc::box({0, 0}, {1.0 * n, 1.0 * n}) - rc::circle(centre, 2 * inner), rule}};
    rc::solve_steady(flow);
    const double torque = 16 * pi / 3 * p.viscosity() * omega * inner * inner;
    return {velocity_error(flow, exact),
            std::abs(rc::load_on_obstacle(flow, 0, centre).torque / torque + 1) +
                std::abs(rc::load_on_obstacle(flow, 1, centre).torque / torque - 1)};
}

}  // namespace test
