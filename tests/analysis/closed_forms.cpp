#include <map>
#include <ricochet/analysis/closed_forms.hpp>
#include <ricochet/analysis/expansion.hpp>

#include "analysis/walls.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

namespace analysis_test::closed_forms {

namespace paper = rc::closed_form;

static_assert(paper::proposition1({}).jy.Jy.tt == 0.125);
static_assert(paper::proposition2({}).jy.Jx.xy == 1.0 / 24);
static_assert(paper::proposition4({}).jx.Jy.xy == 0.875);
static_assert(paper::proposition5({}).jx.Jx.yy == 0.125);
static_assert(paper::proposition6({}, 1, 1).jx.Jx.t == -3);
static_assert(paper::proposition7({}, 1, 1).jx.Jx.yy == 0.125);

/// Every coefficient of the reference, and no other, to 1e-12.
void check_reference(const std::string& name, const std::string& form, const rc::momentum_series& series) {
    std::map<std::string, double> left{{"jxJx", -1}, {"jyJy", -1}};
    for (const test::csv_row& row : test::read_reference("expansion.csv")) {
        if (row.text("case") == name && row.text("form") == form) {
            left[row.text("component") + row.text("field") + row.text("derivative")] =
                -row.number("coefficient");
        }
    }
    REQUIRE(left.size() > 8);
    for (const rc::series_term& term : series.terms()) {
        left[rc::detail::text({term.component, term.field, term.derivative})] += term.coefficient;
    }
    for (const auto& term : left) {
        CAPTURE(name, form, term.first);
        CHECK(std::abs(term.second) < 1e-12);
    }
}

TEST_CASE("the engine gives the reference's exact coefficients") {
    for (const char* name :
         {"standard-classical", "standard-first-order", "standard-generalized", "thin-third-order",
          "odd-classical", "odd-first-order", "odd-generalized", "odd-free"}) {
        const test::reference_case given = test::case_named(name);
        const rc::wall_expansion e = rc::expand(given.fluid, given.wall);
        check_reference(name, "raw", e.raw);
        check_reference(name, "time_free", e.time_free);
    }
}

TEST_CASE("the closed forms give the reference's exact coefficients") {
    for (const std::string fluid : {"standard", "odd"}) {
        const auto [p, wall] = test::case_named(fluid + "-generalized");
        check_reference(fluid + "-classical", "raw", paper::proposition1(p));
        check_reference(fluid + "-classical", "time_free", paper::proposition2(p));
        check_reference(fluid + "-first-order", "raw", paper::proposition4(p));
        check_reference(fluid + "-first-order", "time_free", paper::proposition5(p));
        check_reference(fluid + "-generalized", "raw", paper::proposition6(p, wall.a2, wall.a5));
        check_reference(fluid + "-generalized", "time_free", paper::proposition7(p, wall.a2, wall.a5));
    }
}

TEST_CASE("the closed forms agree with the engine on random parameters") {
    draws random{2019};
    for (int n = 0; n < 300; ++n) {
        const rc::fluid_parameters p = random.fluid();
        const double a2 = random.between(-1, 1);
        const double a5 = random.between(-1, 1);
        CAPTURE(n, a2, a5);
        const rc::wall_expansion plain = rc::expand(p, rc::classical_bounce_back{});
        const rc::wall_expansion first = rc::expand(p, rc::first_order_bounce_back{});
        const rc::wall_expansion fitted = rc::expand(p, rc::generalized_bounce_back{.a2 = a2, .a5 = a5});
        REQUIRE(distance(plain.raw, paper::proposition1(p)) < 1e-12);
        REQUIRE(distance(plain.time_free, paper::proposition2(p)) < 1e-12);
        REQUIRE(distance(first.raw, paper::proposition4(p)) < 1e-12);
        REQUIRE(distance(first.time_free, paper::proposition5(p)) < 1e-12);
        REQUIRE(distance(fitted.raw, paper::proposition6(p, a2, a5)) < 1e-12);
        REQUIRE(distance(fitted.time_free, paper::proposition7(p, a2, a5)) < 1e-12);
    }
}

TEST_CASE("k5 as the paper prints it leaves a first-order defect") {
    const double a5 = -0.5;
    const rc::generalized_bounce_back printed{.a2 = 0.5, .a5 = a5, .k5 = rc::fitted_k5(odd, a5) + a5 / 2};
    CHECK(rc::expand(odd, printed).sound_order == 1);
    CHECK(rc::expand(odd, rc::generalized_bounce_back{.a2 = 0.5, .a5 = a5}).sound_order == 2);
}

TEST_CASE("the closed forms refuse bad parameters") {
    CHECK_THAT(test::error_of([] { return paper::proposition1({.sigma4 = -1}); }),
               test::mentions("sigma4 = -1"));
    CHECK_THAT(test::error_of([] { return paper::proposition7({.sigma7 = 1}, 3, 3); }),
               test::mentions("kernel"));
}

}  // namespace analysis_test::closed_forms
