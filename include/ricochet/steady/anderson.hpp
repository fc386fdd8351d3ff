#pragma once

// Anderson acceleration of a map x -> g on states of a grid. The next x is the combination of recent
// g whose residual r = g - x is predicted to be least. For a linear map this is GMRES.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <ricochet/core/least_squares.hpp>
#include <ricochet/geometry/domain.hpp>
#include <ricochet/lattice/d2q9.hpp>
#include <ricochet/platform/memory.hpp>
#include <ricochet/platform/partition.hpp>
#include <ricochet/platform/simd.hpp>
#include <ricochet/platform/threads.hpp>
#include <vector>

namespace ricochet::detail {

template <precision T>
class anderson {
public:
    /// Root sums of squares.
    struct norms {
        double state;
        double residual;
    };

    /// With a `history` of 0 the next x is the last g.
    anderson(const domain& layout, partition& ranks, int threads, int history)
        : layout_(layout),
          ranks_(ranks),
          threads_(threads),
          history_(history),
          length_((std::ptrdiff_t{d2q9::size} * layout.size.nx / line<T> + 1) * line<T>),
          gram_(static_cast<std::size_t>(history) * history),
          projections_(history) {
        ranks.together([&] {
            values_ = buffer<T>(text({"solve_steady with history = ", history}),
                                static_cast<double>(first_difference + 2 * history) *
                                    static_cast<double>(length_) * layout.owned.size());
        });
        for_rows(layout.owned, threads,
                 [&](int j) { std::fill_n(row(0, j), first_difference * length_, T{}); });
    }

    /// Row j of the state to map next, and of its image, which the caller fills before `absorb`.
    [[nodiscard]] T* input(int j) const { return row(x, j); }
    [[nodiscard]] T* output(int j) const { return row(g, j); }

    norms absorb() {
        const bool differences = primed_ && history_ > 0;
        if (differences) {
            newest_ = (newest_ + 1) % history_;
            count_ = std::min(count_ + 1, history_);
        }
        const std::size_t width = 2 + 2 * static_cast<std::size_t>(count_);
        // Rows are added in order, so threads and ranks change no bit.
        std::vector<double> sums(width * layout_.size.ny);
        for_rows(layout_.owned, threads_, [&](int j) { absorb_row(j, differences, &sums[width * j]); });
        ranks_.sum(sums);
        for (std::size_t k = width; k < sums.size(); ++k) {
            sums[k % width] += sums[k];
        }
        for (int age = 0; age < count_; ++age) {
            gram(newest_, slot(age)) = gram(slot(age), newest_) = sums[2 + 2 * age];
            projections_[age] = sums[3 + 2 * age];
        }
        primed_ = true;
        noise_ = std::numeric_limits<T>::epsilon() * std::numeric_limits<T>::epsilon() * sums[0];
        return {std::sqrt(sums[0]), std::sqrt(sums[1])};
    }

    /// Sets the next input. Returns whether it differs from the last image.
    bool extrapolate() {
        std::vector<double> normal;
        for (int a = 0; a < count_; ++a) {
            for (int b = 0; b < count_; ++b) {
                // Damped at the level of rounding, or a residual that never changes would be "solved" by
                // noise.
                normal.push_back(gram(slot(a), slot(b)) + (a == b ? 16 * noise_ : 0));
            }
        }
        const std::vector<double> weights =
            solve_normal_equations(normal, {projections_.begin(), projections_.begin() + count_},
                                   64 * std::numeric_limits<T>::epsilon());
        for_rows(layout_.owned, threads_, [&](int j) {
            T* const next = row(x, j);
            std::copy_n(row(last_g, j), length_, next);
            for (int age = 0; age < count_; ++age) {
                const T* const step = row(first_difference + 2 * slot(age), j);
                const auto weight = static_cast<T>(weights[age]);
                for (std::ptrdiff_t i = 0, end = length_; i < end; i += lanes<T>) {
                    store(next + i, load(next + i) - weight * load(step + i));
                }
            }
        });
        return count_ > 0;
    }

    /// Drops the history; the last image stays.
    void forget() {
        count_ = 0;
        primed_ = false;
    }

private:
    /// After these come the changes of g and of r, in pairs.
    enum vector_number : int { x, g, last_g, last_r, first_difference };

    [[nodiscard]] T* row(int number, int j) const {
        return values_.data() +
               (std::ptrdiff_t{j - layout_.owned.begin} * (first_difference + 2 * history_) + number) *
                   length_;
    }
    [[nodiscard]] int slot(int age) const { return (newest_ + history_ - age) % history_; }
    [[nodiscard]] double& gram(int a, int b) { return gram_[static_cast<std::size_t>(a) * history_ + b]; }

    void absorb_row(int j, bool differences, double* sums) const {
        T* const step = row(first_difference + 2 * newest_, j);
        T* const change = step + length_;
        for (std::ptrdiff_t i = 0; i < length_; i += lanes<T>) {
            const simd<T> image = load(row(g, j) + i);
            const simd<T> residual = image - load(row(x, j) + i);
            if (differences) {
                store(step + i, image - load(row(last_g, j) + i));
                store(change + i, residual - load(row(last_r, j) + i));
            }
            store(row(last_g, j) + i, image);
            store(row(last_r, j) + i, residual);
        }
        sums[0] = product(row(g, j), row(g, j));
        sums[1] = product(row(last_r, j), row(last_r, j));
        for (int age = 0; age < count_; ++age) {
            const T* const earlier = row(first_difference + 2 * slot(age) + 1, j);
            sums[2 + 2 * age] = product(earlier, change);
            sums[3 + 2 * age] = product(earlier, row(last_r, j));
        }
    }

    [[nodiscard]] double product(const T* a, const T* b) const {
        simd<T> sum{};
        for (std::ptrdiff_t i = 0; i < length_; i += lanes<T>) {
            sum += load(a + i) * load(b + i);
        }
        return sum_of_lanes<T>(sum);
    }

    const domain& layout_;
    partition& ranks_;
    int threads_;
    int history_;
    std::ptrdiff_t length_;
    buffer<T> values_;
    std::vector<double> gram_;         ///< of the changes of r, by slot
    std::vector<double> projections_;  ///< of r on them, by age
    double noise_ = 0;
    int newest_ = 0;
    int count_ = 0;
    bool primed_ = false;
};

}  // namespace ricochet::detail
