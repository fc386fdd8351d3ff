#pragma once

// An example that gives example::ranks() to its stepper also runs under `examples/run --ranks N`.
// Every rank runs all of it; only rank 0 prints and draws.

#include <memory>
#include <ricochet/platform/partition.hpp>

namespace example {

/// The stepper's part that says which processes share the grid. It stands for `ricochet::mpi::ranks` or
/// `ricochet::single_process`, as main decides, so that an example is compiled once for both.
struct ranks {};

std::unique_ptr<ricochet::detail::partition> make_partition(const ranks& /*all*/);

}  // namespace example
