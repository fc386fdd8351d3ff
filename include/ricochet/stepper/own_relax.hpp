#pragma once

// The collision on someone else's arrays. Nodes that lie side by side are relaxed where they are, and the
// others in a small copy. All pass through one loop, so the layout and the split into rows change no bit.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <ricochet/collision/wall_fluid.hpp>
#include <ricochet/core/compiler.hpp>
#include <ricochet/engine/kernel.hpp>
#include <ricochet/storage/population_view.hpp>
#include <type_traits>

namespace ricochet {
namespace detail {

/// Such a collision is linear in the density, so whole populations need not be made deviations and back. In
/// float that would lose too many digits.
template <collision_policy Fluid>
inline constexpr bool takes_whole_populations =
    std::same_as<Fluid, mrt<double, linear>> || std::same_as<Fluid, mrt<double, incompressible>>;

/// Reads each node from one view and writes it, relaxed, to another, which is the same if `InPlace`.
template <collision_policy Fluid, bool InPlace, precision T = typename Fluid::real>
class view_relaxer {
public:
    view_relaxer(const Fluid& fluid, const population_view<T>& from, const population_view<T>& to, vec2 force)
        : fluid_(fluid), from_(from), to_(to), force_(convert<T>(require_finite("the body force", force))) {
        const mrt_of<Fluid> at_rest{fluid.parameters()};
        const populations<T> weights = for_directions([&](int e) { return at_rest.weight(e); });
        taken_ = values_at_rest<T>(from.layout(), weights);
        added_ = values_at_rest<T>(to.layout(), weights);
    }

    void relax_rows(int first_row, int end_row) const {
        const array_layout& layout = from_.layout();
        require_count("first_row", first_row, 0, layout.size.ny);
        require_count("end_row", end_row, first_row, layout.size.ny);
        if (std::abs(layout.x_stride) <= std::abs(layout.y_stride)) {
            for (int j = first_row; j < end_row; ++j) {
                relax_line({0, j}, {1, 0}, layout.size.nx);
            }
            return;
        }
        for (int i = 0; i < layout.size.nx; ++i) {
            relax_line({i, first_row}, {0, 1}, end_row - first_row);
        }
    }

private:
    using pointers = std::array<T*, d2q9::size>;
    static constexpr int batch = 64;

    static pointers node_of(const population_view<T>& view, offset node) {
        return for_directions([&](int e) { return &view(node.x, node.y, e); });
    }
    static std::ptrdiff_t stride_of(const population_view<T>& view, offset step) {
        return step.x * view.layout().x_stride + step.y * view.layout().y_stride;
    }

    /// Its two ends have no fixed stride if a view wraps there.
    void relax_line(offset first, offset step, int count) const {
        const int ends = view_facts::wraps(from_) || view_facts::wraps(to_) ? 1 : 0;
        // Vectors start where they do not straddle cache lines, at least for the population at rest.
        const auto address = reinterpret_cast<std::uintptr_t>(&from_(first.x, first.y, 0)) / sizeof(T) + ends;
        const int head = ends + (count < 16 * lanes<T> ? 0 : static_cast<int>(-address % lanes<T>));
        const int done =
            count > head + ends ? relax_evenly_spaced(first + head * step, step, count - head - ends) : 0;
        const auto left_over = [&](const population_view<T>& view) {
            return [&](int n, int e) -> T& {
                const offset node = first + (n < head ? n : n + done) * step;
                return view(node.x, node.y, e);
            };
        };
        if (done < count) {
            relax_in_copy(left_over(from_), left_over(to_), count - done);
        }
    }

    /// Returns how many it did, which leaves less than a vector.
    [[nodiscard]] int relax_evenly_spaced(offset first, offset step, int count) const {
        const pointers from = node_of(from_, first);
        const pointers to = node_of(to_, first);
        const std::ptrdiff_t from_stride = stride_of(from_, step);
        const std::ptrdiff_t to_stride = stride_of(to_, step);
        count -= count % lanes<T>;
        if (from_stride == 1 && to_stride == 1) {
            relax_vectors(from, to, count);
            return count;
        }
        for (int done = 0; done < count; done += batch) {
            relax_in_copy([=](int n, int e) -> T& { return from[e][(done + n) * from_stride]; },
                          [=](int n, int e) -> T& { return to[e][(done + n) * to_stride]; },
                          std::min(batch, count - done));
        }
        return count;
    }

