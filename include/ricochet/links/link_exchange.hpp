#pragma once

// Links as the measurements see them, in the grid's frame.

#include <ricochet/collision/fluid_model.hpp>
#include <ricochet/core/function_ref.hpp>
#include <ricochet/geometry/side.hpp>

namespace ricochet::detail {

/// Boundaries are numbered with the stretches of the four sides first, and then the obstacles.
inline constexpr int first_obstacle = 4 * most_stretches;

constexpr int boundary_number(side which, int stretch) {
    return static_cast<int>(which) * most_stretches + stretch;
}
constexpr side side_of(int boundary) { return all_sides[boundary / most_stretches]; }
constexpr int stretch_of(int boundary) { return boundary % most_stretches; }

struct node_summary {
    double drho = 0;
    double kinetic = 0;  ///< j.u, or 0 in a fluid with no inertia
};

/// From a node's relaxed populations.
template <precision T>
node_summary node_summary_of(const fluid_facts& fluid, const populations<T>& f, basic_vec2<T> force) {
    vec2 j = -0.5 * convert<double>(force);
    for (int e = 1; e < d2q9::size; ++e) {
        j = j + double{f[e]} * convert<double>(d2q9::velocities[e]);
    }
    const double drho = sum_of(f);
    return {drho, fluid.has_inertia() ? dot(j, fluid.velocity(j, drho)) : 0};
}

/// What passes along one link in a step.
struct link_exchange {
    offset node;
    int direction;
    int boundary;
    offset copy;  ///< the periods from the crossing to where the boundary was given
    vec2 crossing;
    double incoming;
    double outgoing;
    vec2 wall_momentum;
    double share = 1;        ///< of a link through a corner, which the two values include
    vec2 missed_momentum{};  ///< by a sum over the nodes of its line; 0 unless the wall is of third order
    node_summary fluid{};

    /// At the end of a stretch: how much of the mass that enters is the flux of the next boundary, and which.
    double passed_on = 0;
    int next_boundary = 0;
};

using exchange_visitor = function_ref<link_exchange>;

}  // namespace ricochet::detail
