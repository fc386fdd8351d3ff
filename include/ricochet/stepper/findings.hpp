#pragma once

#include <cstdint>
#include <memory>
#include <string>

namespace ricochet::detail {

/// What a measurement keeps between its calls.
struct measurement_cache {
    virtual ~measurement_cache() = default;
};

/// What measurements and solvers have found out about a flow. Its engine knows nothing of these.
struct findings {
    std::unique_ptr<measurement_cache> loads;

    /// A warning about the way the flow is set up, which holds in any state.
    std::string of_setup;

    /// A warning about one state, which holds until the engine's `revision` is another.
    std::string of_state;
    std::uint64_t revision = 0;
};

}  // namespace ricochet::detail
