#pragma once

// Newton's method finds a steady state whether or not a flow would stay in it. This follows a disturbance
// through the model's implicit steps, by the trapezoidal rule, under which a mode grows just if it does in
// truth.

#include <cmath>
#include <ricochet/steady/preconditioner.hpp>
#include <vector>

namespace ricochet::detail {
inline namespace RICOCHET_BY_WIDTH {

/// Of the flow at the model's last `look`. It replaces the model.
template <precision T>
bool disturbance_grows(const engine<T>& flow, preconditioner<T>& model) {
    const domain& layout = flow.layout();
    const int nx = layout.size.nx;
    const int width = std::min(nx, layout.size.ny);
    if (model.speed() * width < 100 * flow.fluid().parameters.viscosity()) {
        return false;
    }
    const double half_step = std::max(10.0, width / (4 * model.speed()));
    // Blur damps, and on a coarse grid that would hide the growth.
    model.linearise(half_step, width <= 64 ? 4 : model.blur());

    std::vector<basic_vec2<float>> momentum(static_cast<std::size_t>(nx) * layout.owned.size());
    const auto at = [&](int i, int j) -> basic_vec2<float>& {
        return momentum[static_cast<std::size_t>(j - layout.owned.begin) * nx + i];
    };
    for (int j = layout.owned.begin; j < layout.owned.end; ++j) {
        for (int i = 0; i < nx; ++i) {
            const double phase = std::pow(1 + 16.0 * i / width, 1.5) + std::pow(2 + 16.0 * j / width, 1.5);
            at(i, j) = flow.solids().is_solid({i, j})
                           ? basic_vec2<float>{}
                           : convert<float>(vec2{std::sin(phase), std::cos(phase)});
        }
    }
    // Returns the size of the disturbance at mid-step. The weight 1 is a backward step, and 2 a trapezoidal
    // one.
    const auto step = [&](float weight) {
        for_rows(layout.owned, flow.threads(), [&](int j) {
            for (int i = 0; i < nx; ++i) {
                const basic_vec2<float> source = static_cast<float>(1 / half_step) * at(i, j);
                const auto f =
                    for_directions([&](int e) { return odd_equilibrium(d2q9::velocities[e], source); });
                std::copy(f.begin(), f.end(), model.node({i, j}));
            }
        });
        model.solve();
        return std::sqrt(sum_over_rows(layout, flow.ranks(), flow.threads(), 1, [&](int j, double* squares) {
            for (int i = 0; i < nx; ++i) {
                const vec2 middle = momentum_of(model.node({i, j}), 1);
                at(i, j) = weight * convert<float>(middle) - (weight - 1) * at(i, j);
                *squares += dot(middle, middle);
            }
        })[0]);
    };

    // A stream may amplify a disturbance for as long as it takes to carry it out, so only late growth counts.
    constexpr int span = 8;
    const int spans = std::min(12, 4 + std::max(nx, layout.size.ny) / (2 * width));
    double first = step(1);
    double last = first;
    int rises = 0;
    for (int k = 0; k < spans && last > 1e-3 * first && last < 1e12 * first; ++k) {
        double largest = 0;
        for (int n = 0; n < span; ++n) {
            largest = std::max(largest, step(k + n == 0 ? 1 : 2));
        }
        rises = largest > 1.1 * std::exchange(last, largest) ? rises + 1 : 0;
    }
    return rises >= 2;
}

}  // namespace RICOCHET_BY_WIDTH
}  // namespace ricochet::detail
