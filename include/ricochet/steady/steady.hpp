#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <ricochet/engine/lifetime.hpp>
#include <ricochet/steady/disturbance.hpp>
#include <ricochet/steady/preconditioned.hpp>
#include <ricochet/steady/rounding.hpp>
#include <ricochet/stepper/stepper.hpp>

namespace ricochet {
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
RICOCHET_COLD void take_blocks_until_steady(engine<T>& flow, const steady_options& options, steady_goal goal,
                                            steady_result& result) {
    const grid size = flow.layout().size;
    const double block_bytes = 2.0 * d2q9::size * sizeof(T) * size.nx * size.ny / flow.ranks().size();
    const int history = options.history.value_or(static_cast<int>(std::clamp(
        std::min(std::max(0x1p32 / block_bytes, 5.0), room_on_root(flow) / block_bytes - 4), 1.0, 40.0)));
    anderson<T> mixer{flow, options.accelerate ? history : 1};
    const std::int64_t start = flow.time() - result.steps;
    const std::int64_t full_block = steady_block(size, flow.fluid().has_inertia(), options.accelerate);
    steady_judge judge{goal, sizeof(T) == 8 ? 1e8 : 1e5};
    for (;; mixer.put_back(start + result.steps)) {
        if (result.steps == options.max_steps) {
            judge.fail(result, "max_steps is reached");
        }
        const std::int64_t block = std::min(full_block, options.max_steps - result.steps);
        result.steps += block;
        try {
            flow.run(block, flow.time());
        } catch (const divergence_error&) {
            if (!mixer.is_guess() || result.steps == options.max_steps) {
                throw;
            }
            mixer.withdraw_guess();  // the guess may be at fault rather than the flow
            continue;
        }
        const change_norms norm = mixer.absorb();
        const bool steady = judge.accepts(result, norm.state, norm.change, block);
        result.velocity_error = norm.relative_error(mixer.amplification());
        if (options.progress) {
            flow.ranks().together([&] { options.progress(result); });
        }
        if (steady) {
            return;
        }
        if (result.steps == options.max_steps) {
            judge.fail(result, "max_steps is reached");
        }
        if (options.accelerate) {
            mixer.extrapolate();
        }
    }
}

/// Anderson acceleration does what the preconditioned iteration leaves.
template <precision T>
RICOCHET_COLD void accelerate_to_steady(engine<T>& flow, steady_options options, steady_goal goal,
                                        steady_result& result, const std::optional<state_copy<T>>& origin) {
    double error_of_rounding = 0;
    const auto& sides = flow.walls().sides();
    const auto open_sides = std::count_if(sides.begin(), sides.end(), [](const auto& each) {
        return each->rule.kind == boundary_kind::pressure;
    });
    const int models = !is_worth_preconditioning(flow)                ? 0
                       : flow.fluid().has_inertia() && open_sides > 1 ? 2
                                                                      : 1;
    for (int model = 0; model < models && error_of_rounding == 0; ++model) {
        const steady_method so_far = std::exchange(result.method, steady_method::preconditioned);
        preconditioned_iteration<T> iteration{flow, options, result, origin,
                                              static_cast<open_side_model>(model)};
        if (iteration.reaches(goal.aim)) {
            return;
        }
        if (iteration.has_met_rounding()) {
            error_of_rounding = result.velocity_error;
            options.history = options.history.value_or(5);
        } else if (iteration.gain() * iteration.gain() * goal.tolerance < 1) {
            result.method = so_far;
        }
    }

    take_blocks_until_steady(flow, options, goal, result);

    result.velocity_error = std::max(result.velocity_error, error_of_rounding);
}

/// A flow that is not linear may diverge from a guess, and yet not from where it began. Only plain steps
/// tell.
template <precision T>
RICOCHET_COLD void iterate_to_steady(engine<T>& flow, steady_options options, steady_goal goal,
                                     steady_result& result) {
    if (options.accelerate) {
        std::optional<state_copy<T>> origin;
        if (flow.fluid().has_inertia() || !flow.fluid().is_newtonian) {
            origin.emplace(flow);
        }
        const std::int64_t start = flow.time() - result.steps;
        try {
            accelerate_to_steady(flow, options, goal, result, origin);
            return;
        } catch (const divergence_error&) {
            if (!origin || result.steps == options.max_steps) {
                throw;
            }
        }
        origin->restore(flow, 1, *origin, 0, start + result.steps);
        options.accelerate = false;
        result.method = steady_method::plain_steps;
    }
    take_blocks_until_steady(flow, options, goal, result);
}

template <precision T>
RICOCHET_COLD steady_result solve_steady_on(engine<T>& flow, findings& known, const steady_options& options) {
    constexpr double default_tolerance = sizeof(T) == 8 ? 1e-13 : 1e-7;
    const double tolerance = require_positive("tolerance", options.tolerance.value_or(default_tolerance));
    require_count("max_steps", options.max_steps, 1);
    require_count("history", options.history.value_or(1), 1, 1000);
    if (!flow.has_steady_data()) {
        throw convergence_error(
            "no steady state: a wall, pressure or force is a callable of (x, y, t); "
            "if it does not depend on time, make it one of (x, y)");
    }
    steady_result result{.method = options.accelerate ? steady_method::anderson : steady_method::plain_steps};
    const auto solve = [&] {
        if constexpr (std::same_as<T, float>) {
            // A residual leaves an error of itself times the lifetime. One who asks for a loose tolerance
            // accepts that.
            const double aim = 1e-3 / longest_lifetime(flow);
            if (aim < tolerance && tolerance <= default_tolerance) {
                const double gap = solve_from_both_sides(flow, [&] {
                    iterate_to_steady(flow, options, {tolerance, aim}, result);
                });
                result.velocity_error = std::max(result.velocity_error, gap / 2);
                return;
            }
        }
        iterate_to_steady(flow, options, {tolerance, tolerance}, result);
    };
    if (options.accelerate) {
        // The acceleration mixes populations alone, and a quiet side has the steady state of a pressure side.
        flow.restart_memories(false);
        const std::exception_ptr failure = partition::failure_of(solve);
        flow.restart_memories(true);
        if (failure) {
            std::rethrow_exception(failure);
        }
    } else {
        solve();
    }
    known.of_state = instability_warning(flow);
    known.revision = flow.revision();
    return result;
}

#ifdef RICOCHET_COMPILED
extern template steady_result solve_steady_on(engine<float>&, findings&, const steady_options&);
extern template steady_result solve_steady_on(engine<double>&, findings&, const steady_options&);
#endif

}  // namespace detail

/// Steps until the flow no longer changes. Throws `convergence_error` if it does not get there.
/// If that state is one that a real flow would leave, `flow.warnings()` says so.
template <collision_policy Fluid>
steady_result solve_steady(stepper<Fluid>& flow, const steady_options& options = {}) {
    return detail::solve_steady_on(detail::engine_of(flow), detail::access::findings_of(flow), options);
}

}  // namespace ricochet
