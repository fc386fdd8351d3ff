#pragma once

// Where the fluid's slight compressibility, or a side's yielding to it, spoils a flow. All ranks make these
// calls together.

#include <algorithm>
#include <array>
#include <cmath>
#include <ricochet/engine/lifetime.hpp>
#include <ricochet/engine/wall_warnings.hpp>
#include <string>
#include <vector>

namespace ricochet::detail {

/// While the density changes, the flux j has a divergence, and that adds the force 2 j d(rho)/dt. Over the
/// time that walls take to damp it, it builds a stream of up to 2 j times the distance that the density has
/// gone.
template <precision T>
void warn_of_swinging_pressure(const engine<T>& flow, std::vector<std::string>& warnings) {
    const auto mean_drho = [&](double time) {
        double sum = 0;
        int sides = 0;
        for (const auto& each : flow.walls().sides()) {
            if (each->rule.kind == boundary_kind::pressure) {
                const range span = each->span();
                const vec2 middle = each->frame().point((span.begin + span.end) / 2, 0);
                sum += side_datum(each->rule, flow.fluid().parameters, each->frame(), middle, time).x;
                ++sides;
            }
        }
        return sum / std::max(sides, 1);
    };
    constexpr int samples = 500;
    const auto now = static_cast<double>(flow.time());
    const double span = std::min(now - 1, longest_lifetime(flow));
    double distance = 0;
    flow.ranks().together([&] {
        for (int k = 0; k < samples && span > 0; ++k) {
            const double time = now - span * k / samples;
            distance += std::abs(mean_drho(time) - mean_drho(time - 1)) * span / samples;
        }
    });
    if (2 * distance > 0.01) {
        warnings.push_back(
            text({"the mean pressure of the sides changes so much that compressibility may add a stream of ",
                  rounded(200 * distance), " % of the flow: give the two ends opposite pressures"}));
    }
}

/// Sound takes a time T to cross the grid, so the flow that leaves lags behind the flux Q of an inlet.
/// Against a fixed pressure they differ by T^2 Q'' / 2. A quiet side yields, by T Q' at most, and comes back
/// within 8 T.
template <precision T>
void warn_of_pulsing_inlet(const engine<T>& flow, const side_links<T>& inlet, double speed,
                           std::vector<std::string>& warnings) {
    const fluid_parameters& fluid = flow.fluid().parameters;
    const double crossing = inlet.frame().depth() / std::sqrt(fluid.sound_speed_squared());
    const auto flux = [&](double time) {
        double sum = 0;
        for (int s = inlet.span().begin, step = 1 + inlet.span().size() / 16; s < inlet.span().end;
             s += step) {
            sum += side_datum(inlet.rule, fluid, inlet.frame(), inlet.frame().point(s, 0), time).y;
        }
        return sum;
    };
    double peak = 0;
    double slope = 0;
    double curvature = 0;
    const double step = crossing / 4;
    flow.ranks().together([&] {
        for (int k = 1; k < 80 && (k + 1) * step <= static_cast<double>(flow.time()); ++k) {
            const double time = static_cast<double>(flow.time()) - k * step;
            const std::array q{flux(time - step), flux(time), flux(time + step)};
            peak = std::max(peak, std::abs(q[1]));
            slope = std::max(slope, 2 * std::abs(q[2] - q[0]));
            curvature = std::max(curvature, 16 * std::abs(q[2] - 2 * q[1] + q[0]));
        }
    });
    const bool is_quiet =
        flow.walls().rules().any([](const rule_traits& rule) { return rule.data.is_quiet; });
    const double second = (is_quiet ? 8.5 : 0.5) * curvature;
    const double lag = is_quiet ? std::min(slope, second) : second;
    if (lag > 0.05 * peak && peak > 0) {
        warnings.push_back(text(
            {"the flux through ", inlet.name(),
             " changes so quickly that sound cannot keep up, and the flow that leaves may differ from it by ",
             rounded(100 * lag / peak), " %: unless you want sound, lower the lattice speed from ",
             rounded(speed), " to ", rounded(speed * std::sqrt(0.02 * peak / second)),
             ", and the viscosity and the frequency alike"}));
    }
}

/// A quiet side comes back to its pressure only as fast as that pressure can turn the flow, which takes some
/// ten passages of the fluid. Until then the flow is shared wrongly among the open sides.
template <precision T>
void warn_of_unsettled_sides(const engine<T>& flow, double speed, std::vector<std::string>& warnings) {
    const domain& layout = flow.layout();
    int open_sides = 0;
    const side_links<T>* worst = nullptr;
    double excess = 0;
    for (const auto& each : flow.walls().sides()) {
        open_sides += each->rule.kind == boundary_kind::pressure ? 1 : 0;
        std::array<double, 1> mean{};
        if (each->memory() != nullptr) {
            each->for_wetted([&](int s) {
                mean[0] += each->memory()->excess_pressure(s, flow.time()) / each->span().size();
            });
            flow.ranks().sum(mean);
        }
        if (std::abs(mean[0]) > excess) {
            excess = std::abs(mean[0]);
            worst = each.get();
        }
    }
    const double passage = std::max(layout.size.nx, layout.size.ny) / speed;
    if (open_sides < 2 || worst == nullptr || static_cast<double>(flow.time()) > 100 * passage) {
        return;
    }
    const double own = worst->rule.data.pressure.at(worst->frame().point(worst->span().begin, 0),
                                                    static_cast<double>(flow.time()));
    std::vector<double> largest{0};
    for (int j = layout.owned.begin; j < layout.owned.end; ++j) {
        for (int i = 0; i < layout.size.nx; ++i) {
            const double apart = flow.solids().is_solid({i, j}) ? 0 : flow.state({i, j}).pressure - own;
            largest[0] = std::max(largest[0], std::abs(apart));
        }
    }
    largest = flow.ranks().gathered(largest);
    if (excess > 0.002 * (speed * speed + *std::max_element(largest.begin(), largest.end()))) {
        warnings.push_back(text({"the quiet outflow on ", worst->name(),
                                 " has not come back to its pressure, so the open sides may share the flow "
                                 "wrongly: start from the stream with initialize(), use solve_steady, or "
                                 "keep one quiet side and give the others pressure()"}));
    }
}

}  // namespace ricochet::detail
