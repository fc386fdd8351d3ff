// A viscosity that depends on the shear rate, against exact channel flows.

#include <iostream>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace shear_dependent {

namespace rc = ricochet;
using test::WithinAbs;
using test::WithinRel;

const rc::classical_bounce_back wall;

/// The relative L2 error in a channel of n cells under a force. The stress at a distance s from the middle
/// is force s, so the profile is an integral over the shear rate that `rate_under(stress)` gives.
double channel_error(const auto& fluid, int n, double force,
                     const std::function<double(double)>& rate_under) {
    rc::stepper flow{rc::grid{2, n}, fluid, rc::bottom_top(wall, wall), rc::body_force{force, 0}};
    rc::solve_steady(flow);
    const double stress_error = test::worst(flow, [&](int i, int j) {
        return flow.at(i, j).stress.xy / (force * n / 2) - (1 - (2 * j + 1.0) / n);
    });
    CHECK(stress_error < (sizeof(fluid.viscosity_at(0)) == 8 ? 1e-6 : 3e-3));
    return test::velocity_error(flow, [&](double, double y) {
        const double from = std::abs(y - n / 2.0);
        const double piece = (n / 2.0 - from) / 4000;
        double speed = 0;
        for (int k = 0; k < 4000; ++k) {
            speed += piece * rate_under(force * (from + (k + 0.5) * piece));
        }
        return rc::vec2{speed, 0};
    });
}

/// With the viscosity 0.1 at the wall, and speeds that fall as 1 / n.
template <class T>
double power_law_error(double index, int n) {
    const double wall_rate = 2.0 / n / n;
    const double consistency = 0.1 * std::pow(wall_rate, 1 - index);
    const auto fluid =
        rc::shear_dependent<T>(rc::power_law{.consistency = consistency, .index = index, .most = 100});
    return channel_error(fluid, n, 0.1 * wall_rate / (n / 2.0),
                         [=](double stress) { return std::pow(stress / consistency, 1 / index); });
}

TEST_CASE("power-law channel flow converges at second order", "[slow]") {
    for (const double index : {0.5, 1.5}) {
        const double coarse = power_law_error<double>(index, 64);
        const double fine = power_law_error<double>(index, 128);
        std::cout << "index " << index << ": error " << fine << ", rate " << std::log2(coarse / fine) << '\n';
        CHECK(std::log2(coarse / fine) > 1.8);
        CHECK(fine < 1e-4);
        CHECK(power_law_error<float>(index, 32) < 5e-3);
    }
}

TEST_CASE("a stepper's table of a law agrees with the law to rounding, at every shear") {
    const auto mismatch = [](const auto& law) {
        // A callable is solved for at each node.
        const auto run = [](const auto& fluid) {
            rc::stepper flow{rc::grid{200, 3}, fluid};
            flow.initialize([](double x, double) {
                return rc::initial_state{.momentum = {0, std::exp(-2 - x / 6) * std::sin(x)}};
            });
            flow.run(3);
            return flow;
        };
        const auto tabulated = run(rc::shear_dependent(law));
        const auto solved = run(rc::shear_dependent([=](double rate) { return law.at(rate); }));
        return test::worst(solved, [&](int i, int j) {
            const double difference = test::length(tabulated.at(i, j).velocity - solved.at(i, j).velocity);
            return difference / std::exp(-2 - (i < 190 ? i : 0) / 6.0);
        });
    };
    CHECK(mismatch(rc::carreau{.at_rest = 0.5, .at_infinity = 0.003, .time = 1e5, .index = 0.36}) < 1e-13);
    for (const double index : {0.5, 0.95, 1.5}) {
        CHECK(mismatch(rc::power_law{.consistency = 0.01, .index = index}) < 1e-13);
    }
}

/// By bisection.
std::function<double(double)> rate_for(const std::function<double(double)>& viscosity) {
    return [=](double stress) {
        double rate = 0;
        for (int halving = 1; halving < 45; ++halving) {
            const double next = rate + std::ldexp(1, -halving);
            rate = next * viscosity(next) < stress ? next : rate;
        }
        return rate;
    };
}

