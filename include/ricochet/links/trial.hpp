#pragma once

// The stability of some walls depends on the rates in no simple way. A stepper tries such a wall once, on
// noise in a small channel.

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <ricochet/boundary/policy.hpp>
#include <ricochet/core/range.hpp>
#include <ricochet/geometry/side.hpp>
#include <ricochet/links/callable_source.hpp>
#include <span>
#include <string>
#include <string_view>

namespace ricochet::detail {

template <class Rule>
concept needs_trial = std::convertible_to<decltype(Rule::tried_as), std::string_view>;

inline constexpr std::array<double, 3> fractions_on_obstacle{0, 0.5, 1};

/// A periodic channel full of noise, so faint that the flow is linear.
template <boundary_policy Rule>
class trial_channel {
public:
    /// Both walls are `fraction` of a cell from the nodes.
    trial_channel(const Rule& rule, const fluid_parameters& rates, double fraction)
        : rule_(rule), fluid_(rates), fraction_(fraction) {
        for (std::size_t n = 0; n < f_.size(); ++n) {
            f_[n] =
                for_directions([&](int e) { return faint * std::sin(std::pow(1 + e + d2q9::size * n, 2)); });
        }
    }

    /// This shows a growth of 0.4 % a step. What is slower is left to `channel_stability` and the watchdog.
    bool grows() {
        for (int step = 0; step < 1500; ++step) {
            double squares = 0;
            for (std::size_t n = 0; n < f_.size(); ++n) {
                relaxed_[n] = fluid_.relax(f_[n]);
                squares += relaxed_[n][2] * relaxed_[n][2];
            }
            if (squares > 100 * faint * faint * nodes) {
                return true;
            }
            stream();
            apply_wall({side::bottom, size});
            apply_wall({side::top, size});
        }
        return false;
    }

private:
    static constexpr grid size{8, 6};
    static constexpr int nodes = size.nx * size.ny;
    static constexpr double faint = 1e-30;

    static int number_of(offset node) { return wrap(node.x, size.nx) + size.nx * wrap(node.y, size.ny); }

    void stream() {
        for (int n = 0; n < nodes; ++n) {
            const offset node{n % size.nx, n / size.nx};
            f_[n] = for_directions([&](int e) { return relaxed_[number_of(node - d2q9::velocities[e])][e]; });
        }
    }

    void apply_wall(const side_frame& frame) {
        for (int s = 0; s < size.nx; ++s) {
            const auto seen = [this, &frame, s](offset at) {
                const int n = number_of(frame.node(s + frame.sense() * at.x, at.y));
                return for_directions([&](int e) { return relaxed_[n][frame.direction(e)]; });
            };
            for (const int e : entering) {
                const callable_source source{0.0, seen, [](int, double) { return vec2{}; }, e};
                f_[number_of(frame.node(s, 0))][frame.direction(e)] =
                    rule_.incoming(link<mrt<>>{fluid_, source, {.direction = e, .fraction = fraction_}});
            }
        }
    }

    const Rule& rule_;
    mrt<> fluid_;
    double fraction_;
    std::array<populations<double>, nodes> f_{};
    std::array<populations<double>, nodes> relaxed_{};
};

/// Throws if the wall is unstable with these rates at one of the fractions, and names rates that work.
template <needs_trial Rule>
RICOCHET_COLD void try_wall(const Rule& rule, const fluid_parameters& rates,
                            std::span<const double> fractions) {
    const auto holds = [&](const fluid_parameters& tried) {
        const prepared<Rule> ready = prepare(rule, tried);
        return std::none_of(fractions.begin(), fractions.end(), [&](double fraction) {
            return trial_channel{ready, tried, fraction}.grows();
        });
    };
    if (holds(rates)) {
        return;
    }
    const double viscosity = rates.viscosity();
    const auto works = [&](const fluid_parameters& tried) {
        return std::abs(tried.sigma7 - 0.5) > 0.02 && holds(tried);
    };
    std::string advice = "trt(viscosity, 1.0 / 6) with a viscosity from 0.05 to 0.1, or another wall";
    if (works(fluid_parameters::trt(viscosity, 1.0 / 6))) {
        advice = text({"trt(", viscosity, ", 1.0 / 6)"});
    } else if (works(fluid_parameters::with_viscosity(viscosity))) {
        advice = text({"with_viscosity(", viscosity, ")"});
    } else if (works(fluid_parameters::trt(viscosity, 0.25))) {
        advice = text({"trt(", viscosity, ", 0.25)"});
    }
    reject({Rule::tried_as, " is unstable with sigma3 = ", rates.sigma3, ", sigma4 = ", rates.sigma4,
            ", sigma7 = ", rates.sigma7, " and sigma8 = ", rates.sigma8,
            ": take fluid_parameters::", advice});
}

}  // namespace ricochet::detail
