// Flows that the scheme gets exactly right.

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace channels {

namespace rc = ricochet;

constexpr rc::grid size{24, 6};
constexpr double gradient = 1e-4;
const rc::steady_options tight{.tolerance = 1e-16};

enum class drive { corrected, plain, force, drop, outflow };

rc::stepper<test::stokes> poiseuille(const rc::fluid_parameters& p, const auto& wall, drive by) {
    const double half = gradient * size.nx / 2;
    const auto with = [&](const auto& part) {
        return rc::stepper{size, test::stokes{p}, rc::bottom_top(wall, wall), part};
    };
    const rc::anti_bounce_back plain;
    auto flow = by == drive::force  ? with(rc::body_force{gradient, 0})
                : by == drive::drop ? with(rc::left_right(rc::periodic{2 * half}))
                : by == drive::plain
                    ? with(rc::left_right(rc::pressure(half, plain), rc::pressure(-half, plain)))
                : by == drive::outflow ? with(rc::left_right(rc::pressure(2 * half), rc::outflow()))
                                       : with(rc::left_right(rc::pressure(half), rc::pressure(-half)));
    rc::solve_steady(flow, tight);
    return flow;
}

/// Over the whole domain, relative to the peak.
double error_of(const rc::stepper<test::stokes>& flow) {
    const double scale = gradient / (2 * flow.fluid().parameters().viscosity());
    return test::worst(flow,
                       [&](int i, int j) {
                           return test::length(flow.at(i, j).momentum -
                                               rc::vec2{scale * (j + 0.5) * (size.ny - j - 0.5), 0});
                       }) /
           (scale * 9);
}

TEST_CASE("Poiseuille flow is exact on each wall's curve and not off it") {
    for (const rc::fluid_parameters base : {rc::fluid_parameters{}, test::odd_fluid}) {
        const auto with = [&](double sigma4, double sigma7) {
            return rc::fluid_parameters{base.alpha, base.beta, base.sigma3, sigma4, sigma7, base.sigma8};
        };
        const double magic = -0.375 * (base.alpha + 4) / (base.alpha + 2 * base.beta - 4);
        const rc::fluid_parameters any = with(0.3, 0.9);
        const double a5 = rc::exact_poiseuille_a5(any);
        for (const drive by : {drive::corrected, drive::force, drive::drop, drive::outflow}) {
            CAPTURE(base.alpha, by);
            CHECK(error_of(poiseuille(with(0.4, magic / 0.4), rc::classical_bounce_back{}, by)) < 1e-11);
            CHECK(error_of(poiseuille(with(0.25, 0.37), rc::first_order_bounce_back{}, by)) < 1e-11);
            CHECK(error_of(poiseuille(any, rc::generalized_bounce_back{.a2 = 0.5, .a5 = a5}, by)) < 1e-11);
        }
        CHECK(error_of(poiseuille(with(0.4, 1.1 * magic / 0.4), rc::classical_bounce_back{},
                                  drive::corrected)) > 1e-3);
        CHECK(error_of(poiseuille(with(0.3, 0.37), rc::first_order_bounce_back{}, drive::corrected)) > 1e-3);
        CHECK(error_of(poiseuille(any, rc::generalized_bounce_back{.a2 = 0.5, .a5 = a5 - 0.2},
                                  drive::corrected)) > 1e-3);
    }
    CHECK_THAT(test::error_of([] { return rc::exact_poiseuille_a5({.sigma4 = 0.3, .sigma7 = 0.5}); }),
               test::mentions("a5 has no effect"));
}

TEST_CASE("plain anti bounce back spoils the ends but leaves the wall at half a cell in mid-channel") {
    const auto check = [](const rc::stepper<test::stokes>& flow) {
        // The parabola through the first three nodes, at y = 0.
        const auto u = [&](int j) { return flow.at(size.nx / 2, j).momentum.x; };
        CHECK(std::abs(15 * u(0) - 10 * u(1) + 3 * u(2)) / 8 / (u(1) - u(0)) < 1e-5);
        CHECK(error_of(flow) > 0.02);
    };
    check(poiseuille({.sigma7 = 0.75}, rc::classical_bounce_back{}, drive::plain));
    check(poiseuille({}, rc::first_order_bounce_back{}, drive::plain));
}

TEST_CASE("a fluid stays at rest under gravity beside every boundary") {
    const rc::vec2 g{3e-5, -1e-4};
    const auto check = [&](const auto& wall, const auto& surface) {
        for (const rc::fluid_parameters p : {rc::fluid_parameters{}, test::odd_fluid}) {
            const auto hydrostatic = [&](double x, double y) { return g.x * x + g.y * y; };
            const rc::shape solids =
                rc::circle({5.2, 4.1}, 2.3) | rc::box({9, -1}, {11, 3}) | rc::box({12, 1}, {13, 6});
            rc::stepper flow{rc::grid{15, 10},
                             rc::mrt<>{p},
                             rc::left_right(wall, rc::pressure(hydrostatic)),
                             rc::bottom_top(wall, rc::free_slip{}),
                             rc::obstacle{solids, surface},
                             rc::body_force{g}};
            flow.initialize([&](double x, double y) {
                return rc::initial_state{1 + hydrostatic(x, y) / p.sound_speed_squared()};
            });
            flow.run(50);
            CHECK(test::worst(flow, [&](int i, int j) { return test::length(flow.at(i, j).momentum); }) <
                  1e-15);
        }
    };
    check(rc::classical_bounce_back{}, rc::bouzidi_interpolation{});
    check(rc::first_order_bounce_back{}, rc::centred_interpolation{});
    check(rc::generalized_bounce_back{.a2 = 0.5, .a5 = 0.2}, rc::first_order_bounce_back{});
}

TEST_CASE("interpolated walls are exact for Couette flow at any distance") {
    const auto check = [](const auto& rule) {
        for (const double low : {0.6, 1.0, 1.3}) {
            const double high = 6.2 + low / 2;
            rc::stepper flow{rc::grid{3, 9}, test::stokes{test::odd_fluid},
                             rc::obstacle{rc::box({-1, 0}, {4, low}), rule},
                             rc::obstacle{rc::box({-1, high}, {4, 9}), rc::moving(rule, {0.1, 0})}};
            rc::solve_steady(flow, tight);
            CHECK(test::velocity_error(flow, [&](double, double y) {
                      return rc::vec2{0.1 * (y - low) / (high - low), 0};
                  }) < 1e-11);
        }
    };
    check(rc::bouzidi_interpolation{});
    check(rc::centred_interpolation{});
}

TEST_CASE("the first-order wall is as exact on a flat obstacle as on a side") {
    rc::stepper flow{rc::grid{2, 8}, test::stokes{},
                     rc::obstacle{rc::box({-1, 6}, {3, 8}), rc::first_order_bounce_back{}},
                     rc::body_force{gradient, 0}};
    rc::solve_steady(flow, tight);
    CHECK(error_of(flow) < 1e-11);
}

TEST_CASE("a gap one cell wide gets classical bounce back, and its links are counted") {
    const auto slit = [](const auto& rule) {
        rc::stepper flow{rc::grid{5, 3}, test::stokes{}, rc::obstacle{rc::box({-1, -1.2}, {6, 1.2}), rule},
                         rc::body_force{gradient, 0}};
        flow.run(30);
        return flow;
    };
    const auto interpolated = slit(rc::centred_interpolation{});
    CHECK(interpolated.fallback_links() == 5 * 6);
    CHECK(slit(rc::classical_bounce_back{}).fallback_links() == 0);
    CHECK(test::difference_of_flows(interpolated, slit(rc::classical_bounce_back{})) == 0);

    // Two diagonal links of the floor point at the block, one from each side of it.
    const rc::first_order_bounce_back wall;
    const rc::stepper step{rc::grid{8, 5}, test::stokes{}, rc::bottom_top(wall, wall),
                           rc::obstacle{rc::box({3, 0}, {5, 2}), rc::classical_bounce_back{}}};
    CHECK(step.fallback_links() == 2);
}

TEST_CASE("a channel with a velocity inlet carries the same flux through every column") {
    const auto profile = [](double, double y) { return rc::vec2{0.05 * 6 * y * (12 - y) / 144, 0}; };
    const auto spread = [&](const auto& wall, const auto& outlet) {
        rc::stepper flow{rc::grid{40, 12}, rc::mrt<>{}, rc::left_right(rc::inlet(profile), outlet),
                         rc::bottom_top(wall, wall)};
        flow.run(12000);
        double most = 0;
        for (int i = 0; i < 40; ++i) {
            const double x = i + 0.5;
            most = std::max(
                most, std::abs(rc::flux(flow, {x, 0}, {x, 12}) / rc::flux(flow, {0.5, 0}, {0.5, 12}) - 1));
        }
        CHECK_THAT(rc::flux(flow, {20, 0}, {20, 12}), test::WithinRel(0.6, 5e-3));
        return most;
    };
    const rc::classical_bounce_back classical;
    CHECK(spread(classical, rc::outflow()) < 1e-10);
    CHECK(spread(classical, rc::pressure(0)) < 1e-10);
    // The first-order wall leaks where the flow is not yet parallel.
    CHECK(spread(rc::first_order_bounce_back{}, rc::outflow()) < 1e-3);
}

}  // namespace channels
