#pragma once

// Catch2 matchers for testing a wall. Include Catch2, version 2 or 3, first.
//     CHECK_THAT(ricochet::expand(fluid, wall), ricochet::matchers::has_sound_order(2));
//     CHECK_THAT(ricochet::channel_stability(fluid, wall, wall), ricochet::matchers::is_stable());

#if defined(CATCH_VERSION_MAJOR) && CATCH_VERSION_MAJOR < 3
// The single header of version 2 holds all that is needed.
#elif defined(CATCH_AMALGAMATED_HPP_INCLUDED)
// So does that of version 3.
#elif __has_include(<catch2/matchers/catch_matchers.hpp>)
#include <catch2/catch_tostring.hpp>
#include <catch2/matchers/catch_matchers.hpp>
#else
#include <catch2/catch.hpp>
#endif

#include <ricochet/platform/hide_macros.inc>

#include <algorithm>
#include <functional>
#include <ricochet/analysis/expansion.hpp>
#include <ricochet/analysis/print.hpp>
#include <ricochet/analysis/stability.hpp>
#include <string>
#include <utility>

namespace ricochet {
namespace detail {

#if defined(CATCH_VERSION_MAJOR) && CATCH_VERSION_MAJOR < 3
using Catch::Matchers::Impl::MatcherBase;
#else
using Catch::Matchers::MatcherBase;
#endif

template <class Subject>
requires std::same_as<Subject, wall_expansion> || std::same_as<Subject, stability_report>
class matcher final : public MatcherBase<Subject> {
public:
    matcher(std::string description, std::function<bool(const Subject&)> test)
        : description_(std::move(description)), test_(std::move(test)) {}

    bool match(const Subject& subject) const override { return test_(subject); }
    std::string describe() const override { return description_; }

private:
    std::string description_;
    std::function<bool(const Subject&)> test_;
};

/// "order 1 (jx: 1/7 rho_x; jy: 0)": the terms that keep a wall from the next order.
inline std::string leading_terms(momentum_series defect, int order) {
    if (order > 2) {
        return "order 3 or more";
    }
    for (const auto& field : all_fields) {
        for (const auto& derivative : all_derivatives) {
            if (static_cast<int>(derivative.name.size()) != order) {
                defect.jx.*field.member.*derivative.member = defect.jy.*field.member.*derivative.member = 0;
            }
        }
    }
    return text({"order ", order, " (jx: ", to_text(defect.jx), "; jy: ", to_text(defect.jy), ")"});
}

inline std::string leading_steady_terms(const wall_expansion& e) {
    if (e.steady_order < 3) {
        return leading_terms(e.steady_defect, e.steady_order);
    }
    if (e.steady_order_to_4 == 4) {
        return "order 4 or more";
    }
    return text({"order 3 (jx: ", formula_of(e.third_order_defect, &vec2::x),
                 "; jy: ", formula_of(e.third_order_defect, &vec2::y), ")"});
}

}  // namespace detail

namespace matchers {

/// At least this order in any flow: 2 means that the wall has no first-order defect.
inline detail::matcher<wall_expansion> has_sound_order(int order) {
    detail::require_count("order", order, 1, 3);
    return {detail::text({"has at least order ", order, " for sound"}),
            [order](const wall_expansion& e) { return e.sound_order >= order; }};
}

/// At least this order in steady Stokes flow.
inline detail::matcher<wall_expansion> has_steady_order(int order) {
    detail::require_count("order", order, 1, 4);
    return {
        detail::text({"has at least order ", order, " in steady flow"}),
        [order](const wall_expansion& e) { return std::max(e.steady_order, e.steady_order_to_4) >= order; }};
}

/// Poiseuille flow comes to rest exactly at the wall, in a channel of any height.
inline detail::matcher<wall_expansion> is_exact_for_poiseuille() {
    return {"is exact for Poiseuille flow (no Jx_y or Jx_yy in the steady jx)", [](const wall_expansion& e) {
                return e.steady_defect.jx.Jx.y == 0 && e.steady_defect.jx.Jx.yy == 0;
            }};
}

inline detail::matcher<stability_report> is_stable() { return {"is stable", &stability_report::is_stable}; }

}  // namespace matchers
}  // namespace ricochet

// What Catch2 prints when a match fails.

template <>
struct Catch::StringMaker<ricochet::wall_expansion> {
    static std::string convert(const ricochet::wall_expansion& e) {
        return "a wall of " + ricochet::detail::leading_terms(e.defect, e.sound_order) + " for sound and " +
               ricochet::detail::leading_steady_terms(e) + " in steady flow";
    }
};

template <>
struct Catch::StringMaker<ricochet::stability_report> {
    static std::string convert(const ricochet::stability_report& worst) {
        return ricochet::detail::text({"a scheme of spectral radius ", worst.spectral_radius,
                                       " at the wave number (", worst.wave_number.x, ", ",
                                       worst.wave_number.y, ")"});
    }
};

#include <ricochet/platform/restore_macros.inc>
