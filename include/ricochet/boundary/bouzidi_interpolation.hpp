#pragma once

#include <ricochet/boundary/policy.hpp>
#include <string_view>

namespace ricochet {

/// The linear interpolation of Bouzidi, Firdaouss and Lallemand for a wall at the fraction d of a link:
///   d < 1/2:  f_e = 2 d f*_-e(x) + (1 - 2 d) (f*_-e(x + e) - S) + w e.J
///   d >= 1/2: f_e = (f*_-e(x) + w e.J) / (2 d) + (1 - 1 / (2 d)) (f*_e(x) - S)
/// S, the body force's share of the link, keeps a fluid at rest under gravity.
struct bouzidi_interpolation {
    static constexpr int reach = 1;
    static constexpr std::string_view known_as = "bouzidi_interpolation";

    [[nodiscard]] constexpr boundary_traits traits() const { return {.is_linear = true}; }

    template <link_view Link>
    [[nodiscard]] constexpr auto incoming(const Link& link) const {
        const int direction = link.direction();
        const auto twice = 2 * link.fraction();
        const auto push = detail::wall_push(link.e(), link.wall_momentum(0.5));
        const auto source = link.fluid().weight(direction) * link.hydrostatic_drho();
        if (twice < 1) {
            const auto behind = link.node(link.e()).f[d2q9::opposite[direction]];
            return twice * link.outgoing() + (1 - twice) * (behind - source) + push;
        }
        return (link.outgoing() + push + (twice - 1) * (link.node().f[direction] - source)) / twice;
    }
};

}  // namespace ricochet
