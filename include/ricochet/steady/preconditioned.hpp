#pragma once

// The preconditioned iteration: correct the state, take a short block of steps, and let Anderson acceleration
// combine the results. With inertia it is Newton's method, which starts as implicit steps in time.

#include <algorithm>
#include <cmath>
#include <optional>
#include <ricochet/engine/lifetime.hpp>
#include <ricochet/steady/anderson.hpp>
#include <ricochet/steady/options.hpp>
#include <ricochet/steady/preconditioner.hpp>
#include <ricochet/steady/rounding.hpp>

namespace ricochet::detail {
inline namespace RICOCHET_BY_WIDTH {

/// What a solve may hold, in copies of the populations in double.
inline constexpr double steady_copies = 12;

/// The length of grid from which building the preconditioner pays. Anderson acceleration alone is quick for
/// Stokes flow in a periodic channel, and more so in a narrow one.
template <precision T>
int least_length_to_precondition(const engine<T>& flow) {
    const bool is_simple = flow.walls().obstacles() == nullptr && !flow.fluid().has_inertia() &&
                           (flow.layout().periodic_x || flow.layout().periodic_y);
    return !is_simple ? 48 : longest_lifetime(flow) > 1000 ? 128 : 1024;
}

/// Rank 0 holds it.
template <precision T>
bool has_room_for_model(const engine<T>& flow) {
    return (steady_copies + 4) * bytes_a_copy(flow.layout().size) < room_on_root(flow);
}

template <precision T>
bool is_worth_preconditioning(const engine<T>& flow) {
    const grid size = flow.layout().size;
    return std::min(size.nx, size.ny) >= 2 &&
           std::max(size.nx, size.ny) >= least_length_to_precondition(flow) && has_room_for_model(flow);
}

/// The step control of the Newton iteration.
namespace newton {

/// How far fluid may move in an implicit step, in widths of the grid, and by what a failure divides that.
inline constexpr double first_courant_number = 0.25;
inline constexpr double courant_reduction = 4;
inline constexpr int most_restarts = 3;

/// A correction whose Reynolds number is below this times the Courant number has no limit on its time step.
inline constexpr double viscous_reynolds = 20;

/// A step is rejected if it is this many times the safe one. The model is renewed for one this much longer.
inline constexpr double rejected_excess = 4;
inline constexpr double worthwhile_growth = 8;

/// The iteration has diverged if the residual grows this much beyond its least.
inline constexpr double most_growth = 1e3;

/// The errors of the velocity below which a stall is no failure, and below which corrections are accelerated.
inline constexpr double close_error = 1e-3;
inline constexpr double accelerated_error = 0.1;

/// How many corrections may pass without halving the residual.
constexpr int patience(bool has_met_rounding, bool is_close) {
    return has_met_rounding ? 1 : is_close ? 8 : 30;
}

/// By what share the flow may differ from the one about which the model is linearised, after so many
/// corrections with that model. A difference whose Reynolds number is below `felt_reynolds` does not count.
constexpr double allowed_drift(int corrections) {
    return corrections < 3 ? 0.3 : corrections < 8 ? 0.1 : 0.02;
}
inline constexpr double felt_reynolds = 10;

}  // namespace newton

template <precision T>
class preconditioned_iteration {
public:
    /// `origin` is the state to go back to, unless the flow is linear.
    preconditioned_iteration(engine<T>& flow, const steady_options& options, steady_result& result,
                             const std::optional<state_copy<T>>& origin, open_side_model open)
        : flow_(flow),
          options_(options),
          result_(result),
          start_(flow.time() - result.steps),
          width_(std::min(flow.layout().size.nx, flow.layout().size.ny)),
          model_(flow, 8, open),
          origin_(origin) {}

    /// Returns whether the residual reached `aim`. If not, the flow is left in a state to go on from.
    bool reaches(double aim) {
        if (!model_.has_wall() || result_.steps == options_.max_steps || is_nearly_steady(aim)) {
            return false;
        }
        if (flow_.wants_mass_held()) {
            return converges(aim);
        }
        // Corrections keep the mass only to single precision. If the walls leak, the state will not be
        // steady.
        bool reached = false;
        flow_.hold_mass(true);
        const std::exception_ptr failure = partition::failure_of([&] { reached = converges(aim); });
        flow_.hold_mass(false);
        if (failure) {
            std::rethrow_exception(failure);
        }
        mixer_.reset();
        return reached && result_.steps < options_.max_steps && is_nearly_steady(aim);
    }

    /// Whether rounding hides what is left of the change in a single step.
    [[nodiscard]] bool has_met_rounding() const {
        return corrections_ > 0 && result_.residual < 8 * std::numeric_limits<T>::epsilon();
    }

    /// The factor by which it has lowered the residual.
    [[nodiscard]] double gain() const { return least_change_ > 0 ? first_change_ / least_change_ : 1; }

private:
    enum class outcome { steady, stalled, failed };

    [[nodiscard]] std::int64_t time() const { return start_ + result_.steps; }

    void take_steps(std::int64_t steps) {
        // A compressible fluid feels a leak, so a block and a step agree only if it is given back at once.
        const bool feels_leak = flow_.fluid().is_compressible() && flow_.mass().holds_any() &&
                                flow_.walls().rules().any([](const rule_traits& rule) {
                                    return rule.kind == boundary_kind::wall && !rule.keeps_mass;
                                });
        result_.steps += steps;
        for (std::int64_t left = steps; left > 0; left -= feels_leak ? 1 : steps) {
            flow_.run(feels_leak ? 1 : steps, flow_.time());
            flow_.restore_mass();
        }
    }

    /// Takes a step to see.
    bool is_nearly_steady(double aim) {
        anderson<T, float> start{flow_, 1};
        take_steps(1);
        const change_norms step = start.absorb();
        unit_ = step.change / std::sqrt(bytes_a_copy(flow_.layout().size));
        return step.change <= aim * step.state;
    }

    bool converges(double aim) {
        for (int failures = 0; failures <= (model_.is_linear() ? 0 : newton::most_restarts); ++failures) {
            try {
                if (const outcome end = iterate(aim); end != outcome::failed) {
                    return end == outcome::steady;
                }
            } catch (const model_too_large&) {
                return false;
            } catch (const divergence_error&) {
                // A correction may be at fault rather than the flow. If not, plain blocks will diverge too.
            }
            restart();
            courant_number_ /= newton::courant_reduction;
        }
        return false;
    }

    outcome iterate(double aim) {
        int without_gain = 0;
        double to_beat = unbounded;
        while (result_.steps + 1 < options_.max_steps) {
            const bool is_fresh = update_model();
            const change_norms step = find_residual();
            if (!is_finite(step.change) || step.change > newton::most_growth * least_change_) {
                return outcome::failed;
            }
            const change_norms correction = find_correction();
            if (!is_finite(correction.change)) {
                return outcome::failed;
            }
            // A flow that dies away is judged against what it was.
            scale_ = scale_ == 0 ? std::max(step.change, std::min(step.state, correction.change)) : scale_;
            result_.residual = step.change / std::max(step.state, scale_);
            result_.velocity_error = correction.relative_error();
            if (options_.progress) {
                flow_.ranks().together([&] { options_.progress(result_); });
            }
            if (result_.residual <= aim && corrections_ > 0) {
                return outcome::steady;
            }
            const bool is_close = result_.velocity_error < newton::close_error;
            const bool is_rounding = has_met_rounding();
            if (step.change < to_beat) {
                to_beat = step.change / 2;
                without_gain = 0;
            } else if (++without_gain > newton::patience(is_rounding, is_close)) {
                return is_close || is_rounding ? outcome::stalled : outcome::failed;
            }
            if (is_fresh && is_step_too_long()) {
                mixer_->put_back(time());
                is_model_due_ = true;
                continue;
            }
            correct();
        }
        return outcome::stalled;
    }

    /// The time in which the fluid that the last correction moves reaches the Courant number. Where viscosity
    /// is quicker than that fluid, there is no limit.
    [[nodiscard]] double safe_time_step() const {
        return speed_change_ * width_ <
                       newton::viscous_reynolds * courant_number_ * flow_.fluid().parameters.viscosity()
                   ? unbounded
                   : courant_number_ * width_ / speed_change_;
    }

    [[nodiscard]] bool is_step_too_long() const {
        return time_step_ > newton::rejected_excess * safe_time_step();
    }

    /// Linearises again if the flow has moved on, or if a longer step in time has become safe.
    bool update_model() {
        if (!model_.is_linear()) {
            const background_flow::distance apart = model_.look();
            const bool feels_inertia =
                apart.speed * width_ > newton::felt_reynolds * flow_.fluid().parameters.viscosity();
            const double allowed = newton::allowed_drift(corrections_with_model_);
            is_model_due_ =
                is_model_due_ || (feels_inertia && apart.speed > allowed * model_.speed()) ||
                apart.octaves > 3 * allowed ||
                (corrections_with_model_ >= 3 && safe_time_step() > newton::worthwhile_growth * time_step_);
        }
        if (!std::exchange(is_model_due_, false)) {
            ++corrections_with_model_;
            return false;
        }
        corrections_with_model_ = 0;
        time_step_ = safe_time_step();
        mixer_.reset();
        const double copies = model_.linearise(time_step_, model_.blur()) / bytes_a_copy(flow_.layout().size);
        const double smoothing = model_.blur() > 8 ? 10 : 4;
        block_ = std::lround(smoothing / std::clamp(flow_.fluid().parameters.viscosity(), 0.01, 1.0 / 6));
        const double others = model_.is_linear() ? 3 : 4;
        history_ = options_.history.value_or(
            static_cast<int>(std::clamp(steady_copies - others - copies, 2.0, 5.0)));
        return true;
    }

    /// Takes one step, and gives the model its change.
    change_norms find_residual() {
        if (!mixer_) {
            mixer_.emplace(flow_, history_, unit_);
        }
        take_steps(1);
        const std::ptrdiff_t length = row_length(flow_);
        const change_norms step = norms_of<T>(flow_, [&](int j, T* state, T* change) {
            flow_.read_row(j, state);
            std::transform(state, state + length, mixer_->state(j), change, std::minus{});
            model_.put_row(j, change);
        });
        first_change_ = first_change_ == 0 ? step.change : first_change_;
        least_change_ = std::min(least_change_, step.change);
        return step;
    }

    change_norms find_correction() {
        model_.solve();
        const grid size = flow_.layout().size;
        const change_norms correction = norms_of<T>(flow_, [&](int j, T* state, T* change) {
            std::copy_n(mixer_->state(j), row_length(flow_), state);
            model_.read_row(j, change);
        });
        if (flow_.fluid().has_inertia()) {
            speed_change_ = correction.momentum_change / std::sqrt(1.0 * size.nx * size.ny);
        }
        return correction;
    }

    void correct() {
        const std::ptrdiff_t length = row_length(flow_);
        flow_.restore(time(), [&](int j, T* row) {
            model_.read_row(j, row);
            std::transform(row, row + length, mixer_->state(j), row, std::plus{});
        });
        ++corrections_;
        take_steps(std::min(block_, options_.max_steps - result_.steps));
        mixer_->absorb();
        if (model_.is_linear() || result_.velocity_error < newton::accelerated_error) {
            mixer_->extrapolate();
            mixer_->put_back(time());
        }
    }

    /// To the state that it was given, or for a linear flow, from which any will do, to the last sound one.
    void restart() {
        if (origin_) {
            origin_->restore(flow_, 1, *origin_, 0, time());
        } else {
            mixer_->withdraw_guess();
            mixer_->put_back(time());
        }
        is_model_due_ = true;
        speed_change_ = 0;
        least_change_ = first_change_;
    }

    engine<T>& flow_;
    const steady_options& options_;
    steady_result& result_;
    std::int64_t start_;
    double width_;
    std::int64_t block_ = 0;  ///< enough steps for viscosity to remove what the model blurs
    preconditioner<T> model_;
    std::optional<anderson<T, float>> mixer_;
    const std::optional<state_copy<T>>& origin_;
    int history_ = 0;
    double unit_ = 1;  ///< the size of the first residual's values

    bool is_model_due_ = true;
    int corrections_with_model_ = 0;
    int corrections_ = 0;
    double courant_number_ = newton::first_courant_number;
    double time_step_ = unbounded;
    double speed_change_ = 0;  ///< the root mean square in the last correction

    double scale_ = 0;
    double first_change_ = 0;
    double least_change_ = unbounded;
};

}  // namespace RICOCHET_BY_WIDTH
}  // namespace ricochet::detail
