#pragma once

// Anderson acceleration of a map x -> g on states of a flow. The next x is the combination of recent
// g whose residual r = g - x is predicted to be least. For a linear map this is GMRES.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <ricochet/core/least_squares.hpp>
#include <ricochet/steady/row_sums.hpp>
#include <vector>

namespace ricochet::detail {
inline namespace RICOCHET_BY_WIDTH {

/// It keeps x in the precision T. All else is a difference, and is kept in H.
template <precision T, precision H = T>
class anderson {
public:
    /// The first x is the flow's state. `unit` is about the size of a residual's values.
    anderson(engine<T>& flow, int history, double unit = 1)
        : flow_(flow),
          rows_(flow.layout().owned),
          history_(history),
          unit_(std::exp2(std::round(std::log2(unit)))),
          count_in_row_(row_length(flow)),
          length_(padded_row_length(flow)),
          gram_(static_cast<std::size_t>(history) * history),
          projections_(history) {
        flow.ranks().together([&] {
            const std::string what = text({"solve_steady with history = ", history});
            differences_ = buffer<H>(what, (1.0 + 2 * history) * static_cast<double>(length_) * rows_.size());
            x_ = buffer<T>(what, static_cast<double>(count_in_row_) * rows_.size());
        });
        start_again();
    }

    [[nodiscard]] const T* state(int j) const { return x(j); }

    /// From the flow's state, with no history.
    void start_again() {
        flow_.restore_mass();
        for_rows(rows_, flow_.threads(), [&](int j) { flow_.read_row(j, x(j)); });
        forget();
    }

    /// Takes the flow's state for g, and makes it the next x.
    change_norms absorb() {
        if (primed_) {
            newest_ = slot(-1);
            count_ = std::min(count_ + 1, history_);
        }
        flow_.restore_mass();
        const change_norms norms = norms_of<T>(flow_, [&](int j, T* g, T* r) { absorb_row(j, g, r); });
        const std::vector<double> sums = sum_over_rows(flow_.layout(), flow_.ranks(), flow_.threads(),
                                                       1 + 2 * static_cast<std::size_t>(count_),
                                                       [&](int j, double* to) { project_row(j, to); });
        for (int age = 0; age < count_; ++age) {
            gram(newest_, slot(age)) = gram(slot(age), newest_) = sums[1 + 2 * age];
            projections_[age] = sums[2 + 2 * age];
        }
        primed_ = true;
        is_guess_ = false;
        noise_ = 16 * std::pow(std::numeric_limits<T>::epsilon() * norms.state / unit_, 2);
        if (count_ > 0 && sums[0] > 0) {
            amplification_ = std::max(amplification_, std::sqrt(sums[0] / (gram(newest_, newest_) + noise_)));
        }
        return norms;
    }

    /// The most that g has been seen to change for a change of r. The error of g is up to about this times r.
    [[nodiscard]] double amplification() const { return amplification_; }

    /// Moves x on from the last g.
    void extrapolate() {
        std::vector<double> normal;
        for (int a = 0; a < count_; ++a) {
            for (int b = 0; b < count_; ++b) {
                // Damped at the level of rounding, or a residual that never changes would be "solved" by
                // noise.
                normal.push_back(gram(slot(a), slot(b)) + (a == b ? noise_ : 0));
            }
        }
        const std::vector<double> weights =
            solve_normal_equations(normal, {projections_.begin(), projections_.begin() + count_},
                                   64 * std::numeric_limits<H>::epsilon());
        is_guess_ = count_ > 0;
        for_rows(rows_, flow_.threads(), [&](int j) {
            std::vector<H> sum(length_);
            for (int age = 0; age < count_; ++age) {
                const H* const step = g_change(slot(age), j);
                const auto weight = static_cast<H>(weights[age]);
                for (std::ptrdiff_t i = 0, end = length_; i < end; i += lanes<H>) {
                    store_at(&sum[i], load(&sum[i]) - weight * load(step + i));
                }
            }
            std::copy(sum.begin(), sum.end(), leap(j));
            move_by_leap(j, 1);
        });
    }

    /// Whether x is not the last g.
    [[nodiscard]] bool is_guess() const { return is_guess_; }

    /// Goes back to the last g, with no history.
    void withdraw_guess() {
        if (is_guess_) {
            for_rows(rows_, flow_.threads(), [&](int j) { move_by_leap(j, -1); });
        }
        forget();
    }

    void forget() {
        count_ = 0;
        primed_ = false;
        is_guess_ = false;
    }

    /// Gives the flow the state x.
    void put_back(std::int64_t time) {
        flow_.restore(time, [&](int j, T* row) { std::copy_n(x(j), count_in_row_, row); });
    }

private:
    [[nodiscard]] T* x(int j) const { return x_.data() + (j - rows_.begin) * count_in_row_; }
    [[nodiscard]] H* last_r(int j) const {
        return differences_.data() + std::ptrdiff_t{j - rows_.begin} * (1 + 2 * history_) * length_;
    }
    [[nodiscard]] H* g_change(int slot, int j) const { return last_r(j) + (1 + 2 * slot) * length_; }
    [[nodiscard]] H* r_change(int slot, int j) const { return g_change(slot, j) + length_; }

    /// x less the last g. It waits in the slot that is filled next.
    [[nodiscard]] H* leap(int j) const { return g_change(slot(-1), j); }

    [[nodiscard]] int slot(int age) const { return (newest_ + history_ - age) % history_; }
    [[nodiscard]] double& gram(int a, int b) { return gram_[static_cast<std::size_t>(a) * history_ + b]; }

    void move_by_leap(int j, int sign) const {
        const auto factor = static_cast<T>(sign * unit_);
        std::transform(x(j), x(j + 1), leap(j), x(j), [&](T value, H by) { return value + factor * by; });
    }

    void absorb_row(int j, T* g, T* r) const {
        flow_.read_row(j, g);
        std::transform(g, g + count_in_row_, x(j), r, std::minus{});
        std::copy_n(g, count_in_row_, x(j));
        std::vector<H> residual(length_);
        std::transform(r, r + count_in_row_, residual.begin(),
                       [scale = 1 / unit_](T value) { return static_cast<H>(scale * value); });
        H* const step = g_change(newest_, j);
        H* const change = r_change(newest_, j);
        H* const last = last_r(j);
        for (std::ptrdiff_t i = 0, end = primed_ ? length_ : 0; i < end; i += lanes<H>) {
            store_at(step + i, load(&residual[i]) + (is_guess_ ? load(step + i) : simd<H>{}));
            store_at(change + i, load(&residual[i]) - load(last + i));
        }
        std::copy(residual.begin(), residual.end(), last);
    }

    void project_row(int j, double* sums) const {
        sums[0] = count_ > 0 ? product(g_change(newest_, j), g_change(newest_, j)) : 0;
        for (int age = 0; age < count_; ++age) {
            sums[1 + 2 * age] = product(r_change(slot(age), j), r_change(newest_, j));
            sums[2 + 2 * age] = product(r_change(slot(age), j), last_r(j));
        }
    }

    [[nodiscard]] double product(const H* a, const H* b) const { return product_of(a, b, length_); }

    engine<T>& flow_;
    range rows_;
    int history_;
    double unit_;
    std::ptrdiff_t count_in_row_;
    std::ptrdiff_t length_;  ///< of a row of differences, with its padding
    buffer<T> x_;
    buffer<H> differences_;
    std::vector<double> gram_;         ///< of the changes of r, by slot
    std::vector<double> projections_;  ///< of r on them, by age
    double noise_ = 0;
    double amplification_ = 1;
    int newest_ = 0;
    int count_ = 0;
    bool primed_ = false;
    bool is_guess_ = false;
};

}  // namespace RICOCHET_BY_WIDTH
}  // namespace ricochet::detail
