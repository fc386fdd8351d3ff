#pragma once

// The order of each square's fit. A fit that answers too strongly to its nodes makes the flow diverge, and
// the limits here are those within which random scenes do not.

#include <algorithm>
#include <array>
#include <cmath>
#include <ricochet/no_slip/stream_fit.hpp>

namespace ricochet::detail {

/// How strongly a square's numbers answer to the nodes.
inline double gain_of(const fit_weights& weights, int nodes) {
    double gain = 0;
    for (int n = 0; n < nodes; ++n) {
        const auto squared = [&](fit_number k) {
            return dot(weights.of_samples[n][k], weights.of_samples[n][k]);
        };
        gain += std::sqrt(squared(psi_number) + 4 * squared(diagonal_x) + 4 * squared(diagonal_y));
    }
    return gain;
}

/// On a side, bounce back has already pushed each diagonal by the wall's momentum at the middle.
inline void leave_push_to_bounce_back(const fit_stencil& stencil, fit_weights& weights) {
    for (int n = 0; n < stencil.size(); ++n) {
        const double share = stencil.samples[n].is_reference ? 1.0 / 6 / stencil.references() : 0;
        weights.of_samples[n][diagonal_x].x -= share;
        weights.of_samples[n][diagonal_y].y -= share;
    }
}

/// Of the highest order that the samples determine, and with which the wall is stable. If there is none, it
/// is as much of the last one tried as is stable, and for the rest the staircase. That counts as first order.
inline fit_weights stable_fit(const fit_stencil& stencil, const fluid_parameters& fluid) {
    const stream_fit fit{stencil, fluid};
    const bool is_smooth = has_smooth_wall(stencil);
    const double limit = is_smooth ? 3.2 : std::min(1.0, stencil.nodes / 16.0);
    const fit_weights staircase = fit.from_wall_alone();
    fit_weights found = staircase;
    for (int order = fit.highest_order(); order >= (is_smooth ? 2 : 3); --order) {
        found = fit.of_order(order);
        if (gain_of(found, stencil.nodes) <= limit) {
            return found;
        }
    }
    const double share = found.order > 1 ? limit / gain_of(found, stencil.nodes) : 0;
    for (int n = 0; n < stencil.size(); ++n) {
        for (int k = 0; k < all_numbers; ++k) {
            found.of_samples[n][k] =
                share * found.of_samples[n][k] + (1 - share) * staircase.of_samples[n][k];
        }
    }
    found.order = 1;
    return found;
}

}  // namespace ricochet::detail
