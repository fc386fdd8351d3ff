#pragma once

// A wall as plain numbers.

#include <ricochet/collision/mrt.hpp>
#include <vector>

namespace ricochet::detail {

using linear_fluid = mrt<double, linear>;

/// A linear rule for one link of the bottom side. The population that enters is the sum of
/// weights . f*(x + from_node) over `nodes` and of weights . J(t + tau) over `data`, and the same sum over
/// `smoothed` as over `nodes`, but with the `smoothing` in time.
struct link_stencil {
    struct node_term {
        offset from_node{};
        populations<double> weights{};
    };
    struct data_term {
        int direction = 0;  ///< of the link at whose crossing J is taken
        double tau = 0;
        vec2 weights{};
        double along = 0;  ///< how far along the wall from that crossing
    };

    int direction = 0;
    std::vector<node_term> nodes{};
    std::vector<data_term> data{};
    std::vector<node_term> smoothed{};
};

/// The links 2, 5 and 6, and then the population at rest if the wall changes that.
using wall_stencil = std::vector<link_stencil>;

}  // namespace ricochet::detail
