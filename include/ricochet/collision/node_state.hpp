#pragma once

#include <ricochet/core/vec2.hpp>

namespace ricochet {

/// The viscous stress, without the pressure.
struct stress_tensor {
    double xx = 0;
    double xy = 0;
    double yy = 0;
};

/// What a node starts from.
struct initial_state {
    double density = 1;
    vec2 momentum{};
    stress_tensor stress{};
};

/// The flow at a point. A solid node reads as a fluid at rest with density 1.
struct node_state {
    double density = 1;
    double pressure = 0;  ///< c0^2 (density - 1)
    vec2 momentum{};
    vec2 velocity{};  ///< momentum / density with the compressible equilibrium, else the momentum
    stress_tensor stress{};
};

}  // namespace ricochet
