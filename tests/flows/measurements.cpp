#include <ricochet/analysis/fields.hpp>

#include "support/catch.hpp"
#include "support/exact_solutions.hpp"
#include "support/reference.hpp"

namespace measurements {

namespace rc = ricochet;
using test::WithinAbs;
using test::WithinRel;

const rc::classical_bounce_back classical;

TEST_CASE("the loads on sides and obstacles balance the body force") {
    const rc::vec2 g{2e-5, -1e-5};
    rc::stepper flow{rc::grid{24, 16},
                     rc::mrt<>{},
                     rc::bottom_top(rc::first_order_bounce_back{}, rc::free_slip{}),
                     rc::body_force{g},
                     rc::obstacle{rc::circle({1, 8.3}, 3.2), rc::centred_interpolation{}},
                     rc::obstacle{rc::box({12, -1}, {15, 4}), classical}};
    rc::solve_steady(flow, {.tolerance = 1e-15});
    const rc::vec2 slip = rc::load_on_side(flow, rc::side::top).force;
    const rc::vec2 total = rc::load_on_side(flow, rc::side::bottom).force + slip +
                           rc::load_on_obstacle(flow, 0).force + rc::load_on_obstacle(flow, 1).force;
    const rc::vec2 weight = rc::averages_of(flow).porosity * 24 * 16 * g;
    CHECK(test::length(total - weight) < 1e-9 * test::length(weight));
    CHECK_THAT(slip.x, WithinAbs(0, 1e-16));
    CHECK_THAT(test::error_of([&] { return rc::load_on_side(flow, rc::side::left); }),
               test::mentions("periodic"));
    CHECK_THAT(test::error_of([&] { return rc::load_on_obstacle(flow, 2); }),
               test::mentions("the stepper has 2"));
}

TEST_CASE("Couette flow drags each wall with the viscous stress, and pressure pushes it") {
    rc::stepper flow{rc::grid{8, 5}, test::stokes{},
                     rc::left_right(classical, rc::moving(classical, {0, 0.04}))};
    flow.initialize([](double, double) { return rc::initial_state{1.003}; });
    rc::solve_steady(flow);
    const rc::vec2 force{0.001 * 5, -0.04 / 8 / 12 * 5};
    CHECK(test::length(rc::load_on_side(flow, rc::side::right).force - force) < 1e-12);
    CHECK(test::length(rc::load_on_side(flow, rc::side::left).force + force) < 1e-12);
    const auto torque = [&](rc::vec2 about) { return rc::load_on_side(flow, rc::side::right, about).torque; };
    CHECK_THAT(torque({2, 0.5}) - torque({8, 2.5}), WithinAbs(6 * force.y - 2 * force.x, 1e-11));
}

TEST_CASE("a stream through an obstacle whose surface moves with it exerts nothing") {
    const rc::vec2 stream{0.08, 0.03};
    rc::stepper flow{
        rc::grid{14, 14}, rc::mrt<>{},
        rc::obstacle{rc::circle({7.2, 6.9}, 3.1), rc::moving(rc::centred_interpolation{}, stream)}};
    flow.initialize([&](double, double) { return rc::initial_state{.momentum = stream}; });
    flow.run(5);
    CHECK(test::worst(flow, [&](int i, int j) { return test::length(flow.at(i, j).momentum - stream); }) <
          1e-15);
    CHECK(test::length(rc::load_on_obstacle(flow, 0).force) < 1e-14);
}

TEST_CASE("a moving wall is charged only the momentum that crosses it in its own frame") {
    // A uniform stream passes through the floor. In the floor's frame nothing moves, so there is no load,
    // although the links bring the momentum flux j j.
    const rc::vec2 stream{0.08, 0.03};
    rc::stepper flow{rc::grid{4, 4}, rc::mrt<>{},
                     rc::bottom_top(rc::moving(classical, stream), rc::moving(classical, stream))};
    flow.initialize([&](double, double) { return rc::initial_state{.momentum = stream}; });
    CHECK(test::length(rc::load_on_side(flow, rc::side::bottom).force) < 1e-16);
}

/// A quadratic field with no divergence, and its stream function.
rc::vec2 quadratic(double x, double y) { return 1e-4 * rc::vec2{x * x + 3 * y * y + y, -2 * x * y + 2 * x}; }
double psi(double x, double y) { return 1e-4 * (x * x * y + y * y * y + y * y / 2 - x * x); }

rc::stepper<test::stokes> set_to_quadratic(const auto&... parts) {
    rc::stepper flow{rc::grid{20, 16}, test::stokes{}, rc::left_right(classical, classical),
                     rc::bottom_top(classical, classical), parts...};
    flow.initialize([](double x, double y) { return rc::initial_state{1 + 1e-4 * x * y, quadratic(x, y)}; });
    return flow;
}

TEST_CASE("probes interpolate in the fluid and hold up to any surface") {
    const auto flow = set_to_quadratic(rc::obstacle{rc::circle({10, 8}, 3), classical});
    CHECK_THAT(rc::probe(flow, {3.2, 4.9}).pressure, WithinAbs(1e-4 * 3.2 * 4.9 / 3, 1e-15));
    for (const rc::vec2 point : {rc::vec2{7, 8}, {10, 11}, {0, 0}, {20, 7.3}, {4.5, 2.5}}) {
        CHECK(test::length(rc::probe(flow, point).velocity - quadratic(point.x, point.y)) < 1e-12);
    }
    CHECK(rc::probe(flow, {10, 8}).velocity == rc::vec2{});
    CHECK_THAT(test::error_of([&] {
                   return rc::probe(flow, {20.1, 3});
               }),
               test::mentions("outside the domain"));
}

TEST_CASE("a probe does not reach through a thin wall, and sees the pressure fall across a seam") {
    rc::stepper split{rc::grid{12, 12}, test::stokes{}, rc::obstacle{rc::box({6, -1}, {7, 13}), classical}};
    split.initialize([](double x, double) { return rc::initial_state{x < 6 ? 1.01 : 0.99}; });
    CHECK_THAT(rc::probe(split, {5.9, 6}).density, WithinAbs(1.01, 1e-12));

    rc::stepper falling{rc::grid{4, 4}, test::stokes{}, rc::left_right(rc::periodic{4e-3})};
    falling.initialize([](double x, double) { return rc::initial_state{1 - 3e-3 * x}; });
    CHECK_THAT(rc::probe(falling, {4, 1}).pressure, WithinAbs(-4e-3, 1e-15));
}

TEST_CASE("vorticity is exact for a quadratic field, next to walls too") {
    const auto flow = set_to_quadratic(rc::obstacle{rc::circle({10, 8}, 3), classical});
    const rc::flow_fields fields = rc::fields_of(flow);
    CHECK(test::worst(flow, [&](int i, int j) {
              return fields.vorticity(i, j) - 1e-4 * (1 - 8 * (j + 0.5));
          }) < 1e-15);
    CHECK((fields.solid(10, 8) && !fields.solid(1, 2) && fields.ux.rows() == 20 && fields.ux.cols() == 16));
    CHECK(test::length(rc::vec2{fields.ux(17, 2), fields.jy(17, 2)} - quadratic(17.5, 2.5)) < 1e-16);
    CHECK_THAT(fields.pressure(17, 2), WithinRel((fields.density(17, 2) - 1) / 3, 1e-12));
}

TEST_CASE("the flux through a line is the change of the stream function along it") {
    const auto flow = set_to_quadratic();
    const rc::flow_fields fields = rc::fields_of(flow);
    CHECK(test::worst(flow, [&](int i, int j) {
              return fields.stream_function(i, j) - psi(i + 0.5, j + 0.5);
          }) < 1e-3 * psi(20, 16));
    CHECK_THAT(rc::flux(flow, {2, 1}, {17.3, 14}), WithinRel(psi(17.3, 14) - psi(2, 1), 3e-3));
    CHECK_THAT(rc::flux(flow, {18, 9}, {3, 9}), WithinRel(psi(3, 9) - psi(18, 9), 1e-12));
}

double array_permeability(int n, double solid_fraction, double viscosity, const auto& rule) {
    rc::stepper flow{
        rc::grid{n, n}, test::stokes{rc::fluid_parameters::trt(viscosity)}, rc::body_force{1e-6, 0},
        rc::obstacle{rc::circle({n / 2.0, n / 2.0}, n * std::sqrt(solid_fraction / test::pi)), rule}};
    return rc::permeability(flow);
}

TEST_CASE("the square array has the published drag", "[slow]") {
    int compared = 0;
    for (const test::csv_row& row : test::read_reference("published.csv")) {
        if (row.text("flow") == "square array") {
            ++compared;
            const double solid_fraction = std::stod(row.text("case").substr(15));
            CHECK_THAT(64 * 64 / array_permeability(64, solid_fraction, 0.2, rc::centred_interpolation{}),
                       WithinRel(row.number("value"), 0.01));
        }
    }
    CHECK(compared == 3);
}

TEST_CASE("with centred interpolation the permeability does not depend on the viscosity") {
    const auto change = [](const auto& rule) {
        return std::abs(array_permeability(20, 0.3, 0.05, rule) / array_permeability(20, 0.3, 0.5, rule) - 1);
    };
    CHECK(change(rc::centred_interpolation{}) < 1e-9);
    CHECK(change(rc::bouzidi_interpolation{}) > 1e-3);
}

TEST_CASE("a slit has its known permeability however it is driven, and a blocked one has none") {
    const auto slit = [](const auto&... parts) {
        rc::stepper flow{rc::grid{6, 8}, test::stokes{rc::fluid_parameters::trt(0.1)},
                         rc::bottom_top(classical, classical), parts...};
        return rc::permeability(flow);
    };
    const double expected = (8 * 8 + 0.5) / 12;  // the midpoint sum of the parabola
    CHECK_THAT(slit(rc::body_force{-1e-5, 0}), WithinRel(expected, 1e-9));
    CHECK_THAT(slit(rc::left_right(rc::periodic{1e-4})), WithinRel(expected, 1e-9));
    CHECK_THAT(slit(rc::left_right(rc::pressure(1e-4), rc::pressure(3e-4))), WithinRel(expected, 1e-9));
    CHECK(slit(rc::body_force{1e-5, 0}, rc::obstacle{rc::box({2, 0}, {3, 8}), classical}) == 0);
    CHECK_THAT(test::error_of([&] { return slit(); }), test::mentions("driven by"));
}

}  // namespace measurements
