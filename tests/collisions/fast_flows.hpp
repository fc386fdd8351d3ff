#pragma once

// Thin, fast flows that try a collision's stability.

#include <iostream>

#include "support/exact_solutions.hpp"

namespace test {

/// Of two thin shear layers on 128 x 128 nodes at the speed 0.1155, after they have rolled up.
double energy_left_in_layer(const auto& fluid) {
    const int n = 128;
    rc::stepper flow{rc::grid{n, n}, fluid};
    flow.initialize([&](double x, double y) {
        const double along = std::tanh(80 * (0.25 - std::abs(y / n - 0.5)));
        return rc::initial_state{1, 0.1155 * rc::vec2{along, 0.05 * std::cos(2 * pi * x / n)}};
    });
    const auto energy = [&] {
        double sum = 0;
        for (int k = 0; k < n * n; ++k) {
            sum += std::pow(length(flow.at(k % n, k / n).velocity), 2);
        }
        return sum;
    };
    const double start = energy();
    flow.run(1662);
    return energy() / start;
}

/// Whether it takes the steps, and then has no speed above `most`.
bool holds(auto flow, int steps, double most) {
    try {
        flow.run(steps);
    } catch (const rc::divergence_error&) {
        return false;
    }
    return worst(flow, [&](int i, int j) { return length(flow.at(i, j).velocity); }) < most;
}

/// With a lid at 0.1, while that slides 30 times the width.
bool holds_cavity(const auto& fluid, int n, const auto& wall, double most = 0.15) {
    return holds(
        rc::stepper{rc::grid{n, n}, fluid, rc::left_right(wall, wall),
                    rc::bottom_top(wall, rc::moving(wall, {0.1, 0})), rc::stepper_options{.threads = 1}},
        300 * n, most);
}

/// In a stream of 0.05 between mirrors 6 diameters apart, from an abrupt start, while 60 diameters pass.
bool holds_cylinder(const auto& fluid, int diameter) {
    const rc::free_slip mirror;
    const rc::shape cylinder = rc::circle({4.0 * diameter, 3.05 * diameter}, diameter / 2.0);
    return holds(
        rc::stepper{rc::grid{16 * diameter, 6 * diameter}, fluid,
                    rc::left_right(rc::inlet({0.05, 0}), rc::quiet_outflow()), rc::bottom_top(mirror, mirror),
                    rc::obstacle{cylinder, rc::bouzidi_interpolation{}}, rc::stepper_options{.threads = 1}},
        1200 * diameter, 0.25);
}

}  // namespace test
