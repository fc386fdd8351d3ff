#pragma once

// The viscosity as a function of the shear rate g, which is |du/dy| in a parallel flow.

#include <concepts>
#include <ricochet/core/errors.hpp>
#include <ricochet/platform/simd_math.hpp>
#include <type_traits>

namespace ricochet {

/// viscosity + constant^2 g: Smagorinsky's model of the eddies that are smaller than a cell.
struct smagorinsky {
    double viscosity = 0;
    double constant = 0.17;

    constexpr void validate() const {
        detail::require_positive("viscosity", viscosity);
        detail::require_positive("constant", constant);
    }

    template <number V>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr V at(V rate) const {
        return detail::in_all_lanes<V>(viscosity) + detail::in_all_lanes<V>(constant * constant) * rate;
    }
};

/// consistency g^(index - 1), kept between two bounds, since it is 0 or infinite at rest.
struct power_law {
    double consistency = 0;
    double index = 1;
    double least = 1e-4;
    double most = 10;

    constexpr void validate() const {
        detail::require_positive("consistency", consistency);
        detail::require_positive("index", index);
        detail::require_positive("least", least);
        detail::require_between("most", most, least, detail::unbounded);
    }

    template <number V>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr V at(V rate) const {
        const V factor = detail::power(detail::clamped(rate, 1e-37, 1e37), index - 1);
        return detail::clamped(detail::in_all_lanes<V>(consistency) * factor, least, most);
    }
};

/// at_infinity + (at_rest - at_infinity) (1 + (time g)^2)^((index - 1) / 2).
struct carreau {
    double at_rest = 0;
    double at_infinity = 0;
    double time = 0;
    double index = 1;

    constexpr void validate() const {
        detail::require_positive("at_rest", at_rest);
        detail::require_positive("time", time);
        detail::require_positive("index", index);
        if (!detail::is_finite(at_infinity) || at_infinity < 0 || at_infinity > at_rest) {
            detail::reject({"at_infinity = ", at_infinity, " is outside its valid range [0, ", at_rest, "]"});
        }
    }

    template <number V>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE constexpr V at(V rate) const {
        const V scaled = detail::in_all_lanes<V>(time) * rate;
        return detail::in_all_lanes<V>(at_infinity) + detail::in_all_lanes<V>(at_rest - at_infinity) *
                                                          detail::power(1 + scaled * scaled, (index - 1) / 2);
    }
};

namespace detail {

template <class Law>
concept vectorised_law =
    std::same_as<Law, smagorinsky> || std::same_as<Law, power_law> || std::same_as<Law, carreau>;

}  // namespace detail

/// One of the three laws above, or a callable from the shear rate to the viscosity. That must be positive
/// and finite at rest, and the stress must not fall as the rate rises.
template <class Law>
concept viscosity_law = std::copy_constructible<Law> &&
    (detail::vectorised_law<Law> || std::is_invocable_r_v<double, const Law&, double>);

}  // namespace ricochet
