// Several conditions on one side.

#include <tuple>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace stretches {

namespace rc = ricochet;
using fluid_type = rc::mrt<>;
using flow_type = rc::stepper<fluid_type>;
using rc::side;

constexpr rc::grid size{17, 12};
constexpr rc::stepper_options leaking{.hold_mass = false};
const fluid_type fluid{rc::fluid_parameters::with_viscosity(0.05)};
const rc::classical_bounce_back plain;
const rc::conservative_bounce_back wall;
const rc::free_slip mirror;

rc::vec2 shaking(double x, double y, double t) { return {0.02 * std::sin(0.3 * (x + y) + 0.2 * t), 0}; }

flow_type stirred(flow_type flow, int steps = 12) {
    flow.initialize(test::rough_state);
    flow.run(steps);
    return flow;
}

double mass_of(const auto& flow) {
    double mass = 0;
    test::worst(flow, [&](int i, int j) { return mass += flow.at(i, j).density - 1; });
    return mass;
}

TEST_CASE("a joint between two conditions that are alike changes nothing") {
    const auto check = [](const auto& top) {
        const auto ends = rc::left_right(rc::pressure(1e-3), plain);
        const rc::body_force force{1e-5, 2e-5};
        const flow_type whole = stirred({size, fluid, ends, force, rc::bottom_top(wall, top)});
        const flow_type split =
            stirred({size, fluid, ends, force, rc::bottom_top(wall, rc::stretches(top, 1, top, 9, top))});
        CHECK(test::difference_of_flows(whole, split) < 1e-14);
        const rc::surface_load expected = rc::load_on_side(whole, side::top, {2, 3});
        const rc::surface_load load = rc::load_on_side(split, side::top, {2, 3});
        CHECK(test::length(load.force - expected.force) + std::abs(load.torque - expected.torque) < 1e-13);
        CHECK_THAT(rc::flux_through_side(split, side::top),
                   test::WithinAbs(rc::flux_through_side(whole, side::top), 1e-14));
    };
    check(rc::moving(plain, shaking));
    check(rc::moving(wall, shaking));
    check(rc::moving(rc::cubic_interpolation{}, shaking));
    check(rc::inlet([](double x, double) { return rc::vec2{0.01, -1e-4 * x * x}; }));
    check(rc::pressure(0.0));
    check(mirror);
}

TEST_CASE("whatever meets at a joint, only inlets and pressures pass mass, and their fluxes are all of it") {
    // Each with the flux of one cell, or none if the flow decides that.
    const auto kinds = std::tuple{std::pair{rc::moving(plain, shaking), std::optional{0.0}},
                                  std::pair{rc::moving(wall, {0.03, 0}), std::optional{0.0}},
                                  std::pair{rc::inlet({0.01, 0.02}), std::optional{0.02}},
                                  std::pair{mirror, std::optional{0.0}},
                                  std::pair{rc::pressure(1e-3), std::optional<double>{}}};
    int number = 0;
    const auto check = [&](const auto& outer, const auto& inner) {
        CAPTURE(number++);
        // The third joint is on the seam.
        flow_type flow = stirred(
            {size, fluid, leaking, rc::body_force{1e-5, 2e-5},
             rc::bottom_top(rc::stretches(outer.first, 5, inner.first, 9, outer.first, 14, inner.first),
                            plain)});
        const std::array lengths{5, 4, 5, 3};
        double sum = 0;
        for (int k = 0; k < 4; ++k) {
            CAPTURE(k);
            const double flux = rc::flux_through_stretch(flow, side::bottom, k);
            if (const std::optional<double> each = k % 2 == 0 ? outer.second : inner.second) {
                CHECK_THAT(flux, test::WithinAbs(lengths[k] * *each, 1e-14));
            }
            sum += flux;
        }
        CHECK_THAT(rc::flux_through_side(flow, side::bottom), test::WithinAbs(sum, 1e-14));
        const double before = mass_of(flow);
        flow.run(1);
        CHECK_THAT(mass_of(flow) - before, test::WithinAbs(sum, 1e-13));
    };
    std::apply(
        [&](const auto&... outer) {
            const auto with_each = [&](const auto& first) {
                std::apply([&](const auto&... inner) { (check(first, inner), ...); }, kinds);
            };
            (with_each(outer), ...);
        },
        kinds);
}

/// Fed through the middle of the top, with an outlet at each end of a channel 10 cells wide.
template <class Fluid>
rc::stepper<Fluid> junction(const Fluid& medium, double speed, const auto& rule, const auto&... more) {
    const auto jet = [=](double x, double) { return rc::vec2{0, -speed * 0.06 * (x - 20) * (30 - x)}; };
    return {{70, 10},
            medium,
            rc::left_right(rc::pressure(0.0), rc::pressure(0.0)),
            rc::bottom_top(rule, rc::stretches(rule, 20, rc::inlet(jet), 30, rule)),
            more...};
}

