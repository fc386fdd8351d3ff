#pragma once

#include <cstdint>

namespace ricochet {

/// How many links lack a node that their rule reads, by the rule that they get instead.
struct fallback_counts {
    std::int64_t parabolic = 0;  ///< third order
    std::int64_t linear = 0;     ///< second order
    std::int64_t classical = 0;  ///< bounce back, or on a pressure side plain anti bounce back
};

namespace detail {

/// Numbered by their order on a curved wall.
enum class fallback_rule : std::uint8_t { none, classical, linear, parabolic };

constexpr void count_in(fallback_counts& counts, fallback_rule rule) {
    counts.parabolic += rule == fallback_rule::parabolic ? 1 : 0;
    counts.linear += rule == fallback_rule::linear ? 1 : 0;
    counts.classical += rule == fallback_rule::classical ? 1 : 0;
}

}  // namespace detail
}  // namespace ricochet
