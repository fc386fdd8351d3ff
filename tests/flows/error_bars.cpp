// Limits on an infinitely fine grid, and whether their bars hold the truth.

#include "support/catch.hpp"
#include "support/dice.hpp"
#include "support/stokes_flows.hpp"

namespace error_bars {

namespace rc = ricochet;
using test::mentions;

TEST_CASE("the bar holds the limit of errors of any order, with a second term and with noise") {
    int missed = 0;
    int wide = 0;
    constexpr int cases = 400;
    for (int seed = 0; seed < cases; ++seed) {
        test::dice roll{static_cast<unsigned>(seed)};
        const double order = std::array{1.0, 4.0 / 3, 2.0, 3.0, 4.0}[seed % 5];
        const double next = roll.between(-8, 8);
        const double noise = seed % 2 * roll.between(0, 0.2);
        const auto numbers = [&](int n) {
            return 1 + std::pow(n, -order) * (1 + (next + 16 * noise * roll.between(-1, 1)) / n);
        };
        const rc::grid_limit found =
            rc::refine(numbers, {.tolerance = 1e-12, .most = 64 << seed % 3 | 15}).limits[0];
        missed += std::abs(found.value - 1) > found.error ? 1 : 0;
        wide += found.error > 30 * std::abs(found.value - 1) + 1e-9 && noise > 0 ? 1 : 0;
    }
    CHECK(missed <= cases / 100);
    CHECK(wide < cases / 4);
}

TEST_CASE("refine stops at its tolerance or its budget, and says which") {
    std::vector<int> seen;
    const auto numbers = [](int n) { return std::array{3 + 5.0 / n / n, -2 + std::pow(n, -1.3)}; };
    const rc::refinement met = rc::refine(
        numbers,
        {.first = 20, .multiple = 10, .tolerance = 1e-6, .progress = [&](const rc::refinement& so_far) {
             seen = so_far.resolutions;
         }});
    CHECK((met.meets_tolerance && met.warnings.empty()));
    CHECK(seen == std::vector{20, 30, 40, 60, 80});
    CHECK_THAT(met.limits[0].value, test::WithinAbs(3, 1e-12));
    CHECK_THAT(met.limits[1].value, test::WithinAbs(-2, 1e-10));
    CHECK_THAT(met.limits[1].order, test::WithinAbs(1.3, 1e-8));

    const rc::refinement rough = rc::refine([](int n) { return std::sin(n); }, {.most = 70});
    CHECK(!rough.meets_tolerance);
    CHECK_THAT(rough.warnings.back(), mentions("too coarse"));
    CHECK(rc::refine(numbers, {.most = 40}).limits[0].error > 1e300);
    CHECK_THAT(rc::refine(numbers, {.seconds = 1e-12}).warnings.at(0),
               mentions("the time allows no finer grid"));
    CHECK_THAT(test::error_of([] { return rc::refine([](int n) { return 1 / (n - 23.0); }); }),
               mentions("not finite at the resolution 23"));
    CHECK_THAT(test::error_of([] { return rc::refine([](int n) { return std::vector<double>(n); }); }),
               mentions("the same ones"));
}

TEST_CASE("the bar holds the drag of a square array, with walls of every order", "[slow]") {
    const auto check = [](const auto& wall, double widest) {
        const auto error_at = [&](int n) { return test::array_error(n, 0.3, 102.881304, wall); };
        const rc::grid_limit found = rc::refine(error_at, {.first = 24, .most = 100}).limits[0];
        CHECK(std::abs(found.value) < found.error);
        CHECK(found.error < widest);
    };
    check(rc::classical_bounce_back{}, 0.2);
    check(rc::centred_interpolation{}, 1e-2);
    check(rc::no_slip{}, 2e-3);
}

TEST_CASE("a slit of pixels has its permeability, however narrow") {
    for (const int width : {1, 2, 5}) {
        const rc::mask slit{rc::grid{3, 8}, [=](int, int j) { return j >= width; }};
        const rc::permeability_options along_x{.along = rc::flow_axes::x};
        CHECK_THAT(rc::permeability(slit, along_x).xx, test::WithinRel(std::pow(width, 3) / 96, 1e-9));
        const auto biased = rc::permeability(slit.size(), test::stokes{rc::fluid_parameters::trt(0.1)},
                                             rc::obstacle{slit, rc::classical_bounce_back{}}, along_x,
                                             [](const auto&, rc::side) {});
        CHECK(biased.warnings.size() == (width < 5 ? 1 : 0));
    }
}

TEST_CASE("refined pixels give the permeability of squares with sharp corners", "[slow]") {
    const rc::mask square{rc::grid{12, 12}, [](int i, int j) { return i < 6 && j < 6; }};
    const auto refined = [&](int most) {
        return rc::permeability(square, {.along = rc::flow_axes::x,
                                         .refine = rc::refinement_options{.tolerance = 1e-6, .most = most}});
    };
    const rc::permeability_result coarse = refined(6);
    const rc::permeability_result fine = refined(16);
    CHECK(std::abs(coarse.xx - fine.xx) < coarse.xx_error);
    CHECK(coarse.xx_error < 5e-3 * coarse.xx);
    CHECK((std::isnan(fine.yy) && std::isnan(fine.yy_error) && std::abs(fine.yx) < 1e-8));
}

}  // namespace error_bars
