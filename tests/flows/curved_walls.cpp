// The curved walls of third and fourth order.

#include <cstdio>

#include "support/catch.hpp"
#include "support/exact_solutions.hpp"
#include "support/stokes_flows.hpp"

namespace curved_walls {

namespace rc = ricochet;
using parameters = rc::fluid_parameters;

const rc::parabolic_interpolation parabolic;
const rc::cubic_interpolation cubic;
const rc::multireflection multireflection;

TEMPLATE_TEST_CASE("a tilted channel is exact, by a force or by a pressure drop", "[slow]", rc::no_slip,
                   rc::parabolic_interpolation, rc::cubic_interpolation, rc::multireflection) {
    for (const rc::grid size : {rc::grid{14, 14}, {31, 12}, {13, 47}, {23, 17}}) {
        for (const parameters& p :
             {parameters{}, test::fourth_order_fluid, parameters{-1, 0.5, 0.4, 0.3, 0.8, 0.9}}) {
            for (const bool by_force : {true, false}) {
                CAPTURE(size.nx, size.ny, p.sigma3, by_force);
                const test::tilted_channel channel{size};
                const auto flow = channel.steady(test::stokes{p}, TestType{}, by_force);
                CHECK(channel.error_of(flow) < 1e-10);
                CHECK(flow.warnings().empty());
            }
        }
    }
}

TEST_CASE("a tilted channel is exact to rounding in float, and not with a linear wall") {
    const test::tilted_channel channel{{23, 17}};
    CHECK(channel.error_of(channel.steady(rc::mrt<float, rc::linear>{}, cubic, true)) < 2e-5);
    CHECK(channel.error_of(channel.steady(test::stokes{}, rc::centred_interpolation{}, true)) > 1e-3);
}

TEST_CASE("the mean velocity is an integral next to a cubic wall") {
    const test::tilted_channel channel{{23, 17}};
    const auto flow = channel.steady(test::stokes{}, cubic, true);
    const double width = channel.width();
    const double flux =
        test::tilted_channel::gradient * std::pow(width, 3) + channel.sliding * width / 2;  // 12 nu is 1
    const rc::vec2 exact = flux / channel.spacing() * channel.along();
    CHECK(test::length(rc::averages_of(flow).velocity - exact) < 1e-10 * test::length(exact));

    rc::stepper flat{rc::grid{7, 5}, test::stokes{}, rc::left_right(cubic, cubic), rc::body_force{0, 1e-5}};
    rc::solve_steady(flat);
    CHECK(std::abs(rc::averages_of(flat).velocity.y / 49e-5 - 1) < 1e-10);
    CHECK(std::abs(rc::flux(flat, {7, 2.2}, {0, 2.2}) / 343e-5 - 1) < 1e-10);
}

TEMPLATE_TEST_CASE("a fluid at rest under gravity stays at rest, whatever the links lack", "",
                   rc::parabolic_interpolation, rc::cubic_interpolation, rc::multireflection) {
    const TestType wall;
    rc::stepper flow{rc::grid{19, 16},
                     rc::mrt<>{},
                     rc::left_right(wall, wall),
                     rc::bottom_top(wall, wall),
                     rc::body_force{2e-5, -3e-5},
                     rc::obstacle{rc::circle({9.3, 4.9}, 3.7) | rc::circle({15.1, 9.6}, 2.9), wall}};
    flow.initialize([](double x, double y) { return rc::initial_state{.density = 1 + 6e-5 * x - 9e-5 * y}; });
    flow.run(50);
    CHECK(flow.fallbacks().linear > 0);
    CHECK(test::worst(flow, [&](int i, int j) { return test::length(flow.at(i, j).momentum); }) < 1e-15);
}

/// Flat walls with `rows` nodes between them.
auto slit(int rows, const auto& wall, const parameters& p = {}) {
    const auto lid = rc::moving(wall, {0.01, 0});
    return rc::stepper{rc::grid{4, 8}, test::stokes{p}, rc::obstacle{rc::box({-9, 0}, {9, 1.2}), wall},
                       rc::obstacle{rc::box({-9, rows + 1.1}, {9, 8}), lid}};
}

TEST_CASE("links step down one order at a time, and are counted") {
    const auto counts = [](const auto& flow) {
        return std::array{flow.fallbacks().parabolic, flow.fallbacks().linear, flow.fallbacks().classical};
    };
    using three = std::array<std::int64_t, 3>;
    CHECK(counts(slit(3, cubic)) == three{0, 0, 0});
    CHECK(counts(slit(2, cubic)) == three{24, 0, 0});
    CHECK(counts(slit(1, cubic)) == three{0, 24, 0});
    CHECK(counts(slit(2, parabolic)) == three{0, 0, 0});
    CHECK(counts(slit(2, multireflection)) == three{0, 24, 0});
    CHECK(counts(slit(1, multireflection)) == three{0, 0, 24});
    CHECK(counts(slit(1, rc::centred_interpolation{})) == three{0, 0, 24});
    // At sigma4 = 1/2 a lone node that is near the wall has no slope to go by.
    CHECK(counts(slit(1, cubic, parameters::with_viscosity(1.0 / 6))) == three{0, 12, 12});
    CHECK_THAT(slit(2, cubic).warnings().at(0), test::mentions("24 to a parabolic one, 0 to a linear one"));

    for (const int rows : {1, 2}) {
        auto couette = slit(rows, cubic);
        rc::solve_steady(couette);
        CHECK(test::velocity_error(couette, [&](double, double y) {
                  return rc::vec2{0.01 * (y - 1.2) / (rows - 0.1), 0};
              }) < 1e-11);
    }
}

TEST_CASE("a link with one node keeps third order by the nodes beside it") {
    // A parabolic Stokes flow in a disc, whose top row has a single node.
    const auto exact = [](double x, double y) {
        return 1e-4 * rc::vec2{x * x + 3 * y * y - x * y, y * y / 2 - 2 * x * y};
    };
    const auto disc = rc::box({0, 0}, {17, 17}) - rc::circle({8.45, 8.3}, 7.25);
    rc::stepper flow{rc::grid{17, 17}, test::stokes{}, rc::obstacle{disc, rc::moving(parabolic, exact)}};
    REQUIRE((flow.is_solid(7, 15) && !flow.is_solid(8, 15) && flow.is_solid(9, 15)));
    rc::solve_steady(flow);
    CHECK(test::velocity_error(flow, exact) < 1e-10);
}

/// What is left of noise after many steps among random cylinders.
double remains_of_noise(const parameters& p, const auto& wall, unsigned seed) {
    std::mt19937 bits{seed};
    const auto up_to = [&](double most) { return most * static_cast<double>(bits()) / 0x1p32; };
    rc::shape solid =
        rc::box({0, 0}, {20, 20}) - rc::circle({9.5 + up_to(1), 9.5 + up_to(1)}, 7.5 + up_to(2));
    for (int k = 0; k < 3; ++k) {
        solid = solid | rc::circle({up_to(20), up_to(20)}, 1.5 + up_to(2));
    }
    rc::stepper flow{rc::grid{20, 20}, test::stokes{p}, rc::obstacle{solid, wall}};
    flow.initialize(test::rough_state);
    flow.run(5000);
    return test::worst(flow, [&](int i, int j) { return test::length(flow.at(i, j).momentum); }) / 0.03;
}

TEST_CASE("noise dies away among random cylinders", "[slow]") {
    for (unsigned seed = 0; seed < 4; ++seed) {
        for (const double viscosity : {0.002, 0.01, 1.0 / 12, 1.0 / 9, 1.0 / 6, 0.5}) {
            CAPTURE(seed, viscosity);
            CHECK(remains_of_noise(parameters::with_viscosity(viscosity), parabolic, seed) < 0.3);
        }
        for (const double viscosity : {0.05, 1.0 / 12, 1.0 / 6}) {
            CAPTURE(seed, viscosity);
            CHECK(remains_of_noise(parameters::trt(viscosity, 1.0 / 6), cubic, seed) < 0.3);
        }
    }
}

TEST_CASE("a flow that diverges at a wall of high order says so") {
    const parameters p = parameters::bgk(0.01);
    auto flow = slit(4, rc::parabolic_interpolation::for_fluid(p), p);
    flow.initialize(test::rough_state);
    CHECK_THAT(test::error_of<rc::divergence_error>([&] { flow.run(100000); }),
               test::mentions("the wall of obstacle 0 is unstable"));
}

TEST_CASE("rates that rule a wall out are refused, with rates that work") {
    const auto refusal = [](const parameters& p, const auto& wall) {
        return test::error_of([&] { return slit(4, wall, p); });
    };
    CHECK_THAT(refusal(parameters::with_viscosity(0.02), cubic),
               test::mentions("cubic_interpolation is unstable") && test::mentions("trt(0.02, 1.0 / 6)"));
    CHECK_NOTHROW(slit(4, cubic, parameters::trt(0.02, 1.0 / 6)));
    CHECK_THAT(refusal(parameters::with_viscosity(0.002), cubic),
               test::mentions("a viscosity from 0.05 to 0.1"));
    CHECK_THAT(refusal(parameters::bgk(0.01), parabolic),
               test::mentions("parabolic_interpolation is unstable"));
    CHECK_THAT(refusal(parameters::bgk(1.0 / 6), parabolic), test::mentions("take no_slip"));
    CHECK_THAT(refusal(parameters::trt(0.125), multireflection), test::mentions("another sigma7"));
    // A wall that is already prepared is not tried.
    CHECK_NOTHROW(
        slit(4, rc::parabolic_interpolation::for_fluid(parameters::bgk(0.01)), parameters::bgk(0.01)));
}

TEST_CASE("a refusal names no rates to those who cannot choose them") {
    const auto check = [](const auto& make) {
        CHECK_THAT(test::error_of(make),
                   test::mentions("take no_slip") && !test::mentions("fluid_parameters"));
    };
    const rc::obstacle body{rc::circle({4, 4}, 2), parabolic};
    check([&] { return rc::stepper{rc::grid{8, 8}, rc::cumulant{0.01}, body}; });
    for (const double viscosity : {0.01, 1.0 / 6}) {
        const rc::mrt<> own{parameters::bgk(viscosity)};
        check([&] { return rc::boundary_set{rc::grid{8, 8}, own, body}; });
    }
}

TEST_CASE("a wall that was prepared for one fluid is derived again for another") {
    const test::tilted_channel channel{{14, 14}};
    const auto wall = rc::cubic_interpolation::for_fluid(parameters::with_viscosity(0.3));
    CHECK(channel.error_of(channel.steady(test::stokes{}, wall, true)) < 1e-10);
}

/// Prints the geometric mean over three Wannier flows on each mesh, and returns the last rate.
double wannier_rate(const char* name, const auto& wall) {
    std::array<double, 3> mean{};
    for (int level = 0; level < 3; ++level) {
        for (unsigned seed = 0; seed < 3; ++seed) {
            const auto exact = test::wannier_flow::random(32 << level, seed);
            mean[level] += std::log2(exact.error_of(exact.stepper(wall))) / 3;
        }
    }
    std::printf("Wannier, %-16s %.1e %.1e %.1e  rate %.2f\n", name, std::exp2(mean[0]), std::exp2(mean[1]),
                std::exp2(mean[2]), (mean[0] - mean[2]) / 2);
    return (mean[0] - mean[2]) / 2;
}

TEST_CASE("Wannier flow converges at each wall's order", "[validation][slow]") {
    CHECK(wannier_rate("Bouzidi", rc::bouzidi_interpolation{}) > 1.8);
    CHECK(wannier_rate("centred", rc::centred_interpolation{}) > 1.8);
    CHECK(wannier_rate("multireflection", multireflection) > 2.7);
    CHECK(wannier_rate("parabolic", parabolic) > 2.8);
    CHECK(wannier_rate("cubic", cubic) > 3.45);
    CHECK(wannier_rate("no_slip", rc::no_slip{}) > 3.7);
}

TEST_CASE("the cubic wall holds Wannier flow to 1e-5 wherever the circles lie", "[validation][slow]") {
    double worst = 0;
    int with_short_links = 0;
    for (unsigned seed = 100; seed < 120; ++seed) {
        const auto exact = test::wannier_flow::random(128, seed);
        auto flow = exact.stepper(cubic);
        with_short_links += flow.fallbacks().parabolic > 0 ? 1 : 0;
        worst = std::max(worst, exact.error_of(std::move(flow)));
    }
    std::printf("Wannier, cubic, worst of 20: %.1e, of which %d have short links\n", worst, with_short_links);
    CHECK(with_short_links > 0);
    CHECK(worst < 1e-5);
}

TEST_CASE("the drag on a square array converges at fourth order", "[validation][slow]") {
    const double drag = 102.881304;  // from a series
    CHECK(std::abs(test::array_error(32, 0.3, drag, cubic)) < 8e-4);
    CHECK(std::abs(test::array_error(64, 0.3, drag, cubic)) < 5e-5);
    CHECK(std::abs(test::array_error(64, 0.3, drag, parabolic)) < 4e-4);
}

}  // namespace curved_walls
