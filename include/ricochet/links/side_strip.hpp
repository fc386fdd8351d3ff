#pragma once

// The nodes next to a side, copied after relaxation into lines that a rule's loop can run along.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <ricochet/core/compiler.hpp>
#include <ricochet/links/side_loop.hpp>
#include <ricochet/platform/memory.hpp>
#include <ricochet/storage/population_window.hpp>

namespace ricochet::detail {

/// Rules read this copy and never the grid. There is one for even and one for odd times, so that
/// neighbouring rows can be a step apart.
template <precision T>
class side_strip {
public:
    /// `span` is the range of s that this process holds.
    RICOCHET_COLD side_strip(const side_frame& frame, range span, int reach)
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

    RICOCHET_NOINLINE RICOCHET_FLATTEN void set_node(int s, int layer, std::int64_t time,
                                                     const populations<T>& f) {
        put(nodes(s, layer, time), stride_, f);
    }

    /// Where `run` leaves the value of the k-th entering link.
    [[nodiscard]] const T* result(int s, int k) const { return results(s) + stride_ * k; }

    void set_data(int s, int k, basic_vec2<T> imposed, basic_vec2<T> force) {
        T* const to = data(s);
        to[stride_ * 2 * k] = imposed.x;
        to[stride_ * (2 * k + 1)] = imposed.y;
        to[stride_ * force_line] = force.x;
        to[stride_ * (force_line + 1)] = force.y;
    }

    /// Copies some layers of the nodes `part`, which have just been relaxed.
    void capture(const population_window<T>& relaxed, range part, range layers, std::int64_t time) {
        range even = even_part(relaxed, part, layers);
        even = even.size() < lanes<T> ? range{part.end, part.end} : even;
        for (const range edge : {range{part.begin, even.begin}, range{even.end, part.end}}) {
            for (int s = edge.begin; s < edge.end; ++s) {
                for (int layer = layers.begin; layer < layers.end; ++layer) {
                    set_node(s, layer, time, frame_.turned(relaxed.node(frame_.node(s, layer))));
                }
            }
        }
        if (!even.empty()) {
            capture_vectors(relaxed, even, layers, time);
        }
    }

    /// Runs a rule on the nodes `part`.
    stray_reads run(side_loop<T> loop, const erased_rule<T>& rule, const std::array<double, 3>& data_times,
                    range part, std::int64_t time) {
        const side_run<T> nodes_of_part{nodes(part.begin, 0, time),
                                        data(part.begin),
                                        results(part.begin),
                                        stride_,
                                        frame_.sense(),
                                        part.size(),
                                        data_times};
        return part.size() >= side_block ? loop(rule, nodes_of_part) : run_short(loop, rule, nodes_of_part);
    }

    /// Writes what `run` gave.
    void deliver(const population_window<T>& next, range part) const {
        const range even = even_part(next, part, {0, 1});
        const std::ptrdiff_t step = next.stride_of(frame_.tangent());
        for (int k = 0; k < 3; ++k) {
            const int direction = frame_.direction(entering[k]);
            for (const range edge : {range{part.begin, even.begin}, range{even.end, part.end}}) {
                for (int s = edge.begin; s < edge.end; ++s) {
                    next.set(frame_.node(s, 0), direction, *result(s, k));
                }
            }
            if (even.empty()) {
                continue;
            }
            T* const to = &next.even_value(frame_.node(even.begin, 0), direction);
            const T* const from = result(even.begin, k);
            const T at_rest = next.at_rest[direction];
            if (step == 1 && at_rest == 0) {
                std::copy_n(from, even.size(), to);
                continue;
            }
            const std::ptrdiff_t count = even.size();
            RICOCHET_UNROLL(4)
            for (std::ptrdiff_t n = 0; n < count; ++n) {
                to[n * step] = from[n] + at_rest;
            }
        }
    }

private:
    /// The nodes of `part` whose layers all lie evenly in a window. If there are none, it is empty at its
    /// end.
    [[nodiscard]] range even_part(const population_window<T>& window, range part, range layers) const {
        const range even = part.within(frame_.is_horizontal() ? window.even.columns : window.even.rows);
        const bool has_any = !even.empty() && window.is_even(frame_.node(even.begin, layers.begin)) &&
                             window.is_even(frame_.node(even.begin, layers.end - 1));
        return has_any ? even : range{part.end, part.end};
    }

    [[nodiscard]] T* line_at(int number, int s) const {
        return values_.data() + number * stride_ + line<T> + (s - span_.begin);
    }
    [[nodiscard]] T* nodes(int s, int layer, std::int64_t time) const {
        return line_at((static_cast<int>(time & 1) * layers_ + layer) * lines_a_layer, s);
    }
    [[nodiscard]] T* data(int s) const { return line_at(2 * layers_ * lines_a_layer, s); }
    [[nodiscard]] T* results(int s) const { return data(s) + data_lines * stride_; }

    template <number V>
    RICOCHET_ALWAYS_INLINE static void put(T* to, std::ptrdiff_t stride, const populations<V>& f) {
        RICOCHET_UNROLL(9)
        for (int k = 0; k < d2q9::size; ++k) {
            std::memcpy(to + k * stride, &f[k], sizeof(V));
        }
        const V drho = sum_of(f);
        std::memcpy(to + d2q9::size * stride, &drho, sizeof(V));
    }

    /// Nodes that do not lie side by side are gathered four at a time, which saves most of the stores and
    /// sums. The last vector overlaps the one before.
    RICOCHET_NOINLINE RICOCHET_FLATTEN void capture_vectors(const population_window<T>& relaxed, range part,
                                                            range layers, std::int64_t time) {
        const auto from = for_directions([&](int k) {
            return &relaxed.even_value(frame_.node(part.begin, layers.begin), frame_.direction(k));
        });
        const populations<T> at_rest = relaxed.at_rest;
        const std::ptrdiff_t step = relaxed.stride_of(frame_.tangent());
        const std::ptrdiff_t inwards = relaxed.stride_of(frame_.normal());
        const std::ptrdiff_t stride = stride_;
        T* const to = nodes(part.begin, layers.begin, time);
        const auto copy = [&](int width, const auto& vector_at) {
            for (int next = 0; next < part.size(); next += width) {
                const std::ptrdiff_t n = std::min(next, part.size() - width);
                for (std::ptrdiff_t layer = 0; layer < layers.size(); ++layer) {
                    put(to + layer * lines_a_layer * stride + n, stride, for_directions([&](int k) {
                            return vector_at(from[k] + layer * inwards + n * step) - at_rest[k];
                        }));
                }
            }
        };
        if (step == 1) {
            copy(lanes<T>, [](const T* f) { return load(f); });
            return;
        }
        copy(std::min(lanes<T>, 4), [=](const T* f) { return gathered(f, step); });
    }

    RICOCHET_ALWAYS_INLINE static auto gathered(const T* f, std::ptrdiff_t step) {
        if constexpr (lanes<T> >= 4) {
            return typename vector_of<T, 4 * sizeof(T)>::type{f[0], f[step], f[2 * step], f[3 * step]};
        } else {
            return simd<T>{f[0], f[step]};
        }
    }

    /// Pads a run to a whole block in a copy, since the nodes beyond it may be another thread's.
    RICOCHET_NOINLINE stray_reads run_short(side_loop<T> loop, const erased_rule<T>& rule,
                                            const side_run<T>& run) const {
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
            loop(rule, {nodes_copy, data_copy, incoming, stride, run.sense, side_block, run.data_times});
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
