#include "support/catch.hpp"
#include "support/flows.hpp"

namespace steady {

namespace rc = ricochet;
using test::mentions;

const rc::first_order_bounce_back wall;

template <class Fluid>
rc::stepper<Fluid> cavity(int threads = 1) {
    return {{32, 32},
            Fluid{rc::fluid_parameters::with_viscosity(0.032)},
            rc::left_right(wall, wall),
            rc::bottom_top(wall, rc::moving(wall, {0.1, 0})),
            rc::stepper_options{.threads = threads}};
}

TEMPLATE_TEST_CASE("the accelerated steady state is the one that plain steps reach, sooner", "[slow]",
                   rc::mrt<>, (rc::mrt<double, rc::compressible>)) {
    auto fast = cavity<TestType>();
    auto slow = cavity<TestType>();
    const rc::steady_result accelerated = rc::solve_steady(fast, {.tolerance = 1e-11});
    const rc::steady_result plain = rc::solve_steady(slow, {.tolerance = 1e-11, .accelerate = false});
    CHECK(accelerated.residual <= 1e-11);
    CHECK(fast.time() == accelerated.steps);
    CHECK(3 * accelerated.steps < plain.steps);
    // Plain steps keep a small mode that flips at every step, so take the mean of two.
    const rc::vec2 before = slow.at(9, 22).momentum;
    slow.run(1);
    CHECK(test::length(0.5 * (before + slow.at(9, 22).momentum) - fast.at(9, 22).momentum) <
          (std::is_same_v<TestType, rc::mrt<>> ? 1e-8 : 1e-5));
    CHECK_THAT(rc::averages_of(fast).density, test::WithinAbs(1, 1e-13));
}

TEST_CASE("float reaches its default tolerance, close to double", "[slow]") {
    auto single = cavity<rc::mrt<float>>();
    auto twice = cavity<rc::mrt<>>();
    rc::solve_steady(single);
    rc::solve_steady(twice);
    CHECK(test::difference_of_flows(single, twice) < 2e-5);
}

TEST_CASE("in float a wide channel comes out right or is refused", "[slow]") {
    const auto centre_over_exact = [](int height, double nu) {
        const double force = 0.02 * nu / height / height;
        rc::stepper flow{rc::grid{8, height}, rc::mrt<float>{rc::fluid_parameters::with_viscosity(nu)},
                         rc::body_force{force, 0}, rc::bottom_top(wall, wall)};
        rc::solve_steady(flow);
        return flow.at(0, height / 2).velocity.x / (force / (8 * nu) * (height * height - 1));
    };
    CHECK_THAT(centre_over_exact(200, 0.02), test::WithinAbs(1, 0.005));
    for (const auto& [height, nu] : {std::pair{100, 0.005}, {400, 0.1}, {400, 0.02}, {300, 0.002}}) {
        CAPTURE(height, nu);
        try {
            const double ratio = centre_over_exact(height, nu);
            CHECK_THAT(ratio, test::WithinAbs(1, 0.01));
        } catch (const rc::convergence_error& refusal) {
            CHECK_THAT(refusal.what(), mentions("rounding"));
        }
    }
}

TEST_CASE("the steady solver gives the same bits on any number of threads", "[threads]") {
    auto one = cavity<rc::mrt<>>(1);
    auto two = cavity<rc::mrt<>>(test::most_threads);
    rc::solve_steady(one, {.tolerance = 1e-5, .history = 3});
    rc::solve_steady(two, {.tolerance = 1e-5, .history = 3});
    CHECK(test::same_bits(one, two));
}

TEST_CASE("a flow that dies away, or never moves, is steady") {
    rc::stepper flow{rc::grid{8, 8}, rc::mrt<>{}, rc::bottom_top(wall, wall)};
    CHECK(rc::solve_steady(flow).residual == 0);
    flow.initialize([](double, double) { return rc::initial_state{.momentum = {0.01, 0}}; });
    rc::solve_steady(flow);
    CHECK(std::abs(flow.at(4, 4).momentum.x) < 1e-12);
}

TEST_CASE("a solve that does not converge says so") {
    const auto error = [](auto flow, const rc::steady_options& options) {
        return test::error_of<rc::convergence_error>([&] { rc::solve_steady(flow, options); });
    };
    const rc::grid size{8, 8};
    CHECK_THAT(error(cavity<rc::mrt<>>(), {.max_steps = 100}),
               mentions("after 100 steps") && mentions("max_steps"));
    CHECK_THAT(error(rc::stepper{size, test::stokes{}, rc::body_force{1e-6, 0}}, {}),
               mentions("nothing holds it back"));
    CHECK_THAT(error(rc::stepper{size, rc::mrt<float>{}, rc::body_force{1e-6, 0}}, {}),
               mentions("nothing holds it back"));
    CHECK_THAT(error(rc::stepper{size, test::stokes{}, rc::body_force{1e-6, 0},
                                 rc::bottom_top(rc::free_slip{}, rc::free_slip{})},
                     {}),
               mentions("no steady state"));
    CHECK_THAT(error(rc::stepper{size, test::stokes{}, rc::body_force{[](double, double, double t) {
                                     return rc::vec2{1e-6 * std::sin(t), 0};
                                 }}},
                     {}),
               mentions("callable of (x, y, t)"));
}

TEST_CASE("a solve that diverges says so") {
    rc::stepper flow{rc::grid{16, 16}, rc::mrt<>{rc::fluid_parameters::bgk(1e-4)}, rc::left_right(wall, wall),
                     rc::bottom_top(wall, rc::moving(wall, {0.3, 0}))};
    CHECK_THROWS_AS(rc::solve_steady(flow), rc::divergence_error);
}

}  // namespace steady
