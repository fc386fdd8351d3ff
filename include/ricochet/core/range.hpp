#pragma once

namespace ricochet::detail {

/// The indices from `begin` up to, but not including, `end`.
struct range {
    int begin = 0;
    int end = 0;

    [[nodiscard]] constexpr int size() const { return end - begin; }
    [[nodiscard]] constexpr bool empty() const { return end <= begin; }
    [[nodiscard]] constexpr bool contains(int i) const { return i >= begin && i < end; }
    [[nodiscard]] constexpr range within(range other) const {
        return {begin > other.begin ? begin : other.begin, end < other.end ? end : other.end};
    }
};

/// i modulo n, from 0 to n - 1.
constexpr int wrap(int i, int n) { return i >= 0 && i < n ? i : (i % n + n) % n; }

}  // namespace ricochet::detail
