#pragma once

// The nodes next to a side, copied after relaxation into lines that a rule's loop can run along.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <ricochet/links/link_record.hpp>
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

    RICOCHET_NOINLINE void set_node(int s, int layer, std::int64_t time, const populations<T>& f) {
        T* const to = nodes(s, layer, time);
        for (int k = 0; k < d2q9::size; ++k) {
            to[k * stride_] = f[k];
        }
        to[d2q9::size * stride_] = sum_of(f);
    }

    /// Makes up both layers of the node s, which is past an end.
    void pad(int s, const node_recipe& recipe, const fluid_model<T>& fluid, T force_x, std::int64_t time) {
        for (const int layer : {0, 1}) {
            T* const to = nodes(s, layer, time);
            recipe.make(nodes(wrap(recipe.near, frame_.length()), layer, time),
                        nodes(wrap(recipe.far, frame_.length()), layer, time), to, stride_, fluid, force_x);
            to[d2q9::size * stride_] = sum_of(node(s, layer, time));
        }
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
    stray_reads run(side_loop<T> loop, const erased_rule<T>& rule, const std::array<double, 3>& times,
                    range part, std::int64_t time) {
        const int s = part.begin;
        const side_run<T> job{nodes(s, 0, time), data(s),     results(s), stride_,
                              frame_.sense(),    part.size(), times};
        return part.size() >= side_block ? loop(rule, job) : run_short(loop, rule, job);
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

    /// Nodes that do not lie side by side are gathered up to four at a time, which saves most of the stores.
    RICOCHET_NOINLINE RICOCHET_FLATTEN void capture_vectors(const population_window<T>& relaxed, range part,
                                                            range layers, std::int64_t time) {
        const std::ptrdiff_t step = relaxed.stride_of(frame_.tangent());
        const std::ptrdiff_t stride = stride_;
        const std::ptrdiff_t count = part.size();
        // The last vector overlaps the one before.
        const auto fill = [count](T* to, const auto& vector_at) {
            constexpr std::ptrdiff_t width = sizeof(vector_at(0)) / sizeof(T);
            for (std::ptrdiff_t n = 0; n < count - width; n += width) {
                store_at(to + n, vector_at(n));
            }
            store_at(to + count - width, vector_at(count - width));
        };
        T* const first = nodes(part.begin, layers.begin, time);
        const offset corner = frame_.node(part.begin, layers.begin);
        const std::ptrdiff_t inwards = relaxed.stride_of(frame_.normal());
        for (std::ptrdiff_t k = 0; k < d2q9::size; ++k) {
            const T* from = &relaxed.even_value(corner, frame_.direction(static_cast<int>(k)));
            const T at_rest = relaxed.at_rest[k];
            for (std::ptrdiff_t layer = 0; layer < layers.size(); ++layer, from += inwards) {
                T* const to = first + (layer * lines_a_layer + k) * stride;
                if (step == 1) {
                    fill(to, [=](std::ptrdiff_t n) { return load(from + n) - at_rest; });
                } else {
                    fill(to, [=](std::ptrdiff_t n) { return gathered(from + n * step, step) - at_rest; });
                }
            }
        }
        for (std::ptrdiff_t layer = 0; layer < layers.size(); ++layer) {
            T* const f = first + layer * lines_a_layer * stride;
            fill(f + d2q9::size * stride, [=](std::ptrdiff_t n) {
                return sum_of(for_directions([&](int k) { return load(f + k * stride + n); }));
            });
        }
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
