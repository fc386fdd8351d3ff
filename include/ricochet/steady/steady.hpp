#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <ricochet/engine/lifetime.hpp>
#include <ricochet/steady/anderson.hpp>
#include <ricochet/steady/rounding.hpp>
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

    /// The blocks of steps that the acceleration remembers, at two copies of the populations each.
    /// If left out, as many as fit in 4 GiB a process, from 5 to 40.
    std::optional<int> history{};

    /// Called after each block, when the flow can be read.
    std::function<void(const steady_result&)> progress{};
};

namespace detail {

/// About the time that sound takes to cross the grid: few modes outlive such a block, and it pays for
/// the algebra. Inertia makes old blocks go stale, and then longer ones do better.
/// The lattice has undamped modes that flip at every step: an odd block shows them to the
/// acceleration, which removes them, and an even one hides them from plain steps, which cannot.
inline std::int64_t steady_block(grid size, bool inertia, bool accelerate) {
    const std::int64_t length = (std::int64_t{size.nx} + size.ny) / (inertia ? 1 : 4);
    return (std::max<std::int64_t>(32, length) | 1) - (accelerate ? 0 : 1);
}

/// A residual within the tolerance will do, but while it still falls the solver goes on to the aim.
struct steady_goal {
    double tolerance;
    double aim;
};

/// Judges the blocks of a solve by the norms of the state and of its change.
class steady_judge {
public:
    /// `most_growth` is how many times larger than after the first block the state may become.
    steady_judge(steady_goal goal, double most_growth)
        : tolerance_(goal.tolerance), aim_(goal.aim), most_growth_(most_growth) {}

    /// Sets the residual of `so_far`, and returns whether it is steady. Throws if it never will be.
    bool accepts(steady_result& so_far, double state, double change, std::int64_t block) {
        if (++blocks_ == 1) {
            first_state_ = std::max(state, change);
            first_change_ = change;
        }
        if (change < 0.999 * least_change_) {
            least_change_ = change;
            best_block_ = blocks_;
        }
        // A flow that dies away is judged against what it was.
        so_far.residual =
            change == 0 ? 0 : change / std::max(state, first_change_) / static_cast<double>(block);
        if (state > most_growth_ * first_state_ ||
            blocks_ - best_block_ > std::max<std::int64_t>(300, best_block_ / 2)) {
            fail(so_far,
                 "it has stopped falling. The flow is unsteady, or nothing holds it back, or the tolerance "
                 "is below rounding");
        }
        // A residual that is small only because the state has grown does not count.
        const bool reached = so_far.residual <= (blocks_ - best_block_ < 40 ? aim_ : tolerance_);
        return reached && (blocks_ == 1 || change < 0.999 * first_change_);
    }

