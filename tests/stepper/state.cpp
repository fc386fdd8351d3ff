// Starting from fields, reading them back, and keeping the mass.

#include <numbers>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace state {

namespace rc = ricochet;
using compressible = rc::mrt<double, rc::compressible>;

TEMPLATE_TEST_CASE("step 0 reads back the density, momentum and stress it was given", "", test::stokes,
                   rc::mrt<>, compressible) {
    rc::stepper flow{rc::grid{5, 3}, TestType{test::odd_fluid}, rc::body_force{1e-3, -2e-3}};
    CHECK(test::worst(flow, [&](int i, int j) { return test::difference(flow.at(i, j), {}); }) < 1e-17);
    flow.initialize(test::rough_state);
    CHECK(test::worst(flow, [&](int i, int j) {
              const rc::initial_state given = test::rough_state(i + 0.5, j + 0.5);
              const rc::node_state read = flow.at(i, j);
              const double weight = std::is_same_v<TestType, compressible> ? given.density : 1;
              return test::difference(
                         read,
                         {.density = given.density, .momentum = given.momentum, .stress = given.stress}) +
                     test::length(weight * read.velocity - given.momentum) +
                     std::abs(read.pressure - (given.density - 1) / 2);
          }) < 1e-15);
}

TEST_CASE("the stress is the viscous one, at odd and even steps") {
    // A long wave along x: jy shears, and jx compresses.
    const double k = 2 * std::numbers::pi / 200;
    const rc::fluid_parameters p = test::odd_fluid;
    rc::stepper flow{rc::grid{200, 1}, test::stokes{p}};
    flow.initialize([&](double x, double) {
        return rc::initial_state{.momentum = {0.01 * std::sin(k * x), 0.02 * std::sin(k * x)}};
    });
    flow.run(15);
    for (int parity = 0; parity < 2; ++parity, flow.run(1)) {
        const rc::vec2 slope = 0.5 * (flow.at(11, 0).momentum - flow.at(9, 0).momentum);
        const rc::stress_tensor stress = flow.at(10, 0).stress;
        CHECK_THAT(stress.xy, test::WithinRel(p.viscosity() * slope.y, 2e-3));
        CHECK_THAT(stress.xx + stress.yy, test::WithinRel(2 * p.bulk_viscosity() * slope.x, 5e-3));
        CHECK_THAT(stress.xx - stress.yy, test::WithinRel(2 * p.viscosity() * slope.x, 5e-3));
    }
}

template <class Fluid>
rc::stepper<Fluid> cavity(bool hold) {
    const rc::first_order_bounce_back wall;
    rc::stepper flow{rc::grid{16, 16}, Fluid{rc::fluid_parameters::with_viscosity(0.02)},
                     rc::left_right(wall, wall), rc::bottom_top(wall, rc::moving(wall, {0.1, 0})),
                     rc::stepper_options{.hold_mass = hold}};
    flow.initialize([](double, double) { return rc::initial_state{1.05}; });
    return flow;
}

TEMPLATE_TEST_CASE("a closed domain keeps its mass at every step", "", rc::mrt<>, rc::mrt<float>,
                   compressible) {
    auto held = cavity<TestType>(true);
    auto leaking = cavity<TestType>(false);
    const double mass = rc::averages_of(held).density;
    held.run(1300, 101, [&] { CHECK_THAT(rc::averages_of(held).density, test::WithinAbs(mass, 1e-13)); });
    leaking.run(1300);
    const double leak = rc::averages_of(leaking).density - mass;
    CHECK(std::abs(leak) > 1e-3);

    // The stored populations are corrected too, so they never drift far.
    const auto& engine = rc::detail::engine_of(held);
    CHECK(std::abs(1 + engine.mass().mean_drho(held.time()).at(0) - mass) < 0.4 * std::abs(leak));
    if (!std::is_same_v<TestType, compressible>) {
        CHECK(test::worst(held, [&](int i, int j) {
                  return test::length(held.at(i, j).velocity - leaking.at(i, j).velocity);
              }) < 1e3 * std::numeric_limits<typename TestType::real>::epsilon());
    }
}

TEST_CASE("with the compressible equilibrium, holding the mass changes no velocity either") {
    auto held = cavity<compressible>(true);
    auto leaking = cavity<compressible>(false);
    held.run(32);
    leaking.run(32);
    CHECK(std::abs(held.at(8, 14).density - leaking.at(8, 14).density) > 1e-6);
    CHECK(test::length(held.at(8, 14).velocity - leaking.at(8, 14).velocity) < 1e-15);
}

TEST_CASE("large grids take at most a tenth more than nine values a node") {
    for (const int nx : {500, 512, 1024, 1025, 4096, 13000}) {
        const rc::detail::domain where{.size = {nx, 1}, .owned = {0, 1}, .held = {0, 1}};
        CHECK(static_cast<double>(rc::detail::storage<double>{where}.row_stride()) < 1.1 * 9 * nx);
        CHECK(static_cast<double>(rc::detail::storage<float>{where}.row_stride()) < 1.1 * 9 * nx);
    }
}

}  // namespace state
