#pragma once

// Takes the grid through a pass of several steps, in the schedule's order, on all threads and ranks.

#include <algorithm>
#include <cstdint>
#include <exception>
#include <memory>
#include <ricochet/engine/assembly.hpp>
#include <ricochet/engine/halo.hpp>
#include <ricochet/engine/watchdog.hpp>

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
RICOCHET_COLD work_plan plan_work(const assembly<T>& parts, const partition& ranks) {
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
    passes(scene<T>& flow, const assembly<T>& parts, boundaries<T>& walls, const work_plan& plan,
           partition& ranks)
        : scene_(flow),
          relax_(parts.relax),
          walls_(walls),
          ranks_(ranks),
          lag_(plan.lag),
          order_(flow.layout, flow.values.width(), line<T>, plan.lag, plan.threads, plan.tiles),
          watch_(flow),
          halo_(ranks.size() > 1 ? parts.exchange_halo(flow, walls, ranks) : std::make_unique<halo>()) {}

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
        halo_->start(readable_halo, time);
        halo_->finish(readable_halo, time);
    }

private:
    /// One stage of the pass, on one tile.
    RICOCHET_NOINLINE void advance(tile part, int stage) {
        const std::int64_t time = start_ + stage;
        if (stage > 0) {
            walls_.apply(storage_window<T>{scene_.values, time}, part, time - 1);
        }
        if (stage < steps_) {
            relax_(scene_.fluid.collision(), scene_.values, scene_.force, part, time);
            watch_.inspect(part, time);
            walls_.capture(scene_.values, part, time);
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

    scene<T>& scene_;
    kernel<T> relax_;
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
