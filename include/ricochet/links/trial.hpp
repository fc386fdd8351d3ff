#pragma once

// The stability of some walls depends on the rates in no simple way. A stepper tries such a wall once, on
// noise in a small channel.

#include <array>
#include <cmath>
#include <concepts>
#include <ricochet/boundary/policy.hpp>
#include <ricochet/core/range.hpp>
#include <ricochet/geometry/side.hpp>
#include <span>
#include <string>
#include <string_view>

namespace ricochet::detail {

template <class Rule>
concept needs_trial = std::convertible_to<decltype(Rule::tried_as), std::string_view>;

inline constexpr std::array<double, 3> fractions_on_obstacle{0, 0.5, 1};

using trial_rule = basic_function_ref<double, const link_inputs<double>&>;

/// A periodic channel full of noise, so faint that the flow is linear.
class trial_channel {
public:
    /// Both walls are `fraction` of a cell from the nodes.
    RICOCHET_COLD trial_channel(trial_rule rule, const mrt<>& fluid, double fraction)
        : rule_(rule), fluid_(fluid), fraction_(fraction) {
        for (std::size_t n = 0; n < f_.size(); ++n) {
            for (int e = 0; e < d2q9::size; ++e) {
                f_[n][e] = faint * std::sin(std::pow(1 + e + d2q9::size * n, 2));
            }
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
            for (int e = 0; e < d2q9::size; ++e) {
                f_[n][e] = relaxed_[number_of(node - d2q9::velocities[e])][e];
            }
        }
    }

    void apply_wall(const side_frame& frame) {
        std::array<populations<double>, nodes> turned{};
        for (int n = 0; n < nodes; ++n) {
            turned[n] = frame.turned(relaxed_[n]);
        }
        link_inputs<double> inputs{no_data<double>};
        for (int s = 0; s < size.nx; ++s) {
            inputs.set_nodes(max_reach, [&](offset at) {
                return &turned[number_of(frame.node(s + frame.sense() * at.x, at.y))];
            });
            for (const int e : entering) {
                inputs.geometry = {.direction = e, .fraction = fraction_};
                f_[number_of(frame.node(s, 0))][frame.direction(e)] = rule_(inputs);
            }
        }
    }

    trial_rule rule_;
    const mrt<>& fluid_;
    double fraction_;
    std::array<populations<double>, nodes> f_{};
    std::array<populations<double>, nodes> relaxed_{};
};

/// Who asks for a wall, and so what can be done about a refusal. The rates of any collision but a stepper's
/// `mrt` are fixed, or only describe the caller's own.
enum class wall_user { stepper_with_mrt, fixed_rates, single_links };

/// Throws if a wall does not hold with these rates, and names what would.
RICOCHET_COLD inline void require_holding(std::string_view wall, const fluid_parameters& rates,
                                          wall_user user,
                                          basic_function_ref<bool, const fluid_parameters&> holds) {
    if (holds(rates)) {
        return;
    }
    const double viscosity = rates.viscosity();
    const auto works = [&](const fluid_parameters& tried) {
        return user == wall_user::stepper_with_mrt && std::abs(tried.sigma7 - 0.5) > 0.02 && holds(tried);
    };
    std::string advice = "trt(viscosity, 1.0 / 6) with a viscosity from 0.05 to 0.1";
    if (works(fluid_parameters::trt(viscosity, 1.0 / 6))) {
        advice = text({"trt(", viscosity, ", 1.0 / 6)"});
    } else if (works(fluid_parameters::with_viscosity(viscosity))) {
        advice = text({"with_viscosity(", viscosity, ")"});
    } else if (works(fluid_parameters::trt(viscosity, 0.25))) {
        advice = text({"trt(", viscosity, ", 0.25)"});
    }
    reject({wall, " is unstable with sigma3 = ", rates.sigma3, ", sigma4 = ", rates.sigma4,
            ", sigma7 = ", rates.sigma7, " and sigma8 = ", rates.sigma8, ": take ",
            user == wall_user::single_links ? "centred_interpolation, or no_slip in a boundary_set"
                                            : "no_slip, which holds with any rates",
            user == wall_user::stepper_with_mrt ? ", or take fluid_parameters::" + advice : ""});
}

/// The same for a trial at each of the fractions.
template <needs_trial Rule>
RICOCHET_COLD void try_wall(const Rule& rule, const fluid_parameters& rates, wall_user user,
                            std::span<const double> fractions) {
    require_holding(Rule::tried_as, rates, user, [&](const fluid_parameters& tried) {
        const mrt<> fluid{tried};
        const prepared<Rule> ready = prepare(rule, tried);
        const auto incoming = [&](const link_inputs<double>& inputs) {
            return incoming_of(fluid, ready, inputs);
        };
        bool holds = true;
        for (const double fraction : fractions) {
            holds = holds && !trial_channel{incoming, fluid, fraction}.grows();
        }
        return holds;
    });
}

}  // namespace ricochet::detail
