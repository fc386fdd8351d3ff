#pragma once

#include <ricochet/boundary/generalized_bounce_back.hpp>

namespace example {

/// Throws std::invalid_argument, with the reason and a nearby stable set, if the fluid is unstable in
/// the bulk or in a 16 x 8 channel between two such walls.
void require_stable(const ricochet::fluid_parameters& fluid, const ricochet::generalized_bounce_back& wall);

}  // namespace example
