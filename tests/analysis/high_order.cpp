// The analysis at any fraction and to third order, and the walls that need it.

#include "support/catch.hpp"
// Catch2 comes first.
#include <ricochet/analysis.hpp>
#include <ricochet/analysis/matchers.hpp>

#include "support/stokes_flows.hpp"

namespace high_order {

namespace rc = ricochet;
using parameters = rc::fluid_parameters;
using namespace rc::matchers;

const rc::parabolic_interpolation parabolic;
const rc::cubic_interpolation cubic;
const rc::conservative_bounce_back conservative;

TEST_CASE("the interpolations have their orders at any fraction and any rates") {
    for (const parameters& p :
         {parameters{}, test::fourth_order_fluid, test::odd_fluid, parameters::with_viscosity(0.3)}) {
        for (const double fraction : {0.01, 0.2, 0.5, 0.9}) {
            CAPTURE(p.sigma4, fraction);
            CHECK_THAT(rc::expand(p, cubic, fraction), has_steady_order(4) && has_sound_order(2));
            CHECK_THAT(rc::expand(p, parabolic, fraction),
                       has_steady_order(3) && !has_steady_order(4) && has_sound_order(2));
            CHECK_THAT(rc::expand(p, rc::multireflection{}, fraction),
                       has_steady_order(3) && !has_steady_order(4) && has_sound_order(2));
            CHECK_THAT(rc::expand(p, rc::centred_interpolation{}, fraction),
                       has_steady_order(2) && !has_steady_order(3));
            CHECK(rc::expand(p, cubic, fraction).steady_order == 3);
        }
    }
    CHECK_THAT(Catch::StringMaker<rc::wall_expansion>::convert(rc::expand({}, parabolic)),
               test::mentions("order 3 (jx: -") && test::mentions("Jx_xxy"));
    CHECK_THAT(test::error_of([] { return rc::expand({}, cubic, 1.5); }), test::mentions("fraction = 1.5"));
}

TEST_CASE("no_slip is of fourth order and stable at any fraction and any rates") {
    const rc::no_slip wall;
    for (const parameters& p : {parameters::with_viscosity(0.002), parameters::bgk(1.0 / 6), test::odd_fluid,
                                parameters::with_viscosity(0.5)}) {
        for (const double fraction : {0.0, 0.2, 0.5, 1.0}) {
            CAPTURE(p.sigma4, fraction);
            CHECK_THAT(rc::expand(p, wall, fraction), has_steady_order(4) && is_exact_for_poiseuille());
            CHECK(rc::channel_stability(p, wall, wall, {4, 4}, fraction).is_stable());
        }
    }
    CHECK_THAT(rc::expand(parameters{}, wall), has_sound_order(2));
    // It keeps no mass between the wall and half a cell from the nodes.
    CHECK_THAT(rc::expand(parameters{}, wall, 0.2).defect.jy.Jy.y, test::WithinAbs(0.3, 1e-10));
    CHECK_THAT(test::error_of([&] {
                   return rc::channel_stability(parameters{}, wall, wall, {4, 3});
               }),
               test::mentions("reads 4 rows"));
}

TEST_CASE("at another fraction the expansion finds where a wall is") {
    // Bounce back stays half a cell from the nodes, and at sigma4 sigma7 = 3/16 exactly so.
    const rc::wall_expansion staircase = rc::expand(parameters::trt(0.1), rc::classical_bounce_back{}, 0.8);
    CHECK(std::abs(staircase.steady_defect.jx.Jx.y + 0.3) < 1e-12);
    CHECK(std::abs(staircase.poiseuille_offset(400) - 0.3) < 1e-3);

    const rc::centred_interpolation wall;
    rc::stepper channel{rc::grid{1, 10}, test::stokes{}, rc::body_force{1e-5, 0},
                        rc::obstacle{rc::box({-9, -1.2}, {9, 1.2}), wall}};
    rc::solve_steady(channel);
    const double offset = rc::expand({}, wall, 0.3).poiseuille_offset(8);
    CHECK(std::abs(offset) > 0.01);
    CHECK(std::abs(channel.at(0, 1).velocity.x / (6e-5 * (0.3 - offset) * (7.3 - offset)) - 1) < 1e-10);
}

TEST_CASE("the third-order defect is the slip of a run") {
    // In the accordion Jx_xxx, Jx_xyy and the defect of jy go as sin(k x), and the others as cos(k x).
    const auto mismatch = [](const auto& wall) {
        const rc::grid size{96, 48};
        const rc::accordion_flow exact{size, test::fourth_order_fluid};
        const auto moving = rc::moving(wall, [exact](double x, double y) { return exact.momentum(x, y); });
        rc::stepper flow{size, test::stokes{test::fourth_order_fluid}, rc::bottom_top(moving, moving)};
        rc::solve_steady(flow);
        const rc::third_order_terms terms = rc::expand(test::fourth_order_fluid, wall).third_order_defect;
        const double k = 2 * std::numbers::pi / size.nx;
        const auto slip = [&](int i) {
            const auto error = [&](int j) {
                return flow.at(i, j).momentum - exact.momentum(i + 0.5, j + 0.5);
            };
            return 1.5 * error(0) - 0.5 * error(1);
        };
        const auto predicted = [&](int i) {
            const rc::field_derivatives d = exact.derivatives_at(i + 0.5, 0);
            const double xyy = -k * std::tan(k * (i + 0.5)) * d.Jx.yy;
            return -k * k * (d.Jx.x * terms.Jx_xxx + d.Jx.y * terms.Jx_xxy) + xyy * terms.Jx_xyy;
        };
        return rc::vec2{slip(12).x / predicted(12).x - 1, slip(12).y / predicted(12).y - 1};
    };
    CHECK(std::abs(mismatch(rc::multireflection{}).x) < 0.05);
    CHECK(std::abs(mismatch(parabolic).x) < 0.05);
    CHECK(test::length(mismatch(rc::first_order_bounce_back{})) < 0.1);
    CHECK(test::length(mismatch(conservative)) < 0.1);
}

TEST_CASE("the conservative wall has its orders and is stable from viscosity 0.001 to 2", "[slow]") {
    for (const double viscosity :
         {0.001, 0.004, 0.013, 0.05, 1.0 / 12, 0.1, 1.0 / 9, 0.125, 1.0 / 6, 0.6, 2.0}) {
        CAPTURE(viscosity);
        const parameters p = parameters::with_viscosity(viscosity);
        CHECK_THAT(rc::expand(p, conservative),
                   has_steady_order(3) && has_sound_order(2) && is_exact_for_poiseuille());
        CHECK_THAT(rc::channel_stability(p, conservative, conservative, {48, 6}), is_stable());
    }
    CHECK_THAT(rc::expand(test::odd_fluid, conservative), has_steady_order(3) && has_sound_order(2));
}

TEST_CASE("the parabolic wall is stable from viscosity 0.002 to 1/2 at any fraction", "[slow]") {
    for (const double viscosity : {0.002, 0.006, 0.02, 0.05, 1.0 / 12, 1.0 / 9, 1.0 / 6, 0.3, 0.5}) {
        for (const double fraction : {0.0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.0}) {
            CAPTURE(viscosity, fraction);
            CHECK_THAT(rc::channel_stability(parameters::with_viscosity(viscosity), parabolic, parabolic,
                                             {16, 6}, fraction),
                       is_stable());
        }
    }
}

TEST_CASE("stability at a fraction gives the growth of a run") {
    const parameters p = parameters::with_viscosity(0.005);
    const auto wall = rc::cubic_interpolation::for_fluid(p);
    for (const double fraction : {0.1, 0.9}) {
        rc::stepper flow{rc::grid{8, 8}, test::stokes{p},
                         rc::obstacle{rc::box({-9, fraction - 1.5}, {19, 1.5 - fraction}), wall}};
        flow.initialize([](double x, double y) {
            return rc::initial_state{.momentum = 1e-150 * test::rough_state(x, y).momentum};
        });
        const auto size_after = [&](int steps) {
            flow.run(steps);
            return test::worst(flow, [&](int i, int j) { return test::length(flow.at(i, j).momentum); });
        };
        const double before = size_after(500);
        const double growth = std::pow(size_after(1000) / before, 1e-3);
        CHECK(std::abs(growth - rc::channel_stability(p, wall, wall, {8, 6}, fraction).spectral_radius) <
              3e-3);
    }
}

TEST_CASE("a designed wall has the order asked for, and a verdict") {
    for (const auto& [nodes, order] : {std::pair{2, 2}, {2, 3}, {3, 3}, {3, 4}}) {
        const rc::wall_design design = rc::design_wall(parameters{}, {.nodes = nodes}, order);
        CHECK(design.is_stable());
        CHECK(rc::expand({}, design.wall, 0.3).steady_order_to_4 == order);
    }
    const rc::wall_design lean = rc::design_wall(rc::mrt<>{}, {.nodes = 3, .equilibria = false}, 3);
    CHECK(lean.worst.spectral_radius > 1.05);
    CHECK(rc::channel_stability({}, lean.wall, lean.wall, {16, 6}, lean.worst_fraction).spectral_radius >
          1.05);

    const test::tilted_channel channel{{14, 14}};
    const rc::wall_design soft = rc::design_wall(parameters{}, {.nodes = 3, .stiffness = 1}, 3);
    CHECK(soft.is_stable());
    CHECK(channel.error_of(channel.steady(test::stokes{}, soft.wall, true)) < 1e-10);

    const auto refusal = [](rc::line_stencil stencil, int order) {
        return test::error_of([&] { return rc::design_wall(parameters{}, stencil, order); });
    };
    CHECK_THAT(refusal({.nodes = 2}, 4), test::mentions("order = 4"));
    CHECK_THAT(refusal({.nodes = 4}, 3), test::mentions("nodes = 4"));
    CHECK_THAT(refusal({.nodes = 2, .equilibria = false}, 3), test::mentions("read the equilibria too"));
}

}  // namespace high_order
