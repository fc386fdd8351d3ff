#pragma once

// Runs a stepper on several MPI ranks: give it `mpi::ranks{communicator}` as one more part. Each rank
// takes a band of rows. Every rank makes the same calls, and an error on one is thrown on all.

#include <mpi.h>

#include <ricochet/platform/hide_macros.inc>

#include <exception>
#include <memory>
#include <ricochet/mpi/communicator.hpp>
#include <ricochet/ricochet.hpp>

namespace ricochet::mpi {

/// Starts MPI so that threads may run inside each rank, and ends it. A program that does so itself
/// has no need of this. Declare it before any stepper.
class session {
public:
    session() {
        int started = 0;
        MPI_Initialized(&started);
        if (started != 0) {
            detail::reject({"MPI has been initialised already, so this program needs no mpi::session"});
        }
        int provided = 0;
        MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    }

    /// An exception on its way out may be this rank's alone, and finalising would wait for the others
    /// for ever. Leaving without it makes the launcher end them once this process exits.
    ~session() {
        if (std::uncaught_exceptions() == 0) {
            MPI_Finalize();
        }
    }

    session(const session&) = delete;
    session& operator=(const session&) = delete;
};

/// The stepper part that shares the grid between the ranks of a communicator.
struct ranks {
    MPI_Comm communicator = MPI_COMM_WORLD;

    friend std::unique_ptr<detail::partition> make_partition(const ranks& given) {
        return std::make_unique<detail::mpi_partition>(given.communicator);
    }
};

}  // namespace ricochet::mpi

#include <ricochet/platform/restore_macros.inc>
