#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <functional>
#include <memory>
#include <ricochet/engine/warnings.hpp>
#include <ricochet/stepper/findings.hpp>
#include <ricochet/stepper/problem_builder.hpp>
#include <string>
#include <type_traits>
#include <vector>

namespace ricochet {

/// What a stepper takes after its grid and fluid: `left_right(...)`, `bottom_top(...)`, `body_force`,
/// an `obstacle` or a vector of them, `stepper_options`, and `mpi::ranks` or `single_process`.
template <class Part>
concept stepper_part = requires(detail::problem_builder<mrt<>>& parts, const Part& part) {
    parts.add(part);
};

namespace detail {

struct access {
    template <std::destructible Stepper>
    static auto& engine_of(Stepper& flow) {
        return *flow.engine_;
    }

    template <std::destructible Stepper>
    static findings& findings_of(const Stepper& flow) {
        return flow.findings_;
    }
};

}  // namespace detail

/// A flow on a grid, at rest at time 0 until it is initialized. A pair of sides that is left out is
/// periodic. Each policy is compiled into a loop of its own, so the type depends on the fluid alone.
template <std::destructible Fluid>
class stepper {
    static_assert(detail::explain_collision<Fluid>());
    using real = typename Fluid::real;

public:
    template <stepper_part... Parts>
    RICOCHET_COLD stepper(grid size, const Fluid& fluid, const Parts&... parts) {
        detail::problem_builder<Fluid> given{size, fluid};
        (given.add(parts), ...);
        constexpr bool is_forced = (std::same_as<Parts, body_force> || ...);
        given.template add_kernel<is_forced>(fluid);
        if constexpr ((detail::may_push<Parts> || ...)) {
            given.parts.guard_inflow = detail::guard_inflow<real>;
        }
        ranks_ = std::move(given.ranks);
        engine_ = detail::engine<real>::make(given.parts, *ranks_);
        if constexpr (is_forced) {
            engine_->put_at_rest();
        }
    }

    [[nodiscard]] grid size() const { return engine_->layout().size; }
    [[nodiscard]] const Fluid& fluid() const {
        return *static_cast<const Fluid*>(engine_->fluid().collision());
    }

    /// The width of the vectors that the kernel runs on.
    [[nodiscard]] int vector_bytes() const { return engine_->vector_bytes(); }

    /// The number of steps taken.
    [[nodiscard]] std::int64_t time() const { return engine_->time(); }

    /// Starts again at time 0 from `state_at(x, y)`, which is called once for each fluid node. It may
    /// read the flow that it replaces, and if it throws, that flow stays.
    template <class Fields>
    requires std::is_invocable_r_v<initial_state, Fields&, double, double>
    void initialize(Fields state_at) {
        engine_->initialize([&](double x, double y) -> initial_state { return std::invoke(state_at, x, y); });
    }

    /// Takes steps. How they are split between calls changes no bit of the result.
    void run(std::int64_t steps) { engine_->run(detail::require_count("steps", steps, 0)); }

    /// Takes steps, and calls `watch()` whenever the time is a multiple of `every`. If that returns
    /// false, the run stops there. Returns whether all the steps were taken.
    template <std::invocable Watch>
    bool run(std::int64_t steps, std::int64_t every, Watch watch) {
        detail::require_count("every", every, 1);
        for (std::int64_t left = detail::require_count("steps", steps, 0); left > 0;) {
            const std::int64_t now = std::min(left, every - time() % every);
            run(now);
            left -= now;
            if (time() % every == 0 && !goes_on(watch)) {
                return left == 0;
            }
        }
        return true;
    }

    /// The flow at node (i, j). On several ranks, j must be one of this rank's rows.
    [[nodiscard]] node_state at(int i, int j) const { return engine_->state(checked(i, j)); }
    [[nodiscard]] bool is_solid(int i, int j) const { return engine_->solids().is_solid(checked(i, j)); }

    /// This process has the rows from `first_row()` up to, but not including, `end_row()`.
    [[nodiscard]] int first_row() const { return engine_->layout().owned.begin; }
    [[nodiscard]] int end_row() const { return engine_->layout().owned.end; }

    /// How many links lack a fluid node that their rule reads, as in a narrow gap, by the rule that they
    /// step down to. `fallback_links()` is the count of those that end at classical bounce back.
    [[nodiscard]] fallback_counts fallbacks() const { return engine_->fallbacks(); }
    [[nodiscard]] std::int64_t fallback_links() const { return fallbacks().classical; }

    /// What may make the present results wrong although it is no error, a sentence for each. On several
    /// ranks, all of them make the call.
    [[nodiscard]] std::vector<std::string> warnings() const {
        std::vector<std::string> all = detail::warnings_of(*engine_);
        if (!findings_.of_state.empty() && findings_.revision == engine_->revision()) {
            all.push_back(findings_.of_state);
        }
        if (!findings_.of_setup.empty()) {
            all.push_back(findings_.of_setup);
        }
        return all;
    }

private:
    friend detail::access;

    [[nodiscard]] offset checked(int i, int j) const {
        detail::require_count("i", i, 0, size().nx - 1);
        detail::require_count("j", j, first_row(), end_row() - 1);
        return {i, j};
    }

    /// On several ranks, all stop if any asks to or throws.
    template <std::invocable Watch>
    bool goes_on(Watch& watch) {
        std::array<double, 1> stops{};
        ranks_->together([&] {
            if constexpr (std::is_void_v<std::invoke_result_t<Watch&>>) {
                watch();
            } else {
                stops[0] = watch() ? 0 : 1;
            }
        });
        ranks_->sum(stops);
        return stops[0] == 0;
    }

    std::unique_ptr<detail::partition> ranks_;
    std::unique_ptr<detail::engine<real>> engine_;
    mutable detail::findings findings_;
};

namespace detail {

template <collision_policy Fluid>
engine<typename Fluid::real>& engine_of(const stepper<Fluid>& flow) {
    return access::engine_of(flow);
}

}  // namespace detail
}  // namespace ricochet
