// The main of every example: runs it, and turns what it throws into a message and an exit status.

#include <iostream>
#include <new>
#include <ricochet/core/errors.hpp>

#include "support/program.hpp"
#include "support/ranks.hpp"

#ifdef RICOCHET_EXAMPLE_MPI
#include <chrono>
#include <ricochet/mpi/mpi.hpp>
#include <thread>
#endif

namespace {

struct outcome {
    int status = 0;
    std::string error{};
};

outcome attempt(std::vector<std::string> arguments, const example::team& processes) {
    constexpr int bad_input = 2;
    constexpr int no_solution = 3;
    try {
        example::program app(std::move(arguments), processes);
        example::run(app);
        return {app.finish()};
    } catch (const example::help_shown&) {
        return {};
    } catch (const std::invalid_argument& error) {
        return {bad_input, error.what()};
    } catch (const ricochet::file_error& error) {
        return {bad_input, error.what()};
    } catch (const std::bad_alloc&) {
        return {bad_input, "the case does not fit in memory"};
    } catch (const ricochet::divergence_error& error) {
        return {no_solution, error.what()};
    } catch (const ricochet::convergence_error& error) {
        return {no_solution, error.what()};
    } catch (const std::exception& error) {
        return {1, error.what()};
    }
}

void complain(const outcome& result) { std::cerr << "error: " + result.error + "\n"; }

}  // namespace

#ifndef RICOCHET_EXAMPLE_MPI

std::unique_ptr<ricochet::detail::partition> example::make_partition(const ranks& /*all*/) {
    return std::make_unique<ricochet::detail::partition>();
}

int main(int argc, char** argv) {
    const outcome result = attempt({argv, argv + argc}, {});
    if (!result.error.empty()) {
        complain(result);
    }
    return result.status;
}

#else

namespace {

/// Whether every rank calls this within a few seconds.
bool all_arrive(MPI_Comm meeting) {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibarrier(meeting, &request);
    int arrived = 0;
    for (int tries = 0; tries < 500 && arrived == 0; ++tries) {
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
        MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
    }
    return arrived != 0;
}

}  // namespace

std::unique_ptr<ricochet::detail::partition> example::make_partition(const ranks& /*all*/) {
    return make_partition(ricochet::mpi::ranks{MPI_COMM_WORLD});
}

int main(int argc, char** argv) {
    const ricochet::mpi::session session{};
    example::team processes{.sum = [](std::vector<double>& values) {
        MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM,
                      MPI_COMM_WORLD);
    }};
    MPI_Comm_rank(MPI_COMM_WORLD, &processes.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &processes.size);
    MPI_Comm failed = MPI_COMM_NULL;
    MPI_Comm_dup(MPI_COMM_WORLD, &failed);

    const outcome result = attempt({argv, argv + argc}, processes);
    if (!result.error.empty()) {
        // An error of all the ranks is told once. After an error of some, the others would wait for ever.
        const bool shared = all_arrive(failed);
        if (!shared || processes.rank == 0) {
            complain(result);
        }
        if (!shared) {
            MPI_Abort(MPI_COMM_WORLD, result.status);
        }
    }
    MPI_Comm_free(&failed);
    return result.status;
}

#endif
