#pragma once

// What `no_slip` adds to bounce back on a flat wall, from the fit that the stepper makes there. At half a
// cell from the nodes the wall is a side, and else an obstacle.

#include <cmath>
#include <ricochet/analysis/link_stencil.hpp>
#include <ricochet/geometry/side.hpp>
#include <ricochet/no_slip/moving_links.hpp>
#include <ricochet/no_slip/smoothing.hpp>
#include <ricochet/no_slip/stable_fit.hpp>
#include <vector>

namespace ricochet::detail {

/// The square whose upper nodes are (-1, 0) and (0, 0), on a bottom wall.
class flat_square {
public:
    flat_square(const fluid_parameters& fluid, double fraction) {
        const bool is_side = fraction == 0.5;
        for (int k = 0; k < fit_box::size; ++k) {
            if (fit_box::node(k).y >= 0 && is_within_fit(fit_box::from_middle(k))) {
                stencil_.samples.push_back({fit_box::from_middle(k)});
                sources_.push_back({fit_box::node(k), 0});
                ++stencil_.nodes;
            }
        }
        for (int n = 0; n < stencil_.nodes && sources_[n].node.y == 0; ++n) {
            for (const int direction : entering) {
                add_crossing(n, direction, fraction, is_side);
            }
        }
        weights_ = stable_fit(stencil_, fluid);
        if (is_side) {
            leave_push_to_bounce_back(stencil_, weights_);
        } else {
            moving_.halfway = stencil_.size();
            sources_.push_back({{}, 2, -0.5});
            weights_.of_samples.emplace_back();
        }
    }

    /// Adds the flux of one of its links to that link's rule.
    void add_flux(int link, link_stencil& rule) const {
        for (int n = 0; n < std::ssize(sources_); ++n) {
            const auto& of = weights_.of_samples[n];
            const auto flux = [&](double vec2::*part) {
                return square_links<double>[link].flux(
                           {of[psi_number].*part, {of[diagonal_x].*part, of[diagonal_y].*part}}) +
                       moving_flux(link, n, part);
            };
            const vec2 weights{flux(&vec2::x), flux(&vec2::y)};
            const offset node = sources_[n].node - node_of_link(link);
            if (n < stencil_.nodes) {
                rule.smoothed.push_back(
                    {node, for_directions([&](int e) { return dot(d2q9::velocities[e], weights); })});
            } else {
                rule.data.push_back(
                    {sources_[n].direction, -smoothing::delay, weights, node.x + sources_[n].beside});
            }
        }
    }

private:
    struct sample_source {
        offset node;
        int direction;
        double beside = 0;  ///< how far along the wall from the crossing of that link
    };

    /// Its change with one component of a source, in a wall that does not merely slide.
    [[nodiscard]] double moving_flux(int link, int source, double vec2::*part) const {
        if (moving_.links == 0) {
            return 0;
        }
        std::vector<vec2> momenta(sources_.size(), {0, 1});
        const double before = moving_.flux(link, momenta.data());
        momenta[source].*part += 1;
        return moving_.flux(link, momenta.data()) - before;
    }

    void add_crossing(int sample, int direction, double fraction, bool is_side) {
        const offset node = sources_[sample].node;
        const offset e = d2q9::velocities[direction];
        if (!fit_box::has(node - e)) {
            return;
        }
        const vec2 place = stencil_.samples[sample].place - fraction * convert<double>(e);
        for (int link = 0; link < links_a_square && !is_side; ++link) {
            if (node_of_link(link) == node && velocity_of_link(link) == e) {
                moving_.add(link, stencil_.size(), place, {0, 1});
            }
        }
        stencil_.samples.push_back({place, 1, is_reference(node, direction, is_side)});
        sources_.push_back({node, direction});
    }

    fit_stencil stencil_;
    std::vector<sample_source> sources_;
    fit_weights weights_;
    moving_links moving_;
};

inline void add_square_fluxes(wall_stencil& wall, const fluid_parameters& fluid, double fraction) {
    const flat_square square{fluid, fraction};
    for (link_stencil& rule : wall) {
        for (int link = 0; link < links_a_square; ++link) {
            if (square_links<double>[link].direction == rule.direction) {
                square.add_flux(link, rule);
            }
        }
    }
}

/// The link 2 gets it, and the population at rest loses it.
inline void add_flicker_damping(wall_stencil& wall, const linear_fluid& fluid) {
    wall.push_back({0, {{{}, {1}}}});
    for (link_stencil* const rule : {&wall.front(), &wall.back()}) {
        const double share = rule->direction == 0 ? -smoothing::damped : smoothing::damped;
        const auto reflected = [&](double factor) {
            return for_directions([&](int e) {
                return reflected_along(e == 4 ? factor : 0, e == 0 ? factor : 0, fluid.weight(0),
                                       fluid.weight(1));
            });
        };
        rule->smoothed.push_back({{}, reflected(share)});
        rule->nodes.push_back({{}, reflected(-share)});
        const double push = share * reflected_with_push(wall_push({0, 1}, vec2{0, 1}), fluid.weight(0));
        rule->data.insert(rule->data.end(), {{2, 0, {0, push}}, {2, -smoothing::delay, {0, -push}}});
    }
}

}  // namespace ricochet::detail
