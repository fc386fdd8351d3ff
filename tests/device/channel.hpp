#pragma once

// One node's step in a channel, written as a GPU solver would: the same function runs in a CUDA kernel, on
// the CPU and in the compiler.

#include <ricochet/collision/cumulant.hpp>
#include <ricochet/stepper/link_wall.hpp>

namespace device {

namespace rc = ricochet;

/// A column of nodes between two walls. The upper one slides.
struct channel {
    int height;
    double fraction;
    rc::vec2 force;
    rc::vec2 lid;
};

/// Streams to node j from the relaxed populations of the column, and relaxes it.
template <class Fluid, class Wall, class T = typename Fluid::real>
constexpr rc::populations<T> step_node(const Fluid& fluid, const Wall& wall, const channel& flow,
                                       const rc::populations<T>* relaxed, int j) {
    const rc::basic_vec2<T> force{static_cast<T>(flow.force.x), static_cast<T>(flow.force.y)};
    rc::populations<T> f{};
    for (int e = 0; e < rc::d2q9::size; ++e) {
        const int up = rc::d2q9::velocities[e].y;
        if (j - up >= 0 && j - up < flow.height) {
            f[e] = relaxed[j - up][e];
            continue;
        }
        rc::link_values<T> link{.direction = e,
                                .fraction = static_cast<T>(flow.fraction),
                                .fluid_nodes = flow.height < 3 ? flow.height : 3,
                                .force = force};
        for (int k = 0; k < link.fluid_nodes; ++k) {
            link.nodes[k] = relaxed[j + k * up];
        }
        if (up < 0) {
            link.wall_momentum = {static_cast<T>(flow.lid.x), static_cast<T>(flow.lid.y)};
        }
        f[e] = wall.incoming(link);
    }
    return fluid.relax(f, force);
}

}  // namespace device
