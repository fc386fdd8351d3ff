#pragma once

#include <ricochet/boundary/generalized_bounce_back.hpp>
#include <string_view>

namespace ricochet {

/// The wall of Proposition 3: a = 1 and k = 36 times the link's weight, that is 4 - alpha - 2 beta
/// or 4 + 2 alpha + beta. The name counts the terms of its derivation; it is second-order accurate.
struct first_order_bounce_back {
    static constexpr int reach = 1;
    static constexpr std::string_view known_as = "first_order_bounce_back";

    template <link_view Link>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr auto incoming(const Link& link) const {
        return detail::corrected_bounce_back(link, 1, 36.0 * link.fluid().weight(link.direction()), 0);
    }
};

}  // namespace ricochet