TEST_CASE("Smagorinsky's, Carreau's and a user's law give their exact profiles") {
    const auto eddies = [](double rate) { return 0.02 + 9 * rate; };
    const auto blood = [](double rate) { return 0.03 + 0.27 * std::pow(1 + std::pow(2000 * rate, 2), -0.3); };
    const auto paste = [](double rate) { return 0.05 + 1e-4 / (rate + 1e-4); };
    const rc::carreau carreau{.at_rest = 0.3, .at_infinity = 0.03, .time = 2000, .index = 0.4};
    CHECK(channel_error(rc::shear_dependent(rc::smagorinsky{0.02, 3}), 32, 1e-5, rate_for(eddies)) < 2e-3);
    CHECK(channel_error(rc::shear_dependent(carreau), 32, 1e-5, rate_for(blood)) < 5e-3);
    CHECK(channel_error(rc::shear_dependent(paste), 32, 2e-5, rate_for(paste)) < 5e-3);
}

TEST_CASE("the shear rate does not depend on the direction, and the stress reads back") {
    // Pure strain at the rate g along the axes is shear at 45 degrees.
    const auto fluid = rc::shear_dependent(rc::power_law{.consistency = 0.002, .index = 0.5});
    const double g = 1e-3;
    const double nu = 0.002 / std::sqrt(g);
    const auto kept = [&](const rc::populations<double>& f) { return fluid.relax(f, {})[1] / f[1]; };
    const double flux = g * (nu + 1.0 / 6);
    const double expected = 1 - 1 / (3 * nu + 0.5);
    CHECK_THAT(kept({0, flux / 2, -flux / 2, flux / 2, -flux / 2}), WithinAbs(expected, 1e-3));
    const rc::populations<double> sheared{0, 0, 0, 0, 0, flux / 4, -flux / 4, flux / 4, -flux / 4};
    CHECK_THAT(fluid.relax(sheared, {})[5] / sheared[5], WithinAbs(expected, 1e-3));

    rc::stepper flow{rc::grid{5, 4}, fluid};
    flow.initialize(test::rough_state);
    CHECK_THAT(flow.at(2, 1).stress.xy, WithinRel(test::rough_state(2.5, 1.5).stress.xy, 1e-3));
}

TEST_CASE("a power-law fluid between pressure sides has the flux that a force gives", "[slow]") {
    for (const double index : {0.5, 1.5}) {
        const auto fluid = rc::shear_dependent(
            rc::power_law{.consistency = 0.05 * std::pow(5e-3, 1 - index), .index = index});
        const auto flux = [&](const auto& drive) {
            rc::stepper flow{rc::grid{40, 20}, fluid, rc::bottom_top(wall, wall), drive};
            rc::solve_steady(flow, {.tolerance = 1e-10});
            return rc::flux(flow, {20, 0}, {20, 20});
        };
        CHECK_THAT(flux(rc::left_right(rc::pressure(1e-3), rc::pressure(0.0))),
                   WithinRel(flux(rc::body_force{1e-3 / 40, 0}), 0.01));
    }
}

TEST_CASE("a law that makes no sense is refused") {
    const auto error = [](const auto& law) {
        return test::error_of([&] { return rc::shear_dependent(law); });
    };
    CHECK_THAT(error(rc::power_law{.consistency = 0.1, .index = -1}), test::mentions("index = -1"));
    CHECK_THAT(error(rc::carreau{.at_rest = 0.1, .at_infinity = 0.2, .time = 1}),
               test::mentions("at_infinity"));
    CHECK_THAT(error([](double rate) { return 0.1 / rate; }), test::mentions("viscosity at rest"));

    rc::stepper flow{rc::grid{4, 16}, rc::shear_dependent([](double rate) { return 0.1 - 100 * rate; }),
                     rc::bottom_top(wall, rc::moving(wall, {0.1, 0}))};
    CHECK_THROWS_AS(flow.run(200), rc::divergence_error);
}

}  // namespace shear_dependent
