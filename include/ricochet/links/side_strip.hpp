#pragma once

// The nodes next to a side, copied after relaxation into lines that a rule's loop can run along.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <ricochet/core/compiler.hpp>
#include <ricochet/links/side_loop.hpp>
#include <ricochet/storage/array_window.hpp>
#include <vector>

namespace ricochet::detail {

/// The values of one node, each in a line of its own.
template <precision T>
struct strided {
    const T* first;
    std::ptrdiff_t stride;

    [[nodiscard]] T operator[](int line) const { return first[line * stride]; }
    [[nodiscard]] strided moved(int along, int layers) const {
        return {first + along + layers * stride * lines_a_layer, stride};
    }
};

/// Rules read this copy and never the grid. There is one for even and one for odd times, so that
/// neighbouring rows can be a step apart.
template <precision T>
class side_strip {
public:
    /// `span` is the range of s that this process holds.
    side_strip(const side_frame& frame, range span, int reach)
        : frame_(frame),
          span_(span),
          layers_(reach + 1),
          stride_((((span.size() + 3 * line<T>) / line<T>) | 1) * line<T>),
          count_(stride_ * (2 * layers_ * lines_a_layer + data_lines + 3)),
          values_(frame.name(), static_cast<double>(count_)) {
        std::fill_n(values_.data(), count_, T{});
    }

    [[nodiscard]] populations<T> node(int s, int layer, std::int64_t time) const {
        const T* first = nodes(s, layer, time);
        return for_directions([&](int k) { return first[k * stride_]; });
    }

    [[nodiscard]] strided<T> lines_of(int s, std::int64_t time) const { return {nodes(s, 0, time), stride_}; }

    void set_node(int s, int layer, std::int64_t time, const populations<T>& f) {
        put(nodes(s, layer, time), stride_, f);
    }

    /// What the last `run` gave the k-th entering link.
    [[nodiscard]] T result(int s, int k) const { return results(s)[stride_ * k]; }

    void set_data(int s, int k, basic_vec2<T> imposed, basic_vec2<T> force) {
        T* const to = data(s);
        to[stride_ * 2 * k] = imposed.x;
        to[stride_ * (2 * k + 1)] = imposed.y;
        to[stride_ * force_line] = force.x;
        to[stride_ * (force_line + 1)] = force.y;
    }

    /// Copies the strip's nodes that lie in a tile which has just been relaxed.
    void capture(const storage<T>& grid, tile part, std::int64_t time) {
        if (!frame_.is_horizontal()) {
            // A tile has all the layers of a column or none, since they share a line or lie in the last two.
            if (part.columns.contains(frame_.node(0, 0).x)) {
                grid.for_even_stretches(part.rows, [&](range rows) {
                    capture_columns(in_frame(grid.row(rows.begin, time)), grid.row_stride(), rows.size(),
                                    nodes(rows.begin, 0, time));
                });
            }
            return;
        }
        for (int layer = 0; layer < layers_; ++layer) {
            if (const int j = frame_.node(0, layer).y; part.rows.contains(j)) {
                capture_row(in_frame(grid.row(j, time)), part.columns, nodes(0, layer, time));
            }
        }
    }

    /// Runs a rule on the nodes `part`.
    stray_reads run(side_loop<T> loop, const void* bound, const std::array<double, 3>& data_times, range part,
                    std::int64_t time) {
        const side_run<T> nodes_of_part{nodes(part.begin, 0, time),
                                        data(part.begin),
                                        results(part.begin),
                                        stride_,
                                        frame_.sense(),
                                        part.size(),
                                        data_times};
        return part.size() >= side_block ? loop(bound, nodes_of_part) : run_short(loop, bound, nodes_of_part);
    }

    /// Writes what `run` gave.
    void deliver(const storage_window<T>& next, range part) const {
        const offset at = frame_.node(part.begin, 0);
        if (frame_.is_horizontal()) {
            const auto row = next.values.row(at.y, next.time);
            for (int k = 0; k < 3; ++k) {
                std::copy_n(results(part.begin) + k * stride_, part.size(),
                            row[frame_.direction(entering[k])] + at.x);
            }
            return;
        }
        next.values.for_even_stretches(part, [&](range rows) {
            const auto row = next.values.row(rows.begin, next.time);
            const auto to = [&](int k) { return row[frame_.direction(entering[k])] + at.x; };
            scatter({to(0), to(1), to(2)}, next.values.row_stride(), rows.size(), results(rows.begin));
        });
    }

    void deliver(const array_window<T>& next, range part) const {
        for (int s = part.begin; s < part.end; ++s) {
            for (int k = 0; k < 3; ++k) {
                next.set(frame_.node(s, 0), frame_.direction(entering[k]), result(s, k));
            }
        }
    }

private:
    using pointers = typename storage<T>::row_pointers;

