#pragma once

// The order in which tiles take their steps.
//
// A pass of n steps has the stages 0 to n. At stage s a tile gets its incoming boundary populations
// (unless s = 0) and is relaxed (unless s = n). That needs stage s - 1 done `lag` rows and one cache
// line of columns around it, and nothing else. So a band of rows can go through all the stages while
// it is in cache, if it moves back by `lag` rows at each. Every thread does so in a trapezoid of its
// own; the triangles between trapezoids are filled afterwards. Wide rows are cut the same way.

#include <algorithm>
#include <ricochet/geometry/domain.hpp>
#include <ricochet/platform/threads.hpp>

namespace ricochet::detail {

/// An interval whose ends move by a fixed amount at each stage.
struct sliding_range {
    range start;
    int begin_slope = 0;
    int end_slope = 0;

    [[nodiscard]] constexpr range at(int stage) const {
        return {start.begin + stage * begin_slope, start.end + stage * end_slope};
    }
};

/// How a grid is cut up. The tests set it; otherwise `choose_blocking` does.
struct blocking {
    int depth = 0;    ///< most steps a pass, or 0 for no blocking: all tiles finish each stage together
    int rows = 0;     ///< height of a tile
    int columns = 0;  ///< width of a tile in cache lines, or 0 for whole rows
};

/// Tiles sized for a second-level cache of 1 MiB a core. `lines` is a row's width in cache lines.
inline blocking choose_blocking(int lines, int rows_a_thread, int lag, bool distributed) {
    constexpr double cached_lines = 11000;
    constexpr int widest = 96;
    const int across = (lines + widest - 1) / widest;
    const int columns = (lines + across - 1) / across;
    if (!distributed && 9.0 * lines * rows_a_thread <= cached_lines) {
        return {.depth = 0, .rows = rows_a_thread + 1, .columns = 0};
    }
    // One thread fills a seam of depth^2 lag rows while the others may have none to fill.
    return {.depth = std::clamp(rows_a_thread / (8 * lag), 1, 32),
            .rows = std::clamp(1024 / columns / 8 * 8, 8, 48),
            .columns = across > 1 ? columns : 0};
}

/// Takes a tile through a stage.
using tile_visitor = function_ref<tile, int>;

class schedule {
public:
    /// `line` is the number of columns in a cache line, and `width` a multiple of it.
    schedule(const domain& layout, int width, int line, int lag, int threads, blocking plan)
        : layout_(layout), width_(width), line_(line), lag_(lag), plan_(plan) {
        const int rows = layout.owned.size();
        plan_.depth = std::min(plan.depth, rows / (2 * lag));
        threads_ = std::min(threads, plan_.depth > 0 ? rows / (2 * lag * plan_.depth) : rows);
        if (width / line < 2 * plan_.depth + 4) {
            plan_.columns = 0;
        }
    }

    [[nodiscard]] int depth() const { return plan_.depth; }
    [[nodiscard]] int threads() const { return threads_; }

    /// Without blocking: one stage of one thread's rows.

    void flat(int thread, int stage, tile_visitor visit) const {
        const range own = share_of(layout_.owned, thread, threads_);
        for (int j = own.begin; j < own.end; j += plan_.rows) {
            visit({{0, width_}, range{j, j + plan_.rows}.within(own)}, stage);
        }
    }

    /// The rows that a thread can take through a pass without the others.
    [[nodiscard]] sliding_range trapezoid(int thread) const {
        return {share_of(layout_.owned, thread, threads_), thread > 0 || is_open_below() ? lag_ : 0,
                thread + 1 < threads_ || is_open_above() ? -lag_ : 0};
    }

    [[nodiscard]] int seam_count() const {
        return seams_between_threads() + (has_rank_below() ? 1 : 0) +
               (layout_.held.end > layout_.owned.end ? 1 : 0);
    }

    /// What the trapezoids leave out: between threads, then below the rank's rows, then above. At another
    /// rank's edge this includes `steps` lags of its rows, which both ranks compute.
    [[nodiscard]] sliding_range seam(int k, int steps) const {
        const range owned = layout_.owned;
        if (k < seams_between_threads()) {
            const int edge = share_of(owned, layout_.wraps ? k : k + 1, threads_).begin;
            return {{edge, edge}, -lag_, lag_};
        }
        if (k == seams_between_threads() && has_rank_below()) {
            return {{owned.begin - steps * lag_, owned.begin}, lag_, lag_};
        }
        return {{owned.end, owned.end + steps * lag_}, -lag_, -lag_};
    }

    /// Takes `rows` through the stages 0 to `steps`, in tiles.
    void sweep(const sliding_range& rows, int steps, tile_visitor visit) const {
        if (plan_.columns == 0) {
            wavefront(rows, {{0, width_}}, steps, visit);
            return;
        }
        // The first line and the last two hold the left and right sides, which may be joined, so
        // they go last and together.
        const sliding_range inner{{line_, width_ - 2 * line_}, line_, -line_};
        const int stride = plan_.columns * line_;
        for (int i = line_; i < inner.start.end; i += stride) {
            wavefront(rows, {{i, i + stride}, -line_, -line_}, steps, [&](tile part, int stage) {
                part.columns = part.columns.within(inner.at(stage));
                if (!part.columns.empty()) {
                    visit(part, stage);
                }
            });
        }
        wavefront(rows, inner, steps, [&](tile part, int stage) {
            visit({{0, part.columns.begin}, part.rows}, stage);
            visit({{part.columns.end, width_}, part.rows}, stage);
        });
    }

private:
    [[nodiscard]] int seams_between_threads() const { return layout_.wraps ? threads_ : threads_ - 1; }
    [[nodiscard]] bool has_rank_below() const { return layout_.held.begin < layout_.owned.begin; }

    [[nodiscard]] bool is_open_below() const {
        return layout_.wraps || layout_.held.begin < layout_.owned.begin;
    }
    [[nodiscard]] bool is_open_above() const { return layout_.wraps || layout_.held.end > layout_.owned.end; }

    RICOCHET_NOINLINE void wavefront(const sliding_range& rows, const sliding_range& columns, int steps,
                                     tile_visitor visit) const {
        for (int j = rows.start.begin; j - steps * lag_ < rows.at(steps).end; j += plan_.rows) {
            const sliding_range band{{j, j + plan_.rows}, -lag_, -lag_};
            for (int stage = 0; stage <= steps; ++stage) {
                range now = band.at(stage).within(rows.at(stage));
                if (layout_.wraps && now.begin < 0 && !now.empty()) {
                    const int ny = layout_.size.ny;
                    visit({columns.at(stage), {now.begin + ny, std::min(now.end, 0) + ny}}, stage);
                    now.begin = 0;
                }
                if (!now.empty()) {
                    visit({columns.at(stage), now}, stage);
                }
            }
        }
    }

    const domain& layout_;
    int width_;
    int line_;
    int lag_;
    int threads_ = 1;
    blocking plan_;
};

}  // namespace ricochet::detail