TEST_CASE("a junction parts its flow as the resistances of its branches say") {
    auto flow = junction(test::stokes{fluid.parameters()}, 1e-3, wall);
    rc::solve_steady(flow, {.tolerance = 1e-12});
    const double left = -rc::flux_through_side(flow, side::left);
    const double right = -rc::flux_through_side(flow, side::right);
    CHECK_THAT(rc::flux_through_stretch(flow, side::top, 1), test::WithinRel(1e-2, 1e-13));
    CHECK_THAT(left + right, test::WithinRel(1e-2, 1e-9));
    // By reciprocity with Poiseuille flow, whose pressure is linear, the branches are as 25 to 45 from the
    // jet's middle.
    CHECK_THAT(left / right, test::WithinRel(45.0 / 25, 1e-3));
    CHECK_THAT(rc::flux(flow, {55, 0}, {55, 10}), test::WithinRel(right, 1e-6));

    // At rest in the mean, the fluid passes on to its boundaries all that they do to it.
    rc::vec2 total{};
    for (const side which : {side::left, side::right, side::bottom}) {
        total = total + rc::load_on_side(flow, which).force;
    }
    for (int k = 0; k < 3; ++k) {
        total = total + rc::load_on_stretch(flow, side::top, k).force;
    }
    CHECK(test::length(total) < 1e-10);
    // Beyond the jet the pressure falls as in Poiseuille flow, to 0 at the end, and lifts the wall.
    const double slope = 12 * 0.05 * right / 1000;
    CHECK_THAT(rc::load_on_stretch(flow, side::top, 2).force.y, test::WithinRel(slope * 40 * 40 / 2, 0.05));
}

TEST_CASE("a junction holds in a thin fluid, in float, and with an obstacle on a joint", "[slow]") {
    const auto check = [](auto flow, double speed, double wetted_share, double tolerance) {
        flow.run(12000);
        const double fed = rc::flux_through_stretch(flow, side::top, 1);
        CHECK_THAT(fed, test::WithinRel(10 * speed * wetted_share, tolerance));
        CHECK(std::abs(rc::flux_through_stretch(flow, side::top, 0)) < tolerance * fed);
        CHECK(std::abs(rc::flux_through_stretch(flow, side::top, 2)) < tolerance * fed);
        CHECK_THAT(rc::flux_through_side(flow, side::left) + rc::flux_through_side(flow, side::right),
                   test::WithinRel(-fed, 1e-2));
    };
    check(junction(fluid_type{rc::fluid_parameters::with_viscosity(0.008)}, 0.04, wall), 0.04, 1, 1e-12);
    check(junction(rc::mrt<float>{fluid.parameters()}, 0.04, wall), 0.04, 1, 1e-5);
    check(junction(fluid, 0.04, wall, rc::obstacle{rc::box({15, 7}, {25, 11}), plain}), 0.04, 0.5, 1e-12);
}

TEST_CASE("stretches are the same on each of the four sides") {
    const auto run = [](side which, bool reversed) {
        const rc::detail::side_frame frame{which, {13, 13}};
        const rc::vec2 along = (reversed ? -1.0 : 1.0) * rc::detail::convert<double>(frame.tangent());
        const rc::vec2 inward = rc::detail::convert<double>(frame.normal());
        const auto sliding = rc::moving(wall, 0.02 * along);
        const auto jet = rc::inlet(0.01 * along + 0.03 * inward);
        const auto with = [&](const auto& split) -> flow_type {
            const auto closed = rc::stretches(plain);
            const rc::grid square{13, 13};
            switch (which) {
                case side::bottom:
                    return {square, fluid, rc::bottom_top(split, closed), rc::left_right(plain, plain)};
                case side::top:
                    return {square, fluid, rc::bottom_top(closed, split), rc::left_right(plain, plain)};
                case side::left:
                    return {square, fluid, rc::left_right(split, closed), rc::bottom_top(plain, plain)};
                default:
                    return {square, fluid, rc::left_right(closed, split), rc::bottom_top(plain, plain)};
            }
        };
        flow_type flow = reversed ? with(rc::stretches(rc::quiet_outflow(), 3, mirror, 5, jet, 8, sliding))
                                  : with(rc::stretches(sliding, 5, jet, 8, mirror, 10, rc::quiet_outflow()));
        flow.run(40);
        std::vector<double> seen;
        for (int k = 0; k < 4; ++k) {
            const int number = reversed ? 3 - k : k;
            const rc::vec2 force = rc::load_on_stretch(flow, which, number).force;
            seen.insert(seen.end(), {rc::flux_through_stretch(flow, which, number), dot(force, along),
                                     dot(force, inward)});
        }
        return seen;
    };
    const std::vector<double> expected = run(side::bottom, false);
    for (const side which : rc::detail::all_sides) {
        for (const bool reversed : {false, true}) {
            const std::vector<double> seen = run(which, reversed);
            for (std::size_t k = 0; k < seen.size(); ++k) {
                CAPTURE(which, reversed, k);
                CHECK_THAT(seen[k], test::WithinAbs(expected[k], 1e-14));
            }
        }
    }
}

