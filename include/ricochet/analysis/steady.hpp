#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <ricochet/analysis/anderson.hpp>
#include <ricochet/stepper/stepper.hpp>

namespace ricochet {

struct steady_result {
    std::int64_t steps = 0;

    /// The change of the populations in a step, averaged over the last block of steps, relative to
    /// their deviation from rest; both are root mean squares.
    double residual = 0;
};

struct steady_options {
    /// The residual to reach: 1e-13 in double and 1e-7 in float if left out.
    std::optional<double> tolerance{};
    std::int64_t max_steps = 20'000'000;

    /// False takes plain steps, which follow the true transient.
    bool accelerate = true;

    /// The blocks of steps that the acceleration remembers. Each costs two copies of the populations.
    int history = 40;

    /// Called after each block, when the flow can be read.
    std::function<void(const steady_result&)> progress{};
};

namespace detail {

/// Long enough for sound to cross the grid, so that few modes outlive a block, and to pay for the
/// algebra. Odd, so that a flow which flips at every step is not taken for steady.
inline std::int64_t steady_block(grid size) {
    if (const char* p = std::getenv("BLOCK"))
        return std::atoi(p);
    return std::max<std::int64_t>(64, std::max(size.nx, size.ny)) | 1;
}

/// Notices when the residual has stopped falling.
class stall_detector {
public:
    [[nodiscard]] bool stalls_at(double residual) {
        ++blocks_;
        if (residual < 0.999 * best_) {
            best_ = residual;
            best_block_ = blocks_;
        }
        return blocks_ - best_block_ > std::max<std::int64_t>(300, best_block_ / 2);
    }

private:
    double best_ = infinity;
    std::int64_t blocks_ = 0;
    std::int64_t best_block_ = 0;
};

}  // namespace detail

/// Steps until the flow no longer changes. Throws `convergence_error` if it does not get there.
/// The acceleration can also find a steady state that is unstable, which plain steps would leave.
template <collision_policy Fluid>
steady_result solve_steady(stepper<Fluid>& flow, const steady_options& options = {}) {
    using T = typename Fluid::real;
    const double tolerance =
        detail::require_positive("tolerance", options.tolerance.value_or(sizeof(T) == 8 ? 1e-13 : 1e-7));
    detail::require_count("max_steps", options.max_steps, 1);
    detail::require_count("history", options.history, 1, 1000);
    detail::engine<Fluid>& engine = detail::engine_of(flow);
    if (!engine.has_steady_data()) {
        throw convergence_error(
            "no steady state: a wall, pressure or force is a callable of (x, y, t); "
            "if it does not depend on time, make it one of (x, y)");
    }
    const detail::domain& where = engine.world().where;
    detail::anderson<T> mixer{where, engine.ranks(), engine.threads(),
                              options.accelerate ? options.history : 0};
    const std::int64_t start = flow.time();
    steady_result result;
    const auto read = [&](bool image) {
        engine.restore_mass();
        detail::for_rows(where.owned, engine.threads(),
                         [&](int j) { engine.read_row(j, image ? mixer.output(j) : mixer.input(j)); });
    };
    const auto next_guess = [&] {
        const bool guessed = mixer.extrapolate();
        engine.restore(start + result.steps, engine.held_drho(), [&](int j, T* row) {
            std::copy_n(mixer.input(j), std::ptrdiff_t{d2q9::size} * where.size.nx, row);
        });
        return guessed;
    };

    read(false);
    detail::stall_detector stall;
    std::optional<double> first_change;
    for (bool guessed = false;; guessed = next_guess()) {
        const std::int64_t block =
            std::min(detail::steady_block(where.size), options.max_steps - result.steps);
        result.steps += block;
        try {
            engine.run(block, flow.time());
        } catch (const divergence_error&) {
            if (!guessed || result.steps == options.max_steps) {
                throw;
            }
            mixer.forget();  // the guess may be at fault rather than the flow
            continue;
        }
        read(true);
        const typename detail::anderson<T>::norms norm = mixer.absorb();
        // A flow that dies away is judged against what it was.
        first_change = first_change.value_or(norm.residual);
        result.residual = norm.residual == 0 ? 0
                                             : norm.residual / std::max(norm.state, *first_change) /
                                                   static_cast<double>(block);
        if (options.progress) {
            engine.ranks().together([&] { options.progress(result); });
        }
        if (result.residual <= tolerance) {
            return result;
        }
        if (const bool stalled = stall.stalls_at(norm.residual);
            stalled || result.steps == options.max_steps) {
            throw convergence_error(
                detail::text({"no steady state after ", result.steps, " steps: the residual is ",
                              static_cast<float>(result.residual), ", above the tolerance ", tolerance,
                              stalled ? ", and has stopped falling. The flow is unsteady, or nothing holds "
                                        "it back, or the tolerance is below rounding"
                                      : ", and max_steps is reached"}));
        }
    }
}

}  // namespace ricochet
