#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <ricochet/geometry/solid_map.hpp>
#include <ricochet/lattice/d2q9.hpp>
#include <ricochet/platform/memory.hpp>
#include <ricochet/platform/simd.hpp>
#include <type_traits>
#include <vector>

namespace ricochet::detail {

/// One copy of the populations, streamed in place (the AA pattern).
///
/// Each row of nodes is nine padded lines of values, one a direction. At an even time f_e(x) is in
/// line e at x; at an odd time it is in line -e at x - e. Relaxation writes f*_e where it read f_-e,
/// and that is where the next time looks for f_e(x + e). So at any time a node owns nine slots that
/// no other node touches, and what solid or padding nodes do with theirs harms nobody.
template <precision T>
class storage {
public:
    using row_pointers = std::array<T*, d2q9::size>;

    explicit storage(const domain& layout)
        : held_(layout.held),
          wraps_(layout.wraps),
          width_(width_for(layout.size.nx)),
          pitch_(pitch_for(width_)),
          values_(text({"a grid of ", layout.size.nx, " x ", layout.size.ny, " nodes"}),
                  (held_.size() + 3.0) * static_cast<double>(row_stride()) + line<T>),
          busy_(width_ / nodes_a_flag, 1) {
        // A ghost row lies on each side, and one more above for the kernel to prefetch from.
        std::fill_n(values_.data(), line<T>, T{});
        clear(held_.begin - 1);
        clear(held_.end);
        for (int i = 0; i < d2q9::size; ++i) {
            const offset e = d2q9::velocities[i];
            offsets_[0][i] = i * pitch_;
            offsets_[1][i] = d2q9::opposite[i] * pitch_ - e.y * row_stride() - e.x;
        }
    }

    /// nx, rounded up to whole cache lines.
    static int width_for(int nx) { return (nx + line<T> - 1) / line<T> * line<T>; }
    [[nodiscard]] int width() const { return width_; }
    [[nodiscard]] std::ptrdiff_t row_stride() const { return d2q9::size * pitch_; }

    [[nodiscard]] T* start(int j) const {
        return values_.data() + line<T> + (j - held_.begin + 1) * row_stride();
    }

    void clear(int j) { std::fill_n(start(j), row_stride(), T{}); }

    /// Where each f_e(0, j) is at `time` before relaxation, and each f*_-e(0, j) after it.
    [[nodiscard]] RICOCHET_ALWAYS_INLINE row_pointers row(int j, std::int64_t time) const {
        T* const first = start(j);
        const std::array<std::ptrdiff_t, d2q9::size>& offsets = offsets_[time & 1];
        if (wraps_ && (time & 1) != 0 && (j == held_.begin || j == held_.end - 1)) [[unlikely]] {
            return for_directions([&](int i) {
                const int from = j - d2q9::velocities[i].y;
                return first + (offsets[i] + (wrap(from, held_.end) - from) * row_stride());
            });
        }
        return for_directions([&](int i) { return first + offsets[i]; });
    }

    /// One entry of `row`.
    [[nodiscard]] T& at(offset node, int direction, std::int64_t time) const {
        if (wraps_ && (node.y == held_.begin || node.y == held_.end - 1)) [[unlikely]] {
            return row(node.y, time)[direction][node.x];
        }
        return start(node.y)[offsets_[time & 1][direction] + node.x];
    }

    /// A flag for each 16 bytes of row j, which is the narrowest vector: whether they have a fluid node.
    [[nodiscard]] const std::uint8_t* busy(int j) const {
        return busy_.data() + (j - held_.begin) * busy_stride_;
    }

    /// Whether the vector at column i has one. If not, the kernel leaves it out.
    template <std::size_t Bytes>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE static bool has_fluid(const std::uint8_t* busy, std::size_t i) {
        std::conditional_t<Bytes == 16, std::uint8_t,
                           std::conditional_t<Bytes == 32, std::uint16_t, std::uint32_t>>
            flags = 0;
        std::memcpy(&flags, busy + i / nodes_a_flag, Bytes / 16);
        return flags != 0;
    }

    RICOCHET_COLD void find_busy(const solid_map& solids, int nx) {
        busy_stride_ = width_ / nodes_a_flag;
        busy_.assign(busy_stride_ * held_.size(), 0);
        for (int j = held_.begin; j < held_.end; ++j) {
            for (int i = 0; i < nx; ++i) {
                busy_[(j - held_.begin) * busy_stride_ + i / nodes_a_flag] |= solids.is_solid({i, j}) ? 0 : 1;
            }
        }
    }

    [[nodiscard]] populations<T> node(offset at, std::int64_t time) const {
        const row_pointers f = row(at.y, time);
        return for_directions([&](int i) { return f[i][at.x]; });
    }

    /// Copies row j to or from nine runs of `count` values.
    void read(int j, std::int64_t time, int count, T* to) const {
        for (const T* from : row(j, time)) {
            to = std::copy_n(from, count, to);
        }
    }

    void write(int j, std::int64_t time, int count, const T* from) {
        for (T* to : row(j, time)) {
            std::copy_n(from, count, to);
            from += count;
        }
    }

private:
    static constexpr int nodes_a_flag = 16 / sizeof(T);

    /// At least one spare cache line, for the nodes just outside the row. A few more, up to a sixteenth
    /// of the row, keep the nine streams apart modulo 4 KiB: closer ones compete for cache sets, and
    /// the processor takes a load from one for a dependency on the last store to another.
    static std::ptrdiff_t pitch_for(int width) {
        constexpr int page = 64;
        const auto spacing = [](int lines) {
            int least = 5;
            for (int apart = 1; apart <= d2q9::size; ++apart) {
                const int offset = lines % page * apart % page;
                least = std::min({least, offset, page - offset});
            }
            return least;
        };
        const int used = width / line<T>;
        int best = used + 1;
        for (int lines = best; lines <= used + std::min(used / 16, page); ++lines) {
            best = spacing(lines) > spacing(best) ? lines : best;
        }
        return std::ptrdiff_t{best} * line<T>;
    }

    range held_;
    bool wraps_;
    int width_;
    std::ptrdiff_t pitch_;
    buffer<T> values_;
    std::vector<std::uint8_t> busy_;
    std::ptrdiff_t busy_stride_ = 0;  ///< without solids, one row serves for all
    std::array<std::array<std::ptrdiff_t, d2q9::size>, 2> offsets_{};
};

}  // namespace ricochet::detail
