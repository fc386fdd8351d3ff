#pragma once

// The dense algebra of the steady solver, which may not need Eigen. Every entry of a result passes through
// the same instructions in the same order, so threads change no bit.

#include <algorithm>
#include <array>
#include <cstddef>
#include <ricochet/core/compiler.hpp>
#include <ricochet/platform/simd.hpp>
#include <ricochet/platform/threads.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ricochet::detail {
inline namespace RICOCHET_BY_WIDTH {

constexpr int rounded_up(int count, int multiple) { return (count + multiple - 1) / multiple * multiple; }

/// By rows, each padded with zeros to whole vectors.
class dense_matrix {
public:
    dense_matrix() = default;
    dense_matrix(int rows, int columns)
        : rows_(rows), columns_(columns), values_(static_cast<std::size_t>(rows) * stride()) {}

    [[nodiscard]] int rows() const { return rows_; }
    [[nodiscard]] int columns() const { return columns_; }
    [[nodiscard]] int stride() const { return rounded_up(columns_, lanes<double>); }
    [[nodiscard]] double* operator[](int row) { return values_.data() + std::ptrdiff_t{row} * stride(); }
    [[nodiscard]] const double* operator[](int row) const {
        return values_.data() + std::ptrdiff_t{row} * stride();
    }

    /// Adds the chosen rows and columns of `from`, with their first entry at `row` and `column`.
    void add(int row, int column, const dense_matrix& from, std::span<const int> rows,
             std::span<const int> columns) {
        for (const int source : rows) {
            double* to = (*this)[row++] + column;
            const double* const entries = from[source];
            for (const int k : columns) {
                *to++ += entries[k];
            }
        }
    }

    [[nodiscard]] dense_matrix part(std::span<const int> rows, std::span<const int> columns) const {
        dense_matrix made{static_cast<int>(rows.size()), static_cast<int>(columns.size())};
        made.add(0, 0, *this, rows, columns);
        return made;
    }

    void add_product(const dense_matrix& a, const dense_matrix& b, int threads, int first_row = 0);

    /// Replaces a square matrix by the inverse of 1 less it. There is no pivoting, which a contraction does
    /// not need.
    void invert_complement(int threads);

private:
    static constexpr int tile_rows = 4;
    static constexpr int tile_vectors = 3;
    static constexpr int tile_columns = tile_vectors * lanes<double>;

    void add_tile(int row, int column, const dense_matrix& a, range a_rows, range inner, const double* panel);
    void invert_unblocked();
    void eliminate(range pivots, int threads);

    int rows_ = 0;
    int columns_ = 0;
    std::vector<double> values_;
};

RICOCHET_NOINLINE inline void dense_matrix::add_tile(int row, int column, const dense_matrix& a, range a_rows,
                                                     range inner, const double* panel) {
    std::array<const double*, tile_rows> factors{};
    for (int r = 0; r < tile_rows; ++r) {
        factors[r] = a[std::min(a_rows.begin + r, a_rows.end - 1)];
    }
    std::array<simd<double>, std::size_t{tile_rows} * tile_vectors> sums{};
    for (int k = inner.begin; k < inner.end; ++k, panel += tile_columns) {
        RICOCHET_UNROLL(12)
        for (int n = 0; n < tile_rows * tile_vectors; ++n) {
            sums[n] +=
                factors[n / tile_vectors][k] * load(panel + std::ptrdiff_t{n % tile_vectors} * lanes<double>);
        }
    }
    RICOCHET_UNROLL(12)
    for (int n = 0; n < tile_rows * tile_vectors; ++n) {
        const int at = column + n % tile_vectors * lanes<double>;
        if (n / tile_vectors < a_rows.size() && at < columns_) {
            double* const to = (*this)[row + n / tile_vectors] + at;
            store_at(to, load(to) + sums[n]);
        }
    }
}

/// Adds a b to the rows from `first_row` on.
inline void dense_matrix::add_product(const dense_matrix& a, const dense_matrix& b, int threads,
                                      int first_row) {
    constexpr int band = 128;
    constexpr int depth = 128;
    const int bands = (a.rows() + band - 1) / band;
    for_rows({0, bands}, std::clamp(bands, 1, threads), [&](int number) {
        const range rows = range{number * band, (number + 1) * band}.within({0, a.rows()});
        alignas(64) std::array<double, std::size_t{depth} * tile_columns> panel;
        for (int k = 0; k < b.rows(); k += depth) {
            const range inner = range{k, k + depth}.within({0, b.rows()});
            for (int column = 0; column < columns_; column += tile_columns) {
                double* to = panel.data();
                for (int n = inner.begin; n < inner.end; ++n) {
                    for (int at = column; at < column + tile_columns;
                         at += lanes<double>, to += lanes<double>) {
                        store_at(to, at < columns_ ? load(b[n] + at) : simd<double>{});
                    }
                }
                for (int row = rows.begin; row < rows.end; row += tile_rows) {
                    add_tile(first_row + row, column, a, range{row, row + tile_rows}.within(rows), inner,
                             panel.data());
                }
            }
        }
    });
}

inline void dense_matrix::invert_unblocked() {
    for (int k = 0; k < rows_; ++k) {
        double* const pivot = (*this)[k];
        const double scale = 1 / std::exchange(pivot[k], 1);
        for (int column = 0; column < columns_; ++column) {
            pivot[column] *= scale;
        }
        for (int row = 0; row < rows_; ++row) {
            if (row == k) {
                continue;
            }
            double* const other = (*this)[row];
            const double factor = std::exchange(other[k], 0);
            for (int column = 0; column < columns_; column += lanes<double>) {
                store_at(other + column, load(other + column) - factor * load(pivot + column));
            }
        }
    }
}

/// A step of Gauss-Jordan elimination in place, with a block for its pivot.
inline void dense_matrix::eliminate(range pivots, int threads) {
    dense_matrix pivot{pivots.size(), pivots.size()};
    dense_matrix pivot_rows{pivots.size(), columns_};
    dense_matrix factors{rows_, pivots.size()};
    for (int row = 0; row < rows_; ++row) {
        const int k = row - pivots.begin;
        for (int n = 0; n < pivots.size(); ++n) {
            const double entry = std::exchange((*this)[row][pivots.begin + n], k == n ? 1 : 0);
            (pivots.contains(row) ? pivot[k][n] : factors[row][n]) = pivots.contains(row) ? entry : -entry;
        }
        if (pivots.contains(row)) {
            std::swap_ranges((*this)[row], (*this)[row + 1], pivot_rows[k]);
        }
    }
    pivot.invert_unblocked();
    dense_matrix scaled{pivots.size(), columns_};
    scaled.add_product(pivot, pivot_rows, 1);
    add_product(factors, scaled, threads);
    std::copy(scaled[0], scaled[pivots.size()], (*this)[pivots.begin]);
}

inline void dense_matrix::invert_complement(int threads) {
    constexpr int block = 48;
    for (int row = 0; row < rows_; ++row) {
        for (int column = 0; column < columns_; ++column) {
            (*this)[row][column] = (row == column ? 1 : 0) - (*this)[row][column];
        }
    }
    if (rows_ <= block) {
        invert_unblocked();
        return;
    }
    for (int k = 0; k < rows_; k += block) {
        eliminate(range{k, k + block}.within({0, rows_}), threads);
    }
}

/// A matrix that only multiplies vectors, in single precision.
class stored_matrix {
public:
    /// A product reads and rewrites up to this many values past the end of its result.
    static constexpr int overrun = lanes<float>;

    stored_matrix() = default;
    explicit stored_matrix(const dense_matrix& from)
        : rows_(from.rows()),
          columns_(from.columns()),
          values_(static_cast<std::size_t>(rounded_up(rows_, overrun)) * columns_) {
        for (int row = 0; row < rows_; ++row) {
            std::ptrdiff_t to = std::ptrdiff_t{row / overrun} * overrun * columns_ + row % overrun;
            for (int column = 0; column < columns_; ++column, to += overrun) {
                values_[to] = static_cast<float>(from[row][column]);
            }
        }
    }

    [[nodiscard]] double bytes() const { return static_cast<double>(sizeof(float) * values_.size()); }

    /// y += this x.
    RICOCHET_ALWAYS_INLINE void add_times(const float* x, float* y) const {
        const float* from = values_.data();
        for (int row = 0; row < rows_; row += overrun) {
            simd<float> even{};
            simd<float> odd{};
            int k = 0;
            for (; k + 1 < columns_; k += 2, from += std::ptrdiff_t{2} * overrun) {
                even += x[k] * load(from);
                odd += x[k + 1] * load(from + overrun);
            }
            if (k < columns_) {
                even += x[k] * load(from);
                from += overrun;
            }
            store_at(y + row, load(y + row) + (even + odd));
        }
    }

private:
    int rows_ = 0;
    int columns_ = 0;
    std::vector<float> values_;  ///< by bands of one vector's height, and by columns in each
};

}  // namespace RICOCHET_BY_WIDTH
}  // namespace ricochet::detail
