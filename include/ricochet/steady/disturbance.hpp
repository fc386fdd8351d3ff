#pragma once

// Whether a real flow would stay in a steady state.

#include <cmath>
#include <numbers>
#include <optional>
#include <ricochet/steady/mode_finder.hpp>
#include <ricochet/stepper/stepper.hpp>
#include <string>
#include <vector>

namespace ricochet {

/// After t steps its momentum is exp(growth_rate t) (cosine cos(2 pi frequency t) + sine sin(2 pi frequency
/// t)).
struct disturbance {
    double growth_rate = 0;  ///< in a step; positive if the flow is unstable
    double frequency = 0;    ///< periods in a step; 0 if it does not oscillate

    /// An estimate for the growth rate and for 2 pi frequency. The error of the grid is not in it.
    double error = 0;

    /// For each node, as in `velocities_of`. The largest amplitude is 1.
    std::vector<vec2> cosine;
    std::vector<vec2> sine;
};

namespace detail {

/// No flow is known to be unstable below this speed times the width of the grid over the viscosity.
inline constexpr double calm_reynolds = 50;

/// Empty for a stable state. Only where the model's verdict is close does it take true steps.
template <precision T>
RICOCHET_COLD std::string instability_warning(engine<T>& flow) {
    const int width = std::min(flow.layout().size.nx, flow.layout().size.ny);
    const double speed = flow.fluid().has_inertia() && width > 1 ? typical_speed(flow) : 0;
    if (speed * width < calm_reynolds * flow.fluid().viscosity_at(speed / width)) {
        return {};
    }
    mode_finder<T> finder{flow, speed};
    std::optional<flow_mode> found = finder.in_model(true);
    if (!found) {
        return "there is too little memory to check that a real flow would keep this steady state: disturb "
               "it and take plain steps";
    }
    flow_mode& mode = *found;
    const double doubt = finder.doubt_of(mode.rate);
    const double neutral = 1e-3 / finder.time_scale();
    if (mode.rate.real() > -doubt && mode.rate.real() < doubt / 4 + 10 * mode.error) {
        mode = finder.in_truth(mode, [&](const flow_mode& so_far) {
            return so_far.error < std::max(neutral, std::abs(so_far.rate.real()));
        });
    }
    if (mode.rate.real() < std::max(neutral, mode.error)) {
        return {};
    }
    return text(
        {"this steady state is unstable, so a real flow would leave it: a disturbance doubles in about ",
         std::llround(rounded(std::numbers::ln2 / mode.rate.real())),
         " steps. Disturb it and take plain steps"});
}

/// As `steady_result` has it. The flow is left as it was.
template <precision T>
double residual_of(engine<T>& flow) {
    const state_copy<T> before{flow};
    flow.run(2);
    const double change = state_copy<T>{flow}.norms_less(1, before, flow.ranks()).populations;
    before.restore(flow, 1, before, 0, flow.time() - 2);
    return change == 0 ? 0 : change / 2 / before.own_norms(flow.ranks()).populations;
}

template <precision T>
RICOCHET_COLD disturbance leading_disturbance_of(engine<T>& flow, findings& known) {
    const domain& layout = flow.layout();
    require_count("the grid's shorter side", std::min(layout.size.nx, layout.size.ny), 2);
    const bool is_known = known.revision == flow.revision();
    if (!flow.has_steady_data() || residual_of(flow) > (sizeof(T) == 8 ? 1e-7 : 1e-6)) {
        reject({"leading_disturbance needs a steady flow: call solve_steady first"});
    }
    mode_finder<T> finder{flow, typical_speed(flow)};
    const std::optional<flow_mode> rough = finder.in_model(false);
    if (!rough) {
        reject(
            {"there is too little memory for leading_disturbance, which needs about 20 copies of the "
             "populations"});
    }
    const flow_mode mode = finder.in_truth(*rough, [&](const flow_mode& so_far) {
        return so_far.error < 1e-3 * std::max(std::abs(so_far.rate), 0.1 / finder.time_scale());
    });
    known.revision = is_known ? flow.revision() : known.revision;

    disturbance found{mode.rate.real(), mode.rate.imag() / (2 * std::numbers::pi), mode.error, {}, {}};
    found.frequency = mode.rate.imag() < mode.error ? 0 : found.frequency;
    std::vector<double> largest{0};
    for (int j = layout.owned.begin; j < layout.owned.end; ++j) {
        for (int i = 0; i < layout.size.nx; ++i) {
            const vec2 a = found.cosine.emplace_back(mode.real.at({i, j}));
            const vec2 b = found.sine.emplace_back(-mode.imaginary.at({i, j}));
            largest[0] = std::max(largest[0], std::sqrt(dot(a, a) + dot(b, b)));
        }
    }
    largest = flow.ranks().gathered(largest);
    const double scale = 1 / *std::max_element(largest.begin(), largest.end());
    for (std::size_t n = 0; n < found.cosine.size(); ++n) {
        found.cosine[n] = scale * found.cosine[n];
        found.sine[n] = scale * found.sine[n];
    }
    return found;
}

}  // namespace detail

/// The disturbance of a steady flow that grows fastest, or dies most slowly. Sound does not count. It takes
/// steps, and then puts the flow back as it was.
template <collision_policy Fluid>
disturbance leading_disturbance(stepper<Fluid>& flow) {
    return detail::leading_disturbance_of(detail::engine_of(flow), detail::access::findings_of(flow));
}

}  // namespace ricochet
