#pragma once

// All that needs only the standard library. <ricochet/analysis.hpp> adds what needs Eigen,
// <ricochet/io/image.hpp> reads pictures, and <ricochet/mpi/mpi.hpp> runs on several ranks.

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
#include <ricochet/geometry/units.hpp>
#include <ricochet/io/checkpoint.hpp>
#include <ricochet/io/csv.hpp>
#include <ricochet/io/npy.hpp>
#include <ricochet/io/outline.hpp>
#include <ricochet/io/vtk.hpp>
#include <ricochet/io/wall_csv.hpp>
#include <ricochet/links/link_wall.hpp>
#include <ricochet/measure/loads.hpp>
#include <ricochet/measure/probe.hpp>
#include <ricochet/measure/vorticity.hpp>
#include <ricochet/measure/wall_samples.hpp>
#include <ricochet/steady/permeability.hpp>
#include <ricochet/steady/steady.hpp>
#include <ricochet/stepper/boundary_set.hpp>
#include <ricochet/stepper/own_arrays.hpp>
#include <ricochet/stepper/stepper.hpp>
#include <ricochet/storage/view_of.hpp>
#include <ricochet/version.hpp>

#include <ricochet/platform/restore_macros.inc>