    /// Each of the two gives population e of the n-th node.
    template <std::invocable<int, int> From, std::invocable<int, int> To>
    void relax_in_copy(const From from, const To to, int count) const {
        alignas(64) std::array<std::array<T, batch>, d2q9::size> copy;  // NOLINT(*-member-init)
        const int padded = (count + lanes<T> - 1) / lanes<T> * lanes<T>;
        for (int n = 0; n < padded; ++n) {
            RICOCHET_UNROLL(9)
            for (int e = 0; e < d2q9::size; ++e) {
                copy[e][n] = from(std::min(n, count - 1), e);
            }
        }
        const pointers lines = for_directions([&](int e) { return copy[e].data(); });
        relax_vectors(lines, lines, padded);
        for (int n = 0; n < count; ++n) {
            RICOCHET_UNROLL(9)
            for (int e = 0; e < d2q9::size; ++e) {
                to(n, e) = copy[e][n];
            }
        }
    }

    RICOCHET_NOINLINE RICOCHET_FLATTEN void relax_vectors(const pointers from, const pointers to,
                                                          int count) const {
        loop_copy<Fluid> fluid = fluid_;
        const populations<T> taken = taken_;
        const populations<T> added = added_;
        const auto loop = [&](auto shifts, const auto&... force) {
            const auto shifted = [](simd<T> value, T by) {
                return decltype(shifts)::value ? value + by : value;
            };
            for (std::ptrdiff_t i = 0; i < count; i += lanes<T>) {
                prefetch_streams(from, i + prefetch_lines * line<T>);
                const populations<simd<T>> f = relax_vector(
                    fluid, for_directions([&](int e) { return shifted(load(from[e] + i), -taken[e]); }),
                    force...);
                in_each_direction([&](int e) {
                    store_at((InPlace ? from : to)[e] + i, shifted(f[e], (InPlace ? taken : added)[e]));
                });
            }
        };
        const auto with_force = [&](auto shifts) {
            if (force_ == basic_vec2<T>{}) {
                loop(shifts);
            } else {
                loop(shifts, basic_vec2<simd<T>>{simd<T>{} + force_.x, simd<T>{} + force_.y});
            }
        };
        if (taken == added && (taken == populations<T>{} || takes_whole_populations<Fluid>)) {
            with_force(std::false_type{});
        } else {
            with_force(std::true_type{});
        }
    }

    const Fluid& fluid_;
    population_view<T> from_;
    population_view<T> to_;
    basic_vec2<T> force_;
    populations<T> taken_{};  ///< from each value to make it a deviation
    populations<T> added_{};
};

/// In the same memory, a node must write just where it read.
template <precision T>
void require_no_overwriting(const population_view<T>& from, const population_view<T>& to) {
    if (from.layout().size != to.layout().size) {
        reject({"relax_and_stream needs two views of the same size"});
    }
    const offset middle{from.layout().size.nx / 2, from.layout().size.ny / 2};
    const auto read = for_directions([&](int e) { return &from(middle.x, middle.y, e); });
    const auto written = for_directions([&](int e) { return &to(middle.x, middle.y, e); });
    if (read[0] == written[0] && !std::is_permutation(read.begin(), read.end(), written.begin())) {
        reject(
            {"relax_and_stream would overwrite nodes before it reads them: in place, the two views must be f "
             "and f.reversed().pulled(), in turns"});
    }
}

}  // namespace detail

/// Relaxes the rows from `first_row` up to `end_row` in place. Threads may relax different rows at once.
template <collision_policy Fluid>
void relax(const Fluid& fluid, const population_view<typename Fluid::real>& f, vec2 force, int first_row,
           int end_row) {
    detail::view_relaxer<Fluid, true>{fluid, f, f, force}.relax_rows(first_row, end_row);
}

/// Relaxes every node in place.
template <collision_policy Fluid>
void relax(const Fluid& fluid, const population_view<typename Fluid::real>& f, vec2 force = {}) {
    relax(fluid, f, force, 0, f.layout().size.ny);
}

/// Relaxes some rows of `now` and streams them into `next`, in one pass over the memory. The relaxed
/// populations are then `next.pushed()`. Threads may take different rows at once.
template <collision_policy Fluid>
void relax_and_stream(const Fluid& fluid, const population_view<typename Fluid::real>& now,
                      const population_view<typename Fluid::real>& next, vec2 force, int first_row,
                      int end_row) {
    detail::require_no_overwriting(now, next.pushed());
    detail::view_relaxer<Fluid, false>{fluid, now, next.pushed(), force}.relax_rows(first_row, end_row);
}

/// The same for every row.
template <collision_policy Fluid>
void relax_and_stream(const Fluid& fluid, const population_view<typename Fluid::real>& now,
                      const population_view<typename Fluid::real>& next, vec2 force = {}) {
    relax_and_stream(fluid, now, next, force, 0, now.layout().size.ny);
}

}  // namespace ricochet