    [[noreturn]] void fail(const steady_result& so_far, const char* reason) const {
        throw convergence_error(text({"no steady state after ", so_far.steps, " steps: the residual is ",
                                      static_cast<float>(so_far.residual), " for a tolerance of ", tolerance_,
                                      ", and ", reason}));
    }

private:
    double tolerance_;
    double aim_;
    double most_growth_;
    double first_state_ = 0;
    double first_change_ = 0;
    double least_change_ = unbounded;
    std::int64_t blocks_ = 0;
    std::int64_t best_block_ = 0;
};

/// Takes blocks of steps until the judge accepts one, and counts them in `result`.
template <precision T>
[[gnu::cold]] void iterate_to_steady(engine<T>& flow, const steady_options& options, steady_goal goal,
                                     steady_result& result) {
    const domain& layout = flow.layout();
    const double block_bytes =
        2.0 * d2q9::size * sizeof(T) * layout.size.nx * layout.size.ny / flow.ranks().size();
    const int history =
        options.history.value_or(static_cast<int>(std::clamp(0x1p32 / block_bytes, 5.0, 40.0)));
    require_count("history", history, 1, 1000);
    anderson<T> mixer{layout, flow.ranks(), flow.threads(), options.accelerate ? history : 0};
    const std::int64_t start = flow.time() - result.steps;
    const auto read = [&](bool image) {
        flow.restore_mass();
        for_rows(layout.owned, flow.threads(),
                 [&](int j) { flow.read_row(j, image ? mixer.output(j) : mixer.input(j)); });
    };
    const auto next_guess = [&] {
        const bool guessed = mixer.extrapolate();
        flow.restore(start + result.steps, [&](int j, T* row) {
            std::copy_n(mixer.input(j), std::ptrdiff_t{d2q9::size} * layout.size.nx, row);
        });
        return guessed;
    };

    const std::int64_t full_block = steady_block(layout.size, flow.fluid().has_inertia(), options.accelerate);
    read(false);
    steady_judge judge{goal, sizeof(T) == 8 ? 1e8 : 1e5};
    for (bool guessed = false;; guessed = next_guess()) {
        if (result.steps == options.max_steps) {
            judge.fail(result, "max_steps is reached");
        }
        const std::int64_t block = std::min(full_block, options.max_steps - result.steps);
        result.steps += block;
        try {
            flow.run(block, flow.time());
        } catch (const divergence_error&) {
            if (!guessed || result.steps == options.max_steps) {
                throw;
            }
            mixer.forget();  // the guess may be at fault rather than the flow
            continue;
        }
        read(true);
        const typename anderson<T>::norms norm = mixer.absorb();
        const bool steady = judge.accepts(result, norm.state, norm.residual, block);
        if (options.progress) {
            flow.ranks().together([&] { options.progress(result); });
        }
        if (steady) {
            return;
        }
        if (result.steps == options.max_steps) {
            judge.fail(result, "max_steps is reached");
        }
    }
}

template <precision T>
[[gnu::cold]] steady_result solve_steady_on(engine<T>& flow, const steady_options& options) {
    constexpr double default_tolerance = sizeof(T) == 8 ? 1e-13 : 1e-7;
    const double tolerance = require_positive("tolerance", options.tolerance.value_or(default_tolerance));
    require_count("max_steps", options.max_steps, 1);
    if (!flow.has_steady_data()) {
        throw convergence_error(
            "no steady state: a wall, pressure or force is a callable of (x, y, t); "
            "if it does not depend on time, make it one of (x, y)");
    }
    steady_result result;
    const auto solve = [&] {
        if constexpr (std::same_as<T, float>) {
            // A residual leaves an error of itself times the lifetime. One who asks for a loose tolerance
            // accepts that.
            const double aim = 1e-3 / longest_lifetime(flow);
            if (aim < tolerance && tolerance <= default_tolerance) {
                solve_from_both_sides(flow, [&] {
                    iterate_to_steady(flow, options, {tolerance, aim}, result);
                });
                return;
            }
        }
        iterate_to_steady(flow, options, {tolerance, tolerance}, result);
    };
    if (!options.accelerate) {
        solve();
        return result;
    }
    // The acceleration mixes populations alone, and a quiet side has the steady state of a pressure side.
    flow.restart_quiet_sides(false);
    const std::exception_ptr failure = partition::failure_of(solve);
    flow.restart_quiet_sides(true);
    if (failure) {
        std::rethrow_exception(failure);
    }
    return result;
}

#ifdef RICOCHET_COMPILED
extern template steady_result solve_steady_on(engine<float>&, const steady_options&);
extern template steady_result solve_steady_on(engine<double>&, const steady_options&);
#endif

}  // namespace detail

/// Steps until the flow no longer changes. Throws `convergence_error` if it does not get there.
/// The acceleration can also find a steady state that is unstable, which plain steps would leave.
template <collision_policy Fluid>
steady_result solve_steady(stepper<Fluid>& flow, const steady_options& options = {}) {
    return detail::solve_steady_on(detail::engine_of(flow), options);
}

}  // namespace ricochet
