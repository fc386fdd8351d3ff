#pragma once

// The collision on someone else's arrays. Nodes that lie side by side are relaxed where they are, and the
// others in a small copy. All pass through one loop, so the layout and the split into rows change no bit.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <ricochet/collision/wall_fluid.hpp>
#include <ricochet/core/compiler.hpp>
#include <ricochet/platform/vector_choice.hpp>
#include <ricochet/storage/population_view.hpp>
#include <type_traits>

namespace ricochet {
namespace detail {

/// Such a collision is linear in the density, so whole populations need not be made deviations and back. In
/// float that would lose too many digits.
template <collision_policy Fluid>
inline constexpr bool takes_whole_populations =
    std::same_as<Fluid, mrt<double, linear>> || std::same_as<Fluid, mrt<double, incompressible>>;

template <precision T>
struct view_job {
    const void* collision;
    basic_vec2<T> force;
    populations<T> taken{};  ///< from each value to make it a deviation
    populations<T> added{};
    std::array<T*, d2q9::size> from{};
    std::array<T*, d2q9::size> to{};
    int count = 0;  ///< a whole number of vectors
};

/// Relaxes nodes that lie side by side.
template <collision_policy Fluid, bool InPlace, precision T = typename Fluid::real>
struct view_kernel {
    template <number V>
    RICOCHET_ALWAYS_INLINE static void run(const view_job<T>& job) {
        const bool is_plain =
            job.taken == job.added && (job.taken == populations<T>{} || takes_whole_populations<Fluid>);
        const basic_vec2<V> force{V{} + job.force.x, V{} + job.force.y};
        if (job.force == basic_vec2<T>{}) {
            is_plain ? loop<V, false>(job) : loop<V, true>(job);
        } else {
            is_plain ? loop<V, false>(job, force) : loop<V, true>(job, force);
        }
    }

private:
    template <number V, bool Shifts, std::same_as<basic_vec2<V>>... Force>
    RICOCHET_ALWAYS_INLINE static void loop(const view_job<T> job, const Force&... force) {
        loop_copy<Fluid> fluid = *static_cast<const Fluid*>(job.collision);
        for (std::ptrdiff_t i = 0; i < job.count; i += sizeof(V) / sizeof(T)) {
            prefetch_streams<V>(job.from, i + prefetch_lines * line<T>);
            const populations<V> f = relax_vector(fluid, for_directions([&](int e) RICOCHET_INLINE_LAMBDA {
                                                      const V value = load_as<V>(job.from[e] + i);
                                                      return Shifts ? value - job.taken[e] : value;
                                                  }),
                                                  force...);
            in_each_direction([&](int e) RICOCHET_INLINE_LAMBDA {
                store_at((InPlace ? job.from : job.to)[e] + i,
                         Shifts ? f[e] + (InPlace ? job.taken : job.added)[e] : f[e]);
            });
        }
    }
};

/// Reads each node from one view and writes it, relaxed, to another, which may be the same.
template <precision T>
class view_relaxer {
public:
    template <collision_policy Fluid, bool InPlace>
    view_relaxer(const Fluid& fluid, std::bool_constant<InPlace> /*in_place*/, const population_view<T>& from,
                 const population_view<T>& to, vec2 force)
        : from_(from),
          to_(to),
          kernel_(
              choose_vectors<view_kernel<Fluid, InPlace>, view_job<T>, T, needs_only_arithmetic<Fluid>>(0)),
          lanes_(kernel_.bytes / static_cast<int>(sizeof(T))),
          job_{&fluid, convert<T>(require_finite("the body force", force))} {
        const mrt_of<Fluid> at_rest{fluid.parameters()};
        const populations<T> weights = for_directions([&](int e) { return at_rest.weight(e); });
        job_.taken = values_at_rest<T>(from.layout(), weights);
        job_.added = values_at_rest<T>(to.layout(), weights);
    }

    void relax_rows(int first_row, int end_row) {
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
    void relax_line(offset first, offset step, int count) {
        const int ends = view_access::wraps(from_) || view_access::wraps(to_) ? 1 : 0;
        // Vectors start where they do not straddle cache lines, at least for the population at rest.
        const auto address = reinterpret_cast<std::uintptr_t>(&from_(first.x, first.y, 0)) / sizeof(T) + ends;
        const int head = ends + (count < 16 * lanes_ ? 0 : static_cast<int>(-address % lanes_));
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
    [[nodiscard]] int relax_evenly_spaced(offset first, offset step, int count) {
        const pointers from = node_of(from_, first);
        const pointers to = node_of(to_, first);
        const std::ptrdiff_t from_stride = stride_of(from_, step);
        const std::ptrdiff_t to_stride = stride_of(to_, step);
        count -= count % lanes_;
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
    void relax_in_copy(const From from, const To to, int count) {
        alignas(64) std::array<std::array<T, batch>, d2q9::size> copy;  // NOLINT(*-member-init)
        const int padded = (count + lanes_ - 1) / lanes_ * lanes_;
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

    void relax_vectors(const pointers& from, const pointers& to, int count) {
        job_.from = from;
        job_.to = to;
        job_.count = count;
        kernel_.run(job_);
    }

    population_view<T> from_;
    population_view<T> to_;
    vector_loop<view_job<T>> kernel_;
    int lanes_;
    view_job<T> job_;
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
    detail::view_relaxer<typename Fluid::real>{fluid, std::true_type{}, f, f, force}.relax_rows(first_row,
                                                                                                end_row);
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
    detail::view_relaxer<typename Fluid::real>{fluid, std::false_type{}, now, next.pushed(), force}
        .relax_rows(first_row, end_row);
}

/// The same for every row.
template <collision_policy Fluid>
void relax_and_stream(const Fluid& fluid, const population_view<typename Fluid::real>& now,
                      const population_view<typename Fluid::real>& next, vec2 force = {}) {
    relax_and_stream(fluid, now, next, force, 0, now.layout().size.ny);
}

}  // namespace ricochet
