#pragma once

// All that needs only the standard library. <ricochet/analysis.hpp> adds what needs Eigen,
// <ricochet/io/image.hpp> reads pictures, and <ricochet/mpi/mpi.hpp> runs on several ranks.

#include <ricochet/analysis/measure.hpp>
#include <ricochet/analysis/permeability.hpp>
#include <ricochet/analysis/probe.hpp>
#include <ricochet/analysis/steady.hpp>
#include <ricochet/analysis/vorticity.hpp>
#include <ricochet/boundary/anti_bounce_back.hpp>
#include <ricochet/boundary/bouzidi_interpolation.hpp>
#include <ricochet/boundary/centred_interpolation.hpp>
#include <ricochet/boundary/classical_bounce_back.hpp>
#include <ricochet/boundary/extrapolation.hpp>
#include <ricochet/boundary/first_order_bounce_back.hpp>
#include <ricochet/boundary/free_slip.hpp>
#include <ricochet/boundary/generalized_bounce_back.hpp>
#include <ricochet/geometry/units.hpp>
#include <ricochet/io/checkpoint.hpp>
#include <ricochet/io/csv.hpp>
#include <ricochet/io/npy.hpp>
#include <ricochet/io/vtk.hpp>
#include <ricochet/stepper/own_arrays.hpp>
#include <ricochet/stepper/stepper.hpp>
#include <ricochet/version.hpp>
