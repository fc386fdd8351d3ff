// Pressure sides, outflows and inlets, against exact flows in each direction.

#include <complex>
#include <iostream>

#include "support/catch.hpp"
#include "support/exact_solutions.hpp"

namespace open_sides {

namespace rc = ricochet;
using test::WithinAbs;
using test::WithinRel;

const rc::first_order_bounce_back wall;
const rc::classical_bounce_back classical;
const double sound = 1 / std::sqrt(3.0);

rc::mrt<> fluid_of(double viscosity) { return rc::mrt<>{rc::fluid_parameters::with_viscosity(viscosity)}; }

/// The flux over Poiseuille's, in a channel 100 by 30 with the peak speed 0.05. `heading` is an axis.
double flux_ratio(const auto& fluid, rc::offset heading, const auto& make_outlet) {
    const double nu = fluid.parameters().viscosity();
    const double drop = 8 * nu * 0.05 * 100 / (30 * 30);
    const bool forwards = heading.x + heading.y > 0;
    const auto first = forwards ? rc::pressure(drop) : rc::pressure(0.0);
    const auto second = make_outlet(forwards ? 0.0 : drop);
    auto flow = heading.x != 0 ? rc::stepper{rc::grid{100, 30}, fluid, rc::left_right(first, second),
                                             rc::bottom_top(wall, wall)}
                               : rc::stepper{rc::grid{30, 100}, fluid, rc::bottom_top(first, second),
                                             rc::left_right(wall, wall)};
    rc::solve_steady(flow, {.tolerance = 1e-10});
    const double flux =
        heading.x != 0 ? rc::flux(flow, {50, 0}, {50, 30}) : rc::flux(flow, {30, 50}, {0, 50});
    return (forwards ? flux : -flux) / (2 * 0.05 * 30 / 3);
}

TEST_CASE("a channel between pressure sides has Poiseuille's flux from Re 10 to 300", "[slow]") {
    const auto plain = [](double p) { return rc::pressure(p); };
    const auto quiet = [](double p) { return rc::quiet_outflow(p); };
    for (const double reynolds : {10, 100, 200, 300}) {
        const double nu = 0.05 * 30 / reynolds;
        const double ratio = flux_ratio(fluid_of(nu), {1, 0}, plain);
        std::cout << "Re " << reynolds << ": flux / exact = " << ratio << '\n';
        CAPTURE(reynolds);
        CHECK_THAT(ratio, WithinAbs(1, 0.004));
    }
    CHECK_THAT(flux_ratio(fluid_of(0.0075), {0, -1}, plain), WithinAbs(1, 0.004));
    CHECK_THAT(flux_ratio(fluid_of(0.015), {-1, 0}, quiet), WithinAbs(1, 0.004));
    CHECK_THAT(flux_ratio(rc::cumulant{0.005}, {0, 1}, quiet), WithinAbs(1, 0.006));
}

/// The relative L2 error over a period, in the middle of a channel 60 by 30 whose peak speed is near 0.05.
double womersley_error(double nu, int period) {
    const double omega = 2 * test::pi / period;
    const double gradient = 0.04 * std::hypot(omega, 8 * nu / 900);
    const std::complex<double> i{0, 1};
    const std::complex<double> k = std::sqrt(i * omega / nu);
    const auto exact = [=](double y, double t) {
        return std::real(gradient / (i * omega) * (1.0 - std::cosh(k * (y - 15)) / std::cosh(k * 15.0)) *
                         std::exp(i * omega * t));
    };
    const double length = 60;
    // Opposite pressures keep the mean density still. If that swings, sound streams back along the channel.
    const auto swinging = [=](double x, double, double t) {
        return gradient * (length / 2 - x) * std::cos(omega * t);
    };
    rc::stepper flow{rc::grid{60, 30}, fluid_of(nu),
                     rc::left_right(rc::pressure(swinging), rc::pressure(swinging)),
                     rc::bottom_top(wall, wall)};
    flow.initialize([&](double x, double y) {
        return rc::initial_state{1 + 3 * gradient * (length / 2 - x), {exact(y, 0), 0}};
    });
    flow.run(std::int64_t{2} * period);
    double error = 0;
    double size = 0;
    flow.run(period, period / 20, [&] {
        for (int j = 0; j < 30; ++j) {
            const double u = exact(j + 0.5, static_cast<double>(flow.time()));
            error += std::pow(flow.at(30, j).velocity.x - u, 2);
            size += u * u;
        }
    });
    return std::sqrt(error / size);
}

TEST_CASE("an oscillating pressure drives Womersley's flow", "[slow]") {
    for (const auto& [nu, period] : {std::pair{0.015, 6000}, {0.015, 30000}, {0.005, 12000}, {0.1, 8000}}) {
        const double error = womersley_error(nu, period);
        std::cout << "viscosity " << nu << ", period " << period << ": error " << error << '\n';
        CHECK(error < 0.01);
    }
}

TEST_CASE("the permeability between pressure sides does not depend on the viscosity") {
    const auto at = [](const auto& fluid, const auto& outlet) {
        rc::stepper flow{rc::grid{20, 12}, fluid, rc::left_right(rc::pressure(1e-9), outlet),
                         rc::bottom_top(classical, classical),
                         rc::obstacle{rc::circle({5.2, 5}, 3.1) | rc::box({14, 7}, {20, 12}), classical}};
        const double permeability = rc::permeability(flow);
        CHECK(flow.warnings().empty());
        return permeability;
    };
    const double thick = at(test::stokes{rc::fluid_parameters::trt(0.5, 1.0 / 8)}, rc::pressure(0.0));
    CHECK_THAT(at(test::stokes{rc::fluid_parameters::trt(0.02, 1.0 / 8)}, rc::pressure(0.0)),
               WithinRel(thick, 1e-8));
    CHECK_THAT(at(rc::mrt<>{rc::fluid_parameters::trt(0.02, 1.0 / 8)}, rc::quiet_outflow()),
               WithinRel(thick, 1e-5));
}

/// The amplitude that comes back from the right side over the one that meets it, for a packet of sound.
/// The same packet on a grid so long that nothing returns is taken away.
double echo_of(const auto& outlet, double degrees) {
    const double wavelength = 32;
    const double angle = degrees * test::pi / 180;
    const rc::vec2 heading{std::cos(angle), std::sin(angle)};
    const int ny = degrees == 0 ? 4 : static_cast<int>(std::lround(wavelength / heading.y));
    const double k = 2 * test::pi / (degrees == 0 ? wavelength : ny * heading.y);
    const auto after = [&](int nx) {
        rc::stepper flow{rc::grid{nx, ny}, rc::mrt<>{rc::fluid_parameters::trt(0.002, 1.0 / 12)},
                         rc::left_right(classical, outlet)};
        flow.initialize([&](double x, double y) {
            const double wave =
                1e-5 * std::exp(-std::pow((x - 200) / 50, 2)) * std::cos(k * dot(heading, rc::vec2{x, y}));
            return rc::initial_state{1 + wave, sound * wave * heading};
        });
        flow.run(std::lround(400 / (sound * heading.x)));
        return flow;
    };
    const auto bounded = after(400);
    const auto open = after(900);
    double echo = 0;
    double passed = 0;
    for (int i = 0; i < 900; ++i) {
        for (int j = 0; j < ny; ++j) {
            (i < 400 ? echo : passed) +=
                std::pow(open.at(i, j).pressure - (i < 400 ? bounded.at(i, j).pressure : 0), 2);
        }
    }
    return std::sqrt(echo / passed);
}

TEST_CASE("sound leaves through a quiet outflow", "[slow]") {
    // Engquist and Majda's second condition returns ((1 - cos a) / (1 + cos a))^2: 0, 0.005 and 0.029.
    for (const auto& [degrees, most] : {std::pair{0.0, 0.02}, {30.0, 0.03}, {45.0, 0.06}}) {
        const double echo = echo_of(rc::quiet_outflow(), degrees);
        std::cout << "echo at " << degrees << " degrees: " << echo << '\n';
        CHECK(echo < most);
    }
    CHECK(echo_of(rc::outflow(), 0) > 0.8);
}

TEST_CASE("a pulse leaves through a quiet outflow on any side, in float too") {
    const auto echo = [](rc::offset heading, auto flow) {
        const rc::vec2 e{1.0 * heading.x, 1.0 * heading.y};
        flow.initialize([&](double x, double y) {
            const double bump = 1e-4 * std::exp(-std::pow(((heading.x != 0 ? x : y) - 100) / 15, 2));
            return rc::initial_state{1 + bump, sound * bump * e};
        });
        flow.run(300);
        return test::worst(flow, [&](int i, int j) { return flow.at(i, j).density - 1; }) / 1e-4;
    };
    const rc::mrt<float> fluid{rc::fluid_parameters::with_viscosity(0.004)};
    const auto quiet = rc::quiet_outflow();
    for (const int way : {-1, 1}) {
        CHECK(echo({way, 0}, rc::stepper{rc::grid{200, 4}, fluid, rc::left_right(quiet, quiet)}) < 0.02);
        CHECK(echo({0, way}, rc::stepper{rc::grid{4, 200}, fluid, rc::bottom_top(quiet, quiet)}) < 0.02);
    }
}

TEST_CASE("a quiet outflow comes to its pressure after an abrupt start") {
    const rc::free_slip mirror;
    rc::stepper flow{rc::grid{40, 4}, fluid_of(0.01), rc::bottom_top(mirror, mirror),
                     rc::left_right(rc::inlet({0.05, 0}), rc::quiet_outflow(2e-3))};
    flow.run(12000);
    CHECK(test::worst(flow, [&](int i, int j) { return flow.at(i, j).pressure - 2e-3; }) < 1e-6);
}

TEST_CASE("quiet sides calm a rough fluid at any viscosity that they stand, and say so beyond", "[slow]") {
    const auto speed_left = [](double nu, rc::grid size) {
        const auto quiet = rc::quiet_outflow();
        rc::stepper flow{size, fluid_of(nu), rc::left_right(classical, quiet),
                         rc::bottom_top(classical, quiet)};
        flow.initialize([](double x, double y) {
            return rc::initial_state{.momentum = 0.01 * test::rough_state(x, y).momentum};
        });
        flow.run(20000);
        return test::worst(flow, [&](int i, int j) { return test::length(flow.at(i, j).velocity); });
    };
    for (const double nu : {0.002, 0.05, 0.2, 0.6}) {
        CAPTURE(nu);
        CHECK(speed_left(nu, {24, 20}) < 1e-4);
        CHECK(speed_left(nu, {16, 200}) < 1e-4);
    }
    CHECK_THAT(test::error_of<rc::divergence_error>([&] {
                   speed_left(1.5, {24, 20});
               }),
               test::mentions("lower that to 0.6"));
}

TEST_CASE("fluid may enter through a quiet outflow", "[slow]") {
    const auto profile = [](double, double y) { return rc::vec2{-0.2 * y * (30 - y) / 900, 0}; };
    rc::stepper flow{rc::grid{100, 30}, fluid_of(0.015),
                     rc::left_right(rc::inlet(profile), rc::quiet_outflow()), rc::bottom_top(wall, wall)};
    flow.run(60000);
    flow.run(500, 50, [&] { CHECK_THAT(flow.at(50, 15).velocity.x, WithinRel(profile(0, 15.5).x, 0.01)); });
}

TEST_CASE("a vortex leaves through either outflow") {
    const auto check = [](const auto& outlet, double most_left) {
        const rc::free_slip mirror;
        rc::stepper flow{rc::grid{64, 48}, fluid_of(0.002), rc::left_right(rc::inlet({0.1, 0}), outlet),
                         rc::bottom_top(mirror, mirror)};
        flow.initialize([](double x, double y) {
            const double swirl = 0.01 * std::exp(-(std::pow(x - 32, 2) + std::pow(y - 24, 2)) / 32);
            return rc::initial_state{.momentum = {0.1 - swirl * (y - 24), swirl * (x - 32)}};
        });
        const auto strongest = [&] {
            return test::worst(flow, [&](int i, int j) { return rc::vorticity(flow, i, j); });
        };
        const double start = strongest();
        flow.run(150);
        CHECK(strongest() > 0.8 * start);
        flow.run(550);
        CHECK(strongest() < most_left * start);
    };
    check(rc::outflow(), 0.05);
    check(rc::quiet_outflow(), 0.02);
}

TEST_CASE("an inlet lets in exactly the flux of its momentum, up to its ends") {
    const auto flux = [](const auto& profile, const auto& side, const auto&... parts) {
        rc::stepper flow{rc::grid{16, 10}, rc::mrt<>{}, rc::left_right(rc::inlet(profile), rc::outflow()),
                         rc::bottom_top(side, side), parts...};
        rc::solve_steady(flow);
        return rc::flux(flow, {12, 0}, {12, 10});
    };
    const rc::vec2 slanted{0.01, 0.004};
    const auto cubic = [](double, double y) { return rc::vec2{1e-5 * y * y * y + 0.002, 1e-4 * y}; };
    CHECK_THAT(flux(slanted, classical), WithinRel(0.1, 1e-10));
    CHECK_THAT(flux(slanted, rc::free_slip{}), WithinRel(0.1, 1e-10));
    CHECK_THAT(flux(cubic, classical), WithinRel(0.025 + 0.02, 1e-10));
    CHECK_THAT(flux(slanted, classical, rc::obstacle{rc::box({0, 0}, {5, 4}), classical}),
               WithinRel(0.06, 1e-10));
}

}  // namespace open_sides
