#include "support/catch.hpp"
// Catch2 comes first.
#include <ricochet/analysis/matchers.hpp>

#include "analysis/walls.hpp"

namespace analysis_test::matchers {

namespace m = rc::matchers;

TEST_CASE("the matchers tell the walls apart") {
    const rc::wall_expansion best = rc::expand({}, rc::first_order_bounce_back{});
    const rc::wall_expansion plain = rc::expand(odd, classical);
    CHECK_THAT(best, m::has_sound_order(2) && m::has_steady_order(3) && m::is_exact_for_poiseuille());
    CHECK_THAT(best, !m::has_sound_order(3));
    CHECK_THAT(plain, m::has_steady_order(2));
    CHECK_THAT(plain, !m::has_steady_order(3));
    CHECK_THAT(plain, !m::has_sound_order(2));
    CHECK_THAT(plain, !m::is_exact_for_poiseuille());
    CHECK_THAT(rc::stability_report{1}, m::is_stable());
    CHECK_THAT(rc::stability_report{1 + 1e-7}, !m::is_stable());
    CHECK_THAT(test::error_of([] { return m::has_sound_order(4); }), test::mentions("order = 4"));
}

TEST_CASE("a failed match prints the offending terms") {
    // Proposition 2: the first-order defect is g sigma7 / 6 = 1/7.
    CHECK_THAT(Catch::Detail::stringify(rc::expand(odd, classical)),
               test::mentions("order 1 (jx: 1/7 rho_x; jy: 0) for sound and order 2 (jx: "));
    CHECK(Catch::Detail::stringify(rc::stability_report{1.5, {}, {3, 0}}) ==
          "a scheme of spectral radius 1.5 at the wave number (3, 0)");
    CHECK(m::has_sound_order(2).describe() == "has at least order 2 for sound");
}

}  // namespace analysis_test::matchers
