#pragma once

// An example that gives example::ranks() to its stepper also runs under `examples/run --ranks N`.
// Every rank runs all of it; only rank 0 prints and draws.

#ifdef RICOCHET_EXAMPLE_MPI
#include <ricochet/mpi/mpi.hpp>
#else
#include <ricochet/stepper/stepper.hpp>
#endif

namespace example {

/// The stepper's part that says which processes share the grid.
inline auto ranks() {
#ifdef RICOCHET_EXAMPLE_MPI
    return ricochet::mpi::ranks{MPI_COMM_WORLD};
#else
    return ricochet::single_process{};
#endif
}

}  // namespace example