TEST_CASE("of two chambers on one side, the one with no pressure keeps its mass") {
    const rc::first_order_bounce_back leaky;
    const flow_type flow =
        stirred({size, fluid, rc::left_right(leaky, leaky),
                 rc::bottom_top(leaky, rc::stretches(rc::moving(leaky, {0.05, 0}), 9, rc::pressure(0.01))),
                 rc::obstacle{rc::box({8, -1}, {10, 13}), plain}},
                4000);
    double kept = 0;
    for (int j = 0; j < size.ny; ++j) {
        for (int i = 0; i < 8; ++i) {
            kept += flow.at(i, j).density - test::rough_state(i + 0.5, j + 0.5).density;
        }
    }
    CHECK(std::abs(kept) < 1e-12);
    CHECK_THAT(flow.at(13, 5).density, test::WithinAbs(1.03, 1e-5));
}

TEST_CASE("a fluid under gravity stays at rest beside every joint") {
    const double g = 1e-5;
    const auto hydrostatic = rc::pressure([=](double, double y) { return -g * y; });
    const auto split = rc::stretches(wall, 2, hydrostatic, 5, mirror, 7, plain, 9, mirror);
    flow_type flow{size, fluid, rc::left_right(split, hydrostatic), rc::bottom_top(wall, mirror),
                   rc::body_force{0, -g}};
    flow.run(12000);
    CHECK(test::worst(flow, [&](int i, int j) { return test::length(flow.at(i, j).velocity); }) < 1e-14);
}

TEST_CASE("half of a symmetric flow between two pressures, beside a mirror, is that of the whole") {
    const auto ends = rc::left_right(rc::pressure(2e-3), rc::pressure(0.0));
    flow_type whole{{14, 12}, fluid, ends, rc::bottom_top(wall, wall)};
    flow_type half{{14, 6}, fluid, ends, rc::bottom_top(wall, mirror)};
    whole.run(300);
    half.run(300);
    CHECK(test::difference_of_flows(half, whole) < 1e-14);
}

TEST_CASE("every pair of conditions is stable at its joint, in thin and in thick fluids", "[slow]") {
    const double viscosity = GENERATE(0.004, 0.5);
    const fluid_type medium{rc::fluid_parameters::with_viscosity(viscosity)};
    const auto check = [&](const auto& first, const auto& second) {
        const auto split = rc::stretches(first, 3, second, 4, first, 8, second);
        flow_type flow =
            stirred({size, medium, rc::left_right(split, wall), rc::bottom_top(mirror, split)}, 2000);
        const auto speed = [&](int i, int j) { return test::length(flow.at(i, j).velocity); };
        const double early = test::worst(flow, speed);
        flow.run(6000);
        CAPTURE(viscosity, early);
        CHECK(test::worst(flow, speed) < 1e-12 + 0.7 * early);
    };
    check(wall, rc::pressure(0.0));
    check(mirror, rc::pressure(0.0));
    check(rc::quiet_outflow(), mirror);
    check(rc::quiet_outflow(), plain);
    check(rc::pressure(0.0), rc::quiet_outflow());
    check(rc::cubic_interpolation{}, rc::pressure(0.0));
}

TEST_CASE("the steady solver finds the state that plain steps reach between stretches", "[slow]") {
    const auto made = [] {
        return flow_type{{50, 24},
                         fluid,
                         rc::left_right(rc::stretches(wall, 8, rc::inlet({0.02, 0}), 14, mirror), wall),
                         rc::bottom_top(rc::stretches(wall, 30, rc::pressure(0.0), 41, plain),
                                        rc::stretches(mirror, 12, wall, 35, rc::quiet_outflow(1e-4)))};
    };
    flow_type solved = made();
    flow_type stepped = made();
    const rc::steady_result result = rc::solve_steady(solved);
    rc::solve_steady(stepped, {.accelerate = false});
    CHECK(result.method == rc::steady_method::preconditioned);
    CHECK(result.steps < 3000);
    CHECK(test::difference_of_flows(solved, stepped) < 1e-10);
}

TEST_CASE("joints and stretches that cannot be are refused by name") {
    const auto with_joints = [](double first, double second) {
        return test::error_of([&] {
            flow_type{size, fluid, rc::left_right(plain, rc::stretches(plain, first, mirror, second, plain))};
        });
    };
    CHECK_THAT(with_joints(0, 5),
               test::mentions("the right side has a joint at y = 0, which is not between its ends"));
    CHECK_THAT(with_joints(3, 12), test::mentions("not between its ends at 0 and 12"));
    CHECK_THAT(with_joints(3.5, 7), test::mentions("give a whole number"));
    CHECK_THAT(with_joints(7, 7), test::mentions("they must rise"));

    const flow_type flow{size, fluid, rc::left_right(plain, rc::stretches(plain, 4, rc::pressure(0.0))),
                         rc::obstacle{rc::box({12, 3}, {18, 12}), plain}};
    CHECK_THAT(test::error_of([&] { rc::flux_through_stretch(flow, side::right, 2); }),
               test::mentions("no stretch number 2"));
    CHECK_THAT(test::error_of([&] { rc::flux_through_side(flow, side::top); }),
               test::mentions("is periodic"));
    CHECK_THAT(flow.warnings().at(0), test::mentions("stretch 1 of the right side touches no fluid"));
}

}  // namespace stretches