    [[nodiscard]] T* line_at(int number, int s) const {
        return values_.data() + number * stride_ + line<T> + (s - span_.begin);
    }
    [[nodiscard]] T* nodes(int s, int layer, std::int64_t time) const {
        return line_at((static_cast<int>(time & 1) * layers_ + layer) * lines_a_layer, s);
    }
    [[nodiscard]] T* data(int s) const { return line_at(2 * layers_ * lines_a_layer, s); }
    [[nodiscard]] T* results(int s) const { return data(s) + data_lines * stride_; }

    /// Where the relaxed populations of a row are, in the frame's order.
    [[nodiscard]] pointers in_frame(const pointers& row) const {
        return for_directions([&](int k) { return row[frame_.direction(d2q9::opposite[k])]; });
    }

    template <number V>
    RICOCHET_ALWAYS_INLINE static void put(T* to, std::ptrdiff_t stride, const populations<V>& f) {
        RICOCHET_UNROLL(9)
        for (int k = 0; k < d2q9::size; ++k) {
            std::memcpy(to + k * stride, &f[k], sizeof(V));
        }
        const V drho = sum_of(f);
        std::memcpy(to + d2q9::size * stride, &drho, sizeof(V));
    }

    RICOCHET_FLATTEN void capture_row(const pointers from, range columns, T* to) const {
        const std::ptrdiff_t stride = stride_;
        for (int i = columns.begin; i < columns.end; i += lanes<T>) {
            put(to + i, stride, for_directions([&](int k) { return load(from[k] + i); }));
        }
    }

    /// A few rows at a time, in a short vector, which saves most of the stores and sums.
    RICOCHET_FLATTEN void capture_columns(const pointers from, std::ptrdiff_t step, int count, T* to) const {
        constexpr int rows = std::min(lanes<T>, 4);
        using column = typename vector_of<T, rows * sizeof(T)>::type;
        const std::ptrdiff_t stride = stride_;
        const std::ptrdiff_t first = frame_.node(0, 0).x;
        const std::ptrdiff_t inwards = -frame_.sense();
        const int layers = layers_;
        for (std::ptrdiff_t n = 0; n < count; n += n + rows <= count ? rows : 1) {
            for (std::ptrdiff_t layer = 0; layer < layers; ++layer) {
                const std::ptrdiff_t at = first + layer * inwards + n * step;
                T* const into = to + layer * lines_a_layer * stride + n;
                if (n + rows <= count) {
                    put(into, stride, for_directions([&](int k) {
                            const T* const f = from[k] + at;
                            if constexpr (rows == 4) {
                                return column{f[0], f[step], f[2 * step], f[3 * step]};
                            } else {
                                return column{f[0], f[step]};
                            }
                        }));
                } else {
                    put(into, stride, for_directions([&](int k) { return from[k][at]; }));
                }
            }
        }
    }

    void scatter(const std::array<T*, 3> to, std::ptrdiff_t step, int count, const T* from) const {
        const std::ptrdiff_t stride = stride_;
        for (std::ptrdiff_t n = 0; n < count; ++n) {
            to[0][n * step] = from[n];
            to[1][n * step] = from[n + stride];
            to[2][n * step] = from[n + 2 * stride];
        }
    }

    /// Pads a run to a whole block in a copy, since the nodes beyond it may be another thread's.
    stray_reads run_short(side_loop<T> loop, const void* bound, const side_run<T>& run) const {
        constexpr std::ptrdiff_t stride = side_block + 2 * max_reach;
        constexpr int node_lines = (max_reach + 1) * lines_a_layer;
        std::array<T, stride*(node_lines + data_lines + 3)> copy{};
        T* const nodes_copy = copy.data() + max_reach;
        T* const data_copy = nodes_copy + node_lines * stride;
        T* const incoming = data_copy + data_lines * stride;
        const auto copy_lines = [](const T* from, std::ptrdiff_t from_stride, T* to, std::ptrdiff_t to_stride,
                                   int lines, int count) {
            for (int n = 0; n < count; ++n) {
                for (int k = 0; k < lines; ++k) {
                    to[k * to_stride + n] = from[k * from_stride + n];
                }
            }
        };
        const int reach = layers_ - 1;
        copy_lines(run.nodes - reach, stride_, nodes_copy - reach, stride, layers_ * lines_a_layer,
                   run.count + 2 * reach);
        copy_lines(run.data, stride_, data_copy, stride, data_lines, run.count);
        const stray_reads strays =
            loop(bound, {nodes_copy, data_copy, incoming, stride, run.sense, side_block, run.data_times});
        copy_lines(incoming, stride, run.incoming, stride_, 3, run.count);
        return strays;
    }

    side_frame frame_;
    range span_;
    int layers_;
    std::ptrdiff_t stride_;
    std::ptrdiff_t count_;
    buffer<T> values_;
};

}  // namespace ricochet::detail
