#pragma once

// From a viscosity to relaxation rates and a wall that meet a goal and are stable.

#include <optional>
#include <ricochet/analysis/stability.hpp>
#include <ricochet/analysis/third_order.hpp>
#include <string>
#include <vector>

namespace ricochet {

enum class accuracy_goal {
    third_order,      ///< the momentum of steady Stokes flow converges at third order
    exact_poiseuille  ///< Poiseuille flow is exact, with the wall at half a cell
};

struct parameter_request {
    double viscosity = 1.0 / 12;
    accuracy_goal goal = accuracy_goal::third_order;
    double alpha = -2;
    std::optional<double> beta{};  ///< if left out, the one with 3 alpha + 2 beta + 4 = 0
    int gap = 8;                   ///< stability is checked in a channel this many cells high
};

struct parameter_choice {
    fluid_parameters fluid{};
    generalized_bounce_back wall{};
};

namespace detail {

/// sigma3 and sigma8 are free. Near 3/2 they hold the thinnest fluids.
inline std::vector<parameter_choice> third_order_candidates(fluid_parameters p) {
    p.sigma7 = third_order_sigma7(p);
    std::vector<parameter_choice> all;
    for (const double damping : {0.5, 1.0, 1.5}) {
        p.sigma3 = p.sigma8 = damping;
        all.push_back({p, third_order_wall(p)});
    }
    return all;
}

/// The fitted wall, which is second-order for sound too, with a moderate sigma7 and then with the
/// classical wall's; last the classical wall itself.
inline std::vector<parameter_choice> poiseuille_candidates(fluid_parameters p) {
    std::vector<parameter_choice> all;
    const auto add_fitted = [&](double sigma7) {
        p.sigma7 = off_the_pole(p, sigma7);
        all.push_back({p, {.a5 = exact_poiseuille_a5(p)}});
    };
    add_fitted(p.sigma7);
    add_fitted(1);
    if (const double axis = 4 - p.alpha - 2 * p.beta; axis > 0) {
        const double classical = 3 * (p.alpha + 4) / (8 * axis * p.sigma4);
        add_fitted(classical);
        p.sigma7 = classical;
        all.push_back({p, {.a2 = 0, .a5 = 0, .k2 = 0, .k5 = 0}});
    }
    return all;
}

/// Those of 16 nodes, and more towards 0 and pi, down to the spacing of 512 nodes. The modes there
/// vary slowly, or alternate from node to node, and are so weakly damped that they can grow in narrow bands.
inline std::vector<double> sampled_wave_numbers() {
    std::vector<double> all = wave_numbers_of(16);
    for (int n = 1; n <= 10; ++n) {
        const double k = all[1] * std::pow(2, -0.5 * n);
        all.insert(all.end(), {k, std::numbers::pi - k});
    }
    return all;
}

/// The first stable candidate, or else the least unstable one, with its worst mode.
template <std::same_as<Eigen::MatrixXcd> Matrix>
std::pair<parameter_choice, stability_report> most_stable(const parameter_request& request) {
    fluid_parameters p = fluid_parameters::with_viscosity(request.viscosity);
    p.alpha = request.alpha;
    p.beta = request.beta.value_or(-(3 * p.alpha + 4) / 2);
    p.validate();
    std::pair<parameter_choice, stability_report> best{{}, {.spectral_radius = unbounded}};
    for (const parameter_choice& each :
         request.goal == accuracy_goal::third_order ? third_order_candidates(p) : poiseuille_candidates(p)) {
        stability_report worst = bulk_stability<Matrix>(each.fluid);
        if (worst.is_stable()) {
            const wall_stencil wall = stencil_of(each.wall, each.fluid);
            worst = worst_in_channel<Matrix>(linearise(linear_fluid{each.fluid}), wall, wall, request.gap,
                                             sampled_wave_numbers());
        }
        if (worst.spectral_radius < best.second.spectral_radius) {
            best = {each, worst};
        }
        if (worst.is_stable()) {
            break;
        }
    }
    return best;
}

}  // namespace detail

/// Rates and a wall that meet the request and are stable in the bulk and in a channel `gap` cells high.
/// If it finds none it throws std::invalid_argument, with the reason and what to ask for instead.
/// (The template only defers compiling the eigenvalue solver.)
template <std::same_as<Eigen::MatrixXcd> Matrix = Eigen::MatrixXcd>
[[nodiscard]] parameter_choice choose_parameters(const parameter_request& request) {
    detail::require_count("gap", request.gap, 2, detail::max_channel_height);
    const auto [choice, worst] = detail::most_stable<Matrix>(request);
    if (worst.is_stable()) {
        return choice;
    }
    const bool third = request.goal == accuracy_goal::third_order;
    // The third-order k2 and k5 are c0^2 / sigma4 times a constant, so slower sound tames them.
    const parameter_request other{.viscosity = request.viscosity,
                                  .goal = request.goal,
                                  .alpha = third ? std::min(-2.0, 24 * request.viscosity - 4) : -2,
                                  .gap = request.gap};
    const std::string advice =
        detail::most_stable<Matrix>(other).second.is_stable()
            ? detail::text({"There is one for alpha = ", other.alpha, " with beta left out"})
            : "Raise the viscosity, as a finer grid does, or ask for exact Poiseuille flow";
    detail::reject(
        {"found no stable ", third ? "third-order" : "exact-Poiseuille",
         " set for viscosity = ", request.viscosity, ", alpha = ", choice.fluid.alpha,
         " and beta = ", choice.fluid.beta, ": the best has the spectral radius ", worst.spectral_radius,
         worst.shape.size() == 1 ? " in the bulk. "
                                 : detail::text({" between walls ", request.gap, " cells apart. "}),
         advice});
}

}  // namespace ricochet
