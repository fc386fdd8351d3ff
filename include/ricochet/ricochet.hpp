#pragma once

// All that needs only the standard library. <ricochet/analysis.hpp> adds what needs Eigen,
// <ricochet/io/image.hpp> reads pictures, and <ricochet/mpi/mpi.hpp> runs on several ranks.

#include <ricochet/platform/hide_macros.inc>

#include <ricochet/core.hpp>
#include <ricochet/geometry/units.hpp>
#include <ricochet/io/checkpoint/checkpoint.hpp>
#include <ricochet/io/fields/csv.hpp>
#include <ricochet/io/fields/npy.hpp>
#include <ricochet/io/fields/vtk.hpp>
#include <ricochet/io/fields/wall_csv.hpp>
#include <ricochet/io/readers/outline.hpp>
#include <ricochet/measure/loads.hpp>
#include <ricochet/measure/probe.hpp>
#include <ricochet/measure/velocities.hpp>
#include <ricochet/measure/vorticity.hpp>
#include <ricochet/measure/wall_samples.hpp>
#include <ricochet/no_slip/no_slip.hpp>
#include <ricochet/steady/permeability.hpp>
#include <ricochet/steady/steady.hpp>
#include <ricochet/stepper/boundary_set.hpp>
#include <ricochet/stepper/own_arrays.hpp>
#include <ricochet/stepper/stepper.hpp>
#include <ricochet/storage/view_of.hpp>

#include <ricochet/platform/restore_macros.inc>
