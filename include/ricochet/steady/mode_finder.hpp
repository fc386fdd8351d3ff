#pragma once

// The disturbance of a steady flow that grows fastest. Arnoldi's method on implicit steps of the
// preconditioner's model finds it roughly, and knows nothing of sound. The flow is then disturbed by it, and
// its true steps give the rate. All ranks make each call together.

#include <algorithm>
#include <cmath>
#include <complex>
#include <optional>
#include <ricochet/steady/momentum_basis.hpp>
#include <ricochet/steady/preconditioned.hpp>
#include <ricochet/steady/ritz.hpp>
#include <ricochet/steady/rounding.hpp>
#include <vector>

namespace ricochet::detail {

inline namespace RICOCHET_BY_WIDTH {

/// Its momentum is the real part of exp(rate t) (real + i imaginary).
struct flow_mode {
    std::complex<double> rate;
    double error = unbounded;  ///< of the rate
    node_momenta real;
    node_momenta imaginary;
};

/// The root mean fourth power of the speed, which is one that the flow reaches in more than a corner.
template <precision T>
double typical_speed(const engine<T>& flow) {
    const int nx = flow.layout().size.nx;
    const std::vector<double> sums =
        sum_over_rows(flow.layout(), flow.ranks(), flow.threads(), 2, [&](int j, double* to) {
            std::vector<T> row(row_length(flow));
            flow.read_row(j, row.data());
            for (int i = 0; i < nx; ++i) {
                const vec2 u = momentum_of(&row[i], nx);
                to[0] += dot(u, u) * dot(u, u);
                to[1] += flow.solids().is_solid({i, j}) ? 0 : 1;
            }
        });
    return std::pow(sums[0] / std::max(sums[1], 1.0), 0.25);
}

template <precision T>
class mode_finder {
public:
    RICOCHET_COLD mode_finder(engine<T>& flow, double speed)
        : flow_(flow), layout_(flow.layout()), speed_(speed) {
        const double width = std::min(layout_.size.nx, layout_.size.ny);
        const double viscous_time = width * width / (10 * viscosity());
        time_step_ =
            std::max(10.0, flow.fluid().has_inertia() ? std::min(length_scale() / (2 * speed), viscous_time)
                                                      : viscous_time);
    }

    /// The time in which the flow changes.
    [[nodiscard]] double time_scale() const { return time_step_; }

    /// By how much the model's rate may differ from the true one. It errs on the side of damping.
    [[nodiscard]] double doubt_of(std::complex<double> rate) const {
        return 0.05 * std::abs(rate) + 0.02 / time_step_;
    }

    /// With `only_verdict` it stops when a mode clearly grows, or none may. Empty if there is too little
    /// memory.
    RICOCHET_COLD std::optional<flow_mode> in_model(bool only_verdict) {
        if (!has_room_for_model(flow_) || !make_model()) {
            return std::nullopt;
        }
        node_momenta start{layout_};
        const double width = std::min(layout_.size.nx, layout_.size.ny);
        for_nodes([&](offset node) {
            const double phase =
                std::pow(1 + 16 * node.x / width, 1.5) + std::pow(2 + 16 * node.y / width, 1.5);
            start.set(node, {std::sin(phase), std::cos(phase)});
        });
        momentum_basis basis{layout_, flow_.ranks(), flow_.threads()};
        basis.add(implicit_step(implicit_step(start)));
        // A step multiplies a mode by 1 / (1 - rate time_step). One that is not yet sharp must grow clearly
        // to count.
        const auto rate_of = [&](const ritz_pair& each) { return (1.0 - 1.0 / each.value) / time_step_; };
        const auto error_of = [&](const ritz_pair& each) {
            return each.residual / std::norm(each.value) / time_step_;
        };
        // The thinner the fluid, the more modes are weakly damped.
        const double least_vectors = 8 + speed_ * width / viscosity() / 30;
        for (hessenberg matrix;;) {
            matrix.push_back(basis.add(implicit_step(basis.last())));
            const bool is_full = std::ssize(matrix) == most_vectors || matrix.back().back() < 1e-5;
            if (!is_full && (!only_verdict || static_cast<double>(matrix.size()) < least_vectors ||
                             matrix.size() % 4 != 0)) {
                continue;
            }
            const std::vector<ritz_pair> pairs = ritz_pairs_of(matrix);
            const ritz_pair& best = best_of(
                pairs, [&](const ritz_pair& each) { return rate_of(each).real() - 10 * error_of(each); });
            const auto may_grow = [&](const ritz_pair& each) {
                return std::abs(each.value) > 0.1 &&
                       rate_of(each).real() + error_of(each) > -doubt_of(rate_of(each));
            };
            const bool grows = rate_of(best).real() - 10 * error_of(best) > doubt_of(rate_of(best)) / 4;
            if (is_full || grows || std::none_of(pairs.begin(), pairs.end(), may_grow)) {
                return mode_of(basis, best, rate_of(best), error_of(best));
            }
        }
    }

    /// Follows the mode that the model has found until `is_sharp(mode)`, or for long enough. The flow is left
    /// as it was.
    RICOCHET_COLD flow_mode in_truth(flow_mode mode, basic_function_ref<bool, const flow_mode&> is_sharp) {
        const state_copy<T> steady{flow_};
        const std::int64_t time = flow_.time();
        const std::exception_ptr failure = partition::failure_of([&] {
            disturb(steady, mode.real);
            for (int window = 0; window < most_windows && (window == 0 || !is_sharp(mode)); ++window) {
                const state_copy<T> now{flow_};
                const double size = now.norms_less(1, steady, flow_.ranks()).momentum;
                const auto share = static_cast<T>(size > 0 ? amplitude * steady_size(steady) / size : 1);
                now.restore(flow_, share, steady, 1 - share, time);
                mode = next_estimate(mode.rate);
            }
        });
        steady.restore(flow_, 1, steady, 0, time);
        flow_.restart_memories(true);
        if (failure) {
            std::rethrow_exception(failure);
        }
        return mode;
    }

private:
    static constexpr int most_vectors = 36;
    static constexpr int most_windows = 8;
    static constexpr std::size_t snapshots_a_window = 14;

    /// Of the disturbance, relative to the flow: well above rounding, and small enough to be linear.
    static constexpr double amplitude = sizeof(T) == 8 ? 1e-4 : 3e-3;

    [[nodiscard]] double viscosity() const {
        return flow_.fluid().viscosity_at(speed_ / std::min(layout_.size.nx, layout_.size.ny));
    }

    /// The width of the grid, or six times that of a body in a wide stream.
    [[nodiscard]] double length_scale() const {
        std::array<double, 1> faces{};
        for (const link_record<T>& each : flow_.walls().obstacle_links()) {
            faces[0] += each.direction < 5 ? 1 : 0;
        }
        flow_.ranks().sum(faces);
        const double width = std::min(layout_.size.nx, layout_.size.ny);
        return faces[0] == 0 ? width : std::min(width, 6 * std::max(faces[0] / 4, 50 * viscosity() / speed_));
    }

    /// A body sheds vortices when it is some 50 times viscosity / speed across, and the model needs five
    /// cells for it. On a large grid, finer ones would take too much memory.
    [[nodiscard]] int cell_size() const {
        const double width = std::min(layout_.size.nx, layout_.size.ny);
        const double widest = std::min(width / 16, 16 * viscosity() / std::max(speed_, 1e-30));
        int cell = 2;
        while (cell < 8 &&
               (2 * cell <= widest || 1.0 * layout_.size.nx * layout_.size.ny > 65536.0 * cell * cell)) {
            cell *= 2;
        }
        return cell;
    }

    /// Returns whether there was room. Blur damps, and on a coarse grid that would hide the growth.
    bool make_model() {
        const int cell = cell_size();
        model_.emplace(flow_, cell).look();
        try {
            model_->linearise(time_step_, cell <= 2 ? 4 : 8);
        } catch (const model_too_large&) {
            return false;
        }
        return true;
    }

    void for_nodes(function_ref<offset> visit) const {
        for_rows(layout_.owned, flow_.threads(), [&](int j) {
            for (int i = 0; i < layout_.size.nx; ++i) {
                if (!flow_.solids().is_solid({i, j})) {
                    visit({i, j});
                }
            }
        });
    }

    /// The model then holds the populations too.
    node_momenta implicit_step(const node_momenta& from) {
        for_nodes([&](offset node) {
            const vec2 source = (1 / time_step_) * from.at(node);
            for (int e = 0; e < d2q9::size; ++e) {
                model_->node(node)[e] = static_cast<float>(odd_equilibrium(d2q9::velocities[e], source));
            }
        });
        model_->solve();
        node_momenta to{layout_};
        for_nodes([&](offset node) { to.set(node, momentum_of(model_->node(node), 1)); });
        return to;
    }

    static const ritz_pair& best_of(const std::vector<ritz_pair>& pairs,
                                    basic_function_ref<double, const ritz_pair&> merit) {
        const ritz_pair* best = pairs.data();
        for (const ritz_pair& each : pairs) {
            best = merit(each) > merit(*best) || !is_finite(merit(*best)) ? &each : best;
        }
        return *best;
    }

    /// With a frequency that is not negative, and with the phase at which its real part is largest.
    static flow_mode mode_of(const momentum_basis& basis, const ritz_pair& pair, std::complex<double> rate,
                             double error) {
        std::complex<double> squares = 0;
        for (const std::complex<double> each : pair.vector) {
            squares += each * each;
        }
        const std::complex<double> turn = std::polar(1.0, -std::arg(squares) / 2);
        const double sign = rate.imag() < 0 ? -1 : 1;
        return {
            {rate.real(), sign * rate.imag()},
            error,
            basis.combined(pair.vector.size(), [&](std::size_t k) { return (turn * pair.vector[k]).real(); }),
            basis.combined(pair.vector.size(),
                           [&](std::size_t k) { return sign * (turn * pair.vector[k]).imag(); })};
    }

    /// A fluid at rest has the size of a slow one.
    [[nodiscard]] double steady_size(const state_copy<T>& steady) const {
        return std::max({steady.own_norms(flow_.ranks()).populations,
                         1e-3 * std::sqrt(1.0 * layout_.size.nx * layout_.size.ny)});
    }

    void disturb(const state_copy<T>& steady, const node_momenta& shape) {
        implicit_step(shape);
        const auto size = static_cast<T>(amplitude * steady_size(steady));
        flow_.restore(flow_.time(), [&](int j, T* row) {
            model_->read_row(j, row);
            std::transform(row, row + row_length(flow_), steady.row(j), row,
                           [&](T by, T value) { return value + size * by; });
        });
        model_.reset();
    }

    /// From the changes between snapshots of a run. An even number of steps apart, these show neither a
    /// flicker nor what the flow lacked of being steady.
    flow_mode next_estimate(std::complex<double> rate) {
        const double longest = std::min({0.7 / std::abs(rate), 0.15 / std::abs(rate.real()), time_step_});
        const std::int64_t steps = 2 * std::max<std::int64_t>(1, std::llround(longest / 2));
        const int nx = layout_.size.nx;
        std::vector<vec2> before(static_cast<std::size_t>(nx) * layout_.owned.size());
        const auto change_in_run = [&] {
            flow_.run(steps, flow_.time());
            flow_.restore_mass();
            node_momenta change{layout_};
            for_rows(layout_.owned, flow_.threads(), [&](int j) {
                std::vector<T> row(row_length(flow_));
                flow_.read_row(j, row.data());
                for (int i = 0; i < nx; ++i) {
                    vec2& last = before[static_cast<std::size_t>(j - layout_.owned.begin) * nx + i];
                    const vec2 now = momentum_of(&row[i], nx);
                    change.set({i, j}, now - std::exchange(last, now));
                }
            });
            return change;
        };
        change_in_run();
        momentum_basis basis{layout_, flow_.ranks(), flow_.threads()};
        std::vector<std::vector<double>> sequence{basis.add(change_in_run())};
        while (sequence.size() < 2 ||
               (sequence.size() < snapshots_a_window && sequence.back().back() > 1e-5 * sequence[0][0])) {
            sequence.push_back(basis.add(change_in_run()));
        }
        const auto time = static_cast<double>(steps);
        const std::complex<double> expected = std::exp(rate * time);
        const std::vector<ritz_pair> pairs = ritz_pairs_of(hessenberg_of_sequence(sequence));
        const ritz_pair& best = best_of(pairs, [&](const ritz_pair& each) {
            return -std::abs(each.value - expected) - 10 * each.residual;
        });
        const std::complex<double> found = std::log(best.value) / time;
        return mode_of(basis, best, found, std::abs(found - rate) + best.residual / time);
    }

    engine<T>& flow_;
    const domain& layout_;
    double speed_;
    double time_step_ = 0;
    std::optional<preconditioner<T>> model_;
};

}  // namespace RICOCHET_BY_WIDTH
}  // namespace ricochet::detail
