#include "support/catch.hpp"
#include "support/exact_solutions.hpp"

namespace conservative_wall {

namespace rc = ricochet;
using parameters = rc::fluid_parameters;

const rc::conservative_bounce_back wall;
const rc::stepper_options leaking{.hold_mass = false};

/// Each way of choosing its shares, and other alpha and beta.
const std::array fluids{parameters{},
                        parameters::with_viscosity(0.005),
                        parameters::with_viscosity(0.04),
                        parameters::with_viscosity(1.0 / 9),
                        parameters::with_viscosity(0.5),
                        test::odd_fluid};

template <class Fluid>
double mass_drift(rc::stepper<Fluid> flow) {
    flow.initialize(test::rough_state);
    const double before = rc::averages_of(flow).density;
    flow.run(200);
    return std::abs(rc::averages_of(flow).density - before);
}

TEMPLATE_TEST_CASE("the conservative wall keeps the mass of a closed box", "", rc::mrt<>,
                   (rc::mrt<float, rc::compressible>)) {
    const double rounding = sizeof(typename TestType::real) == 8 ? 1e-15 : 2e-8;
    const rc::grid size{13, 10};
    const auto rubbing = rc::moving(wall, [](double x, double, double t) {
        return rc::vec2{0.02 * std::sin(0.4 * x + 0.1 * t + 1), 0};
    });
    const auto rising = rc::moving(wall, {0, 0.01});
    const rc::body_force stirring{[](double x, double y) { return rc::vec2{1e-5 * x, 1e-6 * x * y}; }};
    const rc::obstacle bumps{
        rc::circle({4.2, 0.3}, 1.6) | rc::circle({11.3, 6.4}, 0.7) | rc::plate({{7.1, 10}, {8.3, 7.7}}),
        rc::classical_bounce_back{}};
    for (const parameters& p : fluids) {
        CAPTURE(p.sigma4);
        const auto drift = [&](const auto&... parts) {
            return mass_drift(rc::stepper{size, TestType{p}, leaking, parts...});
        };
        CHECK(drift(rc::left_right(wall, wall), rc::bottom_top(wall, wall), stirring, bumps) < rounding);
        CHECK(drift(rc::left_right(rising, wall), rc::bottom_top(rubbing, rubbing)) < rounding);
        CHECK(drift(rc::left_right(rc::free_slip{}, rc::classical_bounce_back{}),
                    rc::bottom_top(rubbing, wall)) < rounding);
        CHECK(drift(rc::left_right(rising, wall), rc::bottom_top(rc::periodic{1e-4})) < rounding);
    }
    const rc::first_order_bounce_back leaky;
    CHECK(mass_drift(rc::stepper{size, TestType{}, leaking, rc::left_right(leaky, leaky),
                                 rc::bottom_top(leaky, leaky)}) > 1e-6);
}

TEST_CASE("corners and obstacles leave the conservative wall stable in a thin fluid", "[slow]") {
    for (const double viscosity : {0.001, 0.003, 0.005, 0.015}) {
        CAPTURE(viscosity);
        const auto remains = [&](rc::grid size, const auto&... parts) {
            rc::stepper flow{size, test::stokes{parameters::with_viscosity(viscosity)},
                             rc::bottom_top(wall, wall), parts...};
            flow.initialize(test::rough_state);
            flow.run(8000);
            return test::worst(flow, [&](int i, int j) { return test::length(flow.at(i, j).momentum); });
        };
        const rc::obstacle bumps{
            rc::circle({6.2, 0.3}, 2.6) | rc::box({14, 6}, {16, 10}) | rc::circle({17.4, 1.7}, 0.6),
            rc::classical_bounce_back{}};
        CHECK(remains({8, 6}, rc::left_right(wall, wall)) < 0.01);
        CHECK(remains({13, 10}, rc::left_right(wall, rc::free_slip{})) < 0.01);
        CHECK(remains({13, 10}, rc::left_right(rc::inlet({0, 0}), rc::outflow())) < 0.01);
        CHECK(remains({13, 10}, rc::left_right(rc::pressure(0), rc::pressure(0))) < 0.01);
        CHECK(remains({24, 10}, bumps) < 0.01);
    }
}

TEST_CASE("between conservative walls an inlet's flux passes every column") {
    for (const parameters& p : fluids) {
        CAPTURE(p.sigma4);
        const double speed = std::min(0.01, p.viscosity() / 2);
        rc::stepper along_x{rc::grid{30, 9}, rc::mrt<>{p}, leaking, rc::bottom_top(wall, wall),
                            rc::left_right(rc::inlet({speed, 0}), rc::pressure(0))};
        rc::stepper against_y{rc::grid{9, 30},
                              rc::mrt<>{p},
                              leaking,
                              rc::left_right(wall, wall),
                              rc::body_force{0, 1e-6},
                              rc::bottom_top(rc::pressure(0), rc::inlet({0, -speed}))};
        rc::solve_steady(along_x);
        rc::solve_steady(against_y);
        for (int k = 1; k < 29; ++k) {
            CAPTURE(k);
            CHECK(std::abs(rc::flux(along_x, {k + 0.5, 0}, {k + 0.5, 9}) / (9 * speed) - 1) < 1e-10);
            CHECK(std::abs(rc::flux(against_y, {0, k + 0.5}, {9, k + 0.5}) / (9 * speed) - 1) < 1e-10);
        }
    }
}

TEST_CASE("the conservative wall is exact for Poiseuille flow at any viscosity") {
    for (const parameters& p : fluids) {
        CAPTURE(p.sigma4);
        const double gradient = 1e-3 * p.viscosity();
        const auto error = [&](const auto& fluid, const auto& drive) {
            rc::stepper flow{rc::grid{10, 7}, fluid, rc::bottom_top(wall, rc::moving(wall, {0.002, 0})),
                             drive};
            rc::solve_steady(flow);
            return test::velocity_error(flow, [](double, double y) {
                return rc::vec2{5e-4 * y * (7 - y) + 0.002 * y / 7, 0};
            });
        };
        CHECK(error(test::stokes{p}, rc::body_force{gradient, 0}) < 1e-10);
        CHECK(error(test::stokes{p}, rc::left_right(rc::periodic{10 * gradient})) < 1e-10);
        CHECK(error(test::stokes{p}, rc::left_right(rc::pressure(10 * gradient), rc::pressure(0))) < 1e-10);
        CHECK(error(rc::mrt<>{p}, rc::body_force{gradient, 0}) < 1e-4);
    }
}

TEST_CASE("a box of conservative walls holds a fluid at rest under gravity") {
    for (const parameters& p : fluids) {
        rc::stepper flow{rc::grid{9, 8}, rc::mrt<>{p}, rc::left_right(wall, wall), rc::bottom_top(wall, wall),
                         rc::body_force{2e-5, -3e-5}};
        flow.initialize([&](double x, double y) {
            return rc::initial_state{.density = 1 + (2e-5 * x - 3e-5 * y) / p.sound_speed_squared()};
        });
        flow.run(50);
        CHECK(test::worst(flow, [&](int i, int j) { return test::length(flow.at(i, j).momentum); }) < 1e-15);
    }
}

/// Stokes' second problem: the error over a period between a wall that shakes and one at rest.
double shaking_error(int n, const auto& rule, const parameters& p) {
    const int period = n * n;
    const double omega = 2 * test::pi / period;
    const std::complex<double> k = std::sqrt(std::complex<double>{0, omega / p.viscosity()});
    const auto exact = [=](double, double y, double t) {
        return rc::vec2{
            0.01 * std::real(std::sinh(k * (n - y)) / std::sinh(k * (1.0 * n)) * std::polar(1.0, omega * t)),
            0};
    };
    rc::stepper flow{rc::grid{1, n}, test::stokes{p}, rc::bottom_top(rc::moving(rule, exact), rule)};
    flow.run(std::int64_t{20} * period);
    double squares = 0;
    flow.run(period, period / 8, [&] {
        squares += std::pow(test::worst(flow,
                                        [&](int i, int j) {
                                            return flow.at(i, j).velocity.x -
                                                   exact(0, j + 0.5, static_cast<double>(flow.time())).x;
                                        }),
                            2);
    });
    return std::sqrt(squares);
}

TEMPLATE_TEST_CASE("a wall that moves in time is of second order", "[slow]", rc::conservative_bounce_back,
                   rc::parabolic_interpolation, rc::cubic_interpolation) {
    for (const double viscosity : {0.05, 1.0 / 9, 0.3}) {
        CAPTURE(viscosity);
        const parameters p = parameters::with_viscosity(viscosity);
        CHECK(shaking_error(16, TestType{}, p) > 3.5 * shaking_error(32, TestType{}, p));
    }
}

TEST_CASE("the conservative wall refuses the one fluid that it cannot read") {
    CHECK_THAT(test::error_of([] {
                   return rc::stepper{rc::grid{8, 8}, rc::mrt<>{parameters::bgk(1.0 / 6)},
                                      rc::bottom_top(wall, wall)};
               }),
               test::mentions("take no_slip"));
}

}  // namespace conservative_wall
