// The wall that keeps its mass and is of fourth order.

#include <cstdio>

#include "support/catch.hpp"
#include "support/hard_scenes.hpp"
#include "support/stokes_flows.hpp"

namespace no_slip {

namespace rc = ricochet;
using parameters = rc::fluid_parameters;

const rc::no_slip wall;

double mass_of(const auto& flow) {
    double sum = 0;
    test::worst(flow, [&](int i, int j) { return sum += flow.at(i, j).density - 1; });
    return sum;
}

TEMPLATE_TEST_CASE("no_slip keeps the mass of a closed domain in every step", "", rc::mrt<>, rc::mrt<float>) {
    for (unsigned seed = 0; seed < 24; ++seed) {
        CAPTURE(seed);
        test::dice roll{seed};
        const rc::grid size{36, 21};
        std::vector<rc::obstacle<rc::no_slip>> solids;
        for (const rc::shape& each : test::hard_shapes(roll, size)) {
            solids.emplace_back(each, wall);
        }
        const auto spin = [](double x, double y, double t) {
            return 0.01 * std::cos(t / 7) * rc::vec2{9.3 - y, x - 3.7};
        };
        solids.emplace_back(rc::circle({3.7, 9.3}, 2.6), rc::moving(wall, spin));
        rc::stepper flow{size,
                         TestType{},
                         rc::left_right(wall, wall),
                         rc::bottom_top(wall, rc::moving(wall, {0.05, 0})),
                         solids,
                         rc::stepper_options{.hold_mass = false}};
        flow.initialize(test::rough_state);
        const double start = mass_of(flow);
        flow.run(101);
        CHECK(std::abs(mass_of(flow) - start) <
              2000 * std::numeric_limits<typename TestType::real>::epsilon());
    }
}

TEST_CASE("what enters between walls of no_slip leaves, wherever they meet the open sides") {
    for (unsigned seed = 0; seed < 8; ++seed) {
        CAPTURE(seed);
        test::dice roll{seed};
        const auto height = [&] { return roll.between(0.2, 5); };
        const rc::shape floor =
            rc::polygon({{-1, -1}, {31, -1}, {31, height()}, {15, height()}, {-1, height()}});
        const auto check = [&](const auto& entry) {
            rc::stepper flow{rc::grid{30, 16}, rc::mrt<>{}, rc::left_right(entry, rc::pressure(0)),
                             rc::bottom_top(wall, wall),
                             rc::obstacle{floor | rc::circle({30, 9}, 2.3), wall}};
            rc::solve_steady(flow);
            CHECK_THAT(-rc::flux_through_side(flow, rc::side::right),
                       test::WithinRel(rc::flux_through_side(flow, rc::side::left), 1e-8));
        };
        check(rc::inlet({0.01, 0}));
        check(rc::pressure(1e-3));
    }
}

TEST_CASE("a fluid at rest under gravity stays at rest between walls of no_slip") {
    rc::stepper flow{rc::grid{19, 16},
                     rc::mrt<>{test::odd_fluid},
                     rc::left_right(wall, wall),
                     rc::bottom_top(wall, wall),
                     rc::body_force{2e-5, -3e-5},
                     rc::obstacle{rc::circle({9.3, 4.9}, 3.7) | rc::plate({{3, 12}, {16, 9.4}}), wall}};
    flow.initialize([](double x, double y) { return rc::initial_state{.density = 1 + 4e-5 * x - 6e-5 * y}; });
    flow.run(50);
    CHECK(test::worst(flow, [&](int i, int j) { return test::length(flow.at(i, j).momentum); }) < 1e-15);
}

/// Stokes flow with a stream function of degree 4.
rc::vec2 cubic_flow(double x, double y) {
    x = (x - 7) / 9;
    y = (y - 11) / 9;
    return 1e-3 *
           rc::vec2{x * x * x + 3 * y * y - 4 * y * y * y + x, -3 * x * x * y - 4 * x * x * x - y + 2 * x};
}

TEST_CASE("no_slip is exact for a cubic flow through a curved wall, and so are its probes") {
    const rc::vec2 centre{10.3, 9.8};
    rc::stepper flow{
        rc::grid{20, 20}, test::stokes{test::fourth_order_fluid},
        rc::obstacle{rc::box({0, 0}, {20, 20}) - rc::circle(centre, 8.6), rc::moving(wall, cubic_flow)}};
    rc::solve_steady(flow);
    CHECK(flow.warnings().empty());
    CHECK(test::velocity_error(flow, cubic_flow) < 1e-9);
    for (const double radius : {0.4, 5.5, 7.7, 8.6}) {
        const rc::vec2 point = centre + radius * rc::vec2{0.6, 0.8};
        CHECK(test::length(rc::probe(flow, point).velocity - cubic_flow(point.x, point.y)) < 1e-11);
    }
}

TEST_CASE("no_slip gives a channel's flux and loads, in float too") {
    const test::tilted_channel channel{{23, 17}};
    CHECK(channel.error_of(channel.steady(rc::mrt<float, rc::linear>{}, wall, true)) < 2e-5);
    for (const parameters& p : {parameters{}, parameters::bgk(1.0 / 6), parameters::with_viscosity(0.01)}) {
        rc::stepper flat{rc::grid{7, 5}, rc::mrt<>{p}, rc::left_right(wall, wall),
                         rc::body_force{0, 12e-6 * p.viscosity()}};
        rc::solve_steady(flat);
        CHECK_THAT(rc::averages_of(flat).velocity.y, test::WithinRel(49e-6, 1e-9));
        CHECK_THAT(rc::flux(flat, {7, 2.2}, {0, 2.2}), test::WithinRel(343e-6, 1e-9));
        CHECK_THAT(rc::load_on_side(flat, rc::side::left).force.y,
                   test::WithinRel(210e-6 * p.viscosity(), 1e-9));
    }
}

TEST_CASE("no_slip steps down in a slit, and counts it") {
    const auto slit = [](double width) {
        return rc::stepper{rc::grid{4, 12}, test::stokes{}, rc::obstacle{rc::box({-9, 0}, {9, 1.2}), wall},
                           rc::obstacle{rc::box({-9, 1.2 + width}, {9, 12}), wall}};
    };
    const auto count = [](const rc::fallback_counts& each) {
        return each.parabolic + each.linear + each.classical;
    };
    CHECK(count(slit(6).fallbacks()) == 0);
    CHECK(count(slit(0.8).fallbacks()) == 24);
    CHECK_THAT(slit(0.8).warnings().at(0), test::mentions("24 links fell back"));
}

TEST_CASE("with BGK at tau = 1, no_slip has less than a quarter of Bouzidi's error") {
    const rc::vec2 centre{23.7, 24.1};
    const auto exact = [=](double x, double y) {
        const rc::vec2 r = rc::vec2{x, y} - centre;
        return 1e-5 * (21.3 * 21.3 / dot(r, r) - 1) * rc::vec2{-r.y, r.x};
    };
    const auto error = [&](const auto& rule) {
        rc::stepper flow{rc::grid{48, 48}, test::stokes{parameters::bgk(1.0 / 6)},
                         rc::obstacle{rc::circle(centre, 8.2), rc::moving(rule, exact)},
                         rc::obstacle{rc::box({0, 0}, {48, 48}) - rc::circle(centre, 21.3), rule}};
        rc::solve_steady(flow);
        return test::velocity_error(flow, exact);
    };
    CHECK(error(wall) < error(rc::bouzidi_interpolation{}) / 4);
}

TEST_CASE("no_slip holds Wannier flow to 3e-5 wherever the circles lie", "[validation][slow]") {
    double worst = 0;
    for (unsigned seed = 100; seed < 120; ++seed) {
        const auto exact = test::wannier_flow::random(128, seed);
        worst = std::max(worst, exact.error_of(exact.stepper(wall)));
    }
    std::printf("Wannier, no_slip, worst of 20: %.1e\n", worst);
    CHECK(worst < 3e-5);
}

TEST_CASE("no_slip gives the drag on a square array to 3e-5", "[validation][slow]") {
    for (const auto& [solid_fraction, drag] :
         {std::pair{0.1, 24.831675}, {0.3, 102.881304}, {0.5, 532.548118}}) {  // from a series
        const double error = test::array_error(128, solid_fraction, drag, wall);
        std::printf("Square array at %.1f, no_slip: %.1e\n", solid_fraction, error);
        CHECK(std::abs(error) < 3e-5);
    }
}

}  // namespace no_slip
