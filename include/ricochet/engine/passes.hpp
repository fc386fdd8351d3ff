#pragma once

// Takes the grid through a pass of several steps, in the schedule's order, on all threads and ranks.

#include <algorithm>
#include <cstdint>
#include <exception>
#include <memory>
#include <ricochet/engine/halo.hpp>
#include <ricochet/engine/problem.hpp>
#include <ricochet/engine/watchdog.hpp>
#include <ricochet/links/seams.hpp>
#include <ricochet/storage/storage_window.hpp>

namespace ricochet::detail {

/// How the work on a grid is shared out.
struct work_plan {
    int lag;
    int threads;
    blocking tiles;
    domain layout;
};

/// Does not communicate.
template <precision T>
RICOCHET_COLD work_plan plan_work(const problem<T>& parts, const partition& ranks) {
    const grid size = require_valid(parts.size);
    const bool distributed = ranks.size() > 1;
    if (parts.threads > 1 && !ranks.allows_threads()) {
        reject(
            {"threads = ", parts.threads, " needs MPI to be initialised with MPI_THREAD_FUNNELED or higher"});
    }
    // Ranks usually take a core each, so they get more threads only when asked.
    const int threads =
        thread_count(parts.threads == 0 && distributed ? 1 : parts.threads, 1.0 * size.nx * size.ny);
    const int lag = parts.rules.lag();
    const int rows = rows_a_rank(size, ranks.size(), lag);
    blocking tiles = parts.plan.value_or(
        choose_blocking((size.nx + line<T> - 1) / line<T>, rows / threads, lag, distributed));
    if (distributed) {
        tiles.depth = std::clamp(tiles.depth, 1, (rows - 2) / (2 * lag));
    }
    domain layout = parts.bare_domain();
    assign_rows(layout, ranks, tiles.depth, lag);
    return {lag, threads, tiles, layout};
}

template <precision T>
class passes {
public:
    passes(flow_state<T>& flow, const problem<T>& parts, boundaries<T>& walls, const work_plan& plan,
           partition& ranks)
        : flow_(flow),
          collision_(parts.kernel_collision),
          kernel_(parts.choose_kernel(parts.vector_bytes)),
          before_{{{flow.values, flow.layout, 0, false}, {flow.values, flow.layout, 1, false}}},
          relaxed_{{{flow.values, flow.layout, 0, true}, {flow.values, flow.layout, 1, true}}},
          walls_(walls),
          ranks_(ranks),
          lag_(plan.lag),
          order_(flow.layout, flow.values.width(), line<T>, plan.lag, plan.threads, plan.tiles),
          watch_(flow),
          halo_(ranks.size() > 1 ? parts.exchange_halo(flow, walls, ranks) : std::make_unique<halo>()) {}

    [[nodiscard]] int vector_bytes() const { return kernel_.bytes; }

    /// Ranks on different processors take the narrowest of their vectors, so that all round alike.
    void agree_on_vectors(kernel_chooser<T> choose) {
        std::array<double, 2> ranks_with{kernel_.bytes == 16 ? 1.0 : 0.0, kernel_.bytes == 32 ? 1.0 : 0.0};
        ranks_.sum(ranks_with);
        ranks_.together([&] { kernel_ = choose(ranks_with[0] > 0 ? 16 : ranks_with[1] > 0 ? 32 : 64); });
    }

    [[nodiscard]] int most_steps() const {
        return order_.depth() > 0 ? order_.depth() : 4 * watchdog<T>::interval;
    }

    /// If this throws, the rows are left at different times.
    void take(std::int64_t time, int steps) {
        start_ = time;
        steps_ = steps;
        ranks_.share(order_.depth() > 0 ? blocked_pass() : partition::failure_of([&] { flat_pass(); }));
    }

    /// Throws on all ranks if the last pass saw the flow diverge.
    void report_divergence() {
        ranks_.together([&] { watch_.report(walls_); });
    }

    /// Fetches the rows of other ranks that a reading may need.
    void refresh_halo(std::int64_t time) {
        halo_->start(readable_halo(lag_), time);
        halo_->finish(readable_halo(lag_), time);
    }

private:
    /// One stage of the pass, on one tile.
    RICOCHET_NOINLINE void advance(tile part, int stage) {
        const std::int64_t time = start_ + stage;
        if (stage > 0) {
            join_columns(flow_, part, time);
            add_drop(flow_, before_[time & 1], part, {0, 1});
            walls_.apply(before_[time & 1], part, time - 1);
        }
        if (stage < steps_) {
            relax_tile(kernel_, collision_.get(), flow_, part, time);
            watch_.inspect(part, time);
            walls_.capture(relaxed_[time & 1], part, time);
        }
    }

    void flat_pass() {
        for (int stage = 0; stage <= steps_; ++stage) {
            in_parallel(order_.threads(), [&](int thread) {
                [[maybe_unused]] const subnormals_as_zero mode;
                order_.flat(thread, stage, [&](tile part, int) { advance(part, stage); });
            });
        }
    }

    void sweep(const sliding_range& rows, bool polls) {
        [[maybe_unused]] const subnormals_as_zero mode;
        order_.sweep(rows, steps_, [&](tile part, int stage) {
            advance(part, stage);
            if (polls && stage == 0) {
                ranks_.advance_exchange();
            }
        });
    }

    /// The halo travels while the trapezoids are computed. It is completed even after a failure.
    std::exception_ptr blocked_pass() {
        halo_->start(steps_ * lag_, start_);
        std::exception_ptr failure = partition::failure_of([&] {
            in_parallel(order_.threads(), [&](int thread) { sweep(order_.trapezoid(thread), thread == 0); });
        });
        halo_->finish(steps_ * lag_, start_);
        if (failure) {
            return failure;
        }
        return partition::failure_of([&] {
            const int count = order_.seam_count();
            for_rows({0, count}, count > 1 ? order_.threads() : 1,
                     [&](int k) { sweep(order_.seam(k, steps_), false); });
        });
    }

    flow_state<T>& flow_;
    std::shared_ptr<const void> collision_;
    vector_loop<kernel_job<T>> kernel_;
    std::array<storage_window<T>, 2> before_;  ///< relaxation, at even and at odd times
    std::array<storage_window<T>, 2> relaxed_;
    boundaries<T>& walls_;
    partition& ranks_;
    int lag_;
    schedule order_;
    watchdog<T> watch_;
    std::unique_ptr<halo> halo_;
    std::int64_t start_ = 0;
    int steps_ = 0;
};

}  // namespace ricochet::detail
