#pragma once

// For a program that has a solver already: the lattice, the collisions, the walls, `link_wall`, and `relax`
// on views of its arrays. <ricochet/ricochet.hpp> has all this too, but takes longer to compile.

#include <ricochet/platform/hide_macros.inc>

#include <ricochet/boundary/anti_bounce_back.hpp>
#include <ricochet/boundary/bouzidi_interpolation.hpp>
#include <ricochet/boundary/centred_interpolation.hpp>
#include <ricochet/boundary/classical_bounce_back.hpp>
#include <ricochet/boundary/conservative_bounce_back.hpp>
#include <ricochet/boundary/cubic_interpolation.hpp>
#include <ricochet/boundary/extrapolation.hpp>
#include <ricochet/boundary/first_order_bounce_back.hpp>
#include <ricochet/boundary/free_slip.hpp>
#include <ricochet/boundary/generalized_bounce_back.hpp>
#include <ricochet/boundary/multireflection.hpp>
#include <ricochet/boundary/parabolic_interpolation.hpp>
#include <ricochet/collision/cumulant.hpp>
#include <ricochet/collision/shear_dependent.hpp>
#include <ricochet/stepper/link_wall.hpp>
#include <ricochet/stepper/own_relax.hpp>
#include <ricochet/version.hpp>

#include <ricochet/platform/restore_macros.inc>
