// Bad input and bad runs explain themselves.

#include <limits>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace failures {

namespace rc = ricochet;
using test::error_of;
using test::mentions;

constexpr double nan = std::numeric_limits<double>::quiet_NaN();
const rc::first_order_bounce_back wall;

std::string error_building(rc::grid size, const auto&... parts) {
    return error_of([&] { return rc::stepper{size, rc::mrt<>{}, parts...}; });
}

TEST_CASE("impossible grids are refused at once") {
    CHECK_THAT(error_building({0, 4}), mentions("nx = 0 is outside its valid range [1, "));
    CHECK_THAT(error_building({4, -1}), mentions("ny = -1"));
    CHECK_THAT(error_building({std::numeric_limits<int>::max(), 1}), mentions("nx = 2147483647"));
    CHECK_THAT(error_building({1 << 30, 1 << 30}), mentions("MiB of memory"));
    CHECK_THAT(error_building({1000000, 1000000}), mentions("a grid of 1000000 x 1000000 nodes needs"));
    CHECK_THAT(error_of([] {
                   return rc::mask{{1 << 30, 1 << 30}};
               }),
               mentions("a mask of 1073741824 x") && mentions("MiB of memory"));
    CHECK_THAT(error_building({4, 1}, rc::bottom_top(wall, wall)),
               mentions("too small for the rule on the bottom side"));
    CHECK_THAT(error_building({4, 4}, rc::obstacle{rc::mask{{4, 5}}, rc::classical_bounce_back{}}),
               mentions("4 x 5 nodes but the grid has 4 x 4"));
    CHECK_THAT(error_building({4, 4}, rc::stepper_options{.threads = -1}), mentions("threads = -1"));
}

TEST_CASE("contradictory sides are refused") {
    const auto box = rc::bottom_top(wall, wall);
    CHECK_THAT(error_building({8, 8}, box, rc::bottom_top(rc::periodic{})), mentions("bottom_top twice"));
    CHECK_THAT(error_building({8, 8}, box, rc::left_right(rc::inlet({0.01, 0}), wall)), mentions("net flux"));

    const auto piston = rc::left_right(rc::inlet([](double, double, double t) {
                                           return rc::vec2{1e-3 * t, 0};
                                       }),
                                       wall);
    rc::stepper held{rc::grid{8, 8}, rc::mrt<>{}, piston};
    CHECK_THAT(error_of([&] { held.run(3); }), mentions("hold_mass = false"));
    rc::stepper filling{rc::grid{8, 8}, rc::mrt<>{}, rc::left_right(rc::inlet({0.01, 0}), rc::inlet({0, 0})),
                        rc::stepper_options{.hold_mass = false}};
    filling.run(8);
    CHECK_THAT(rc::averages_of(filling).density, test::WithinAbs(1.01, 1e-14));
}

TEST_CASE("data that are not finite are named with their place") {
    CHECK_THAT(error_building({4, 4}, rc::bottom_top(wall, rc::moving(wall, {nan, 0}))),
               mentions("momentum of the top side is not finite"));
    CHECK_THAT(error_building({4, 4}, rc::left_right(rc::pressure(nan), wall)),
               mentions("pressure on the left side"));
    CHECK_THAT(error_building({4, 4}, rc::left_right(rc::periodic{nan})), mentions("pressure_drop"));
    CHECK_THAT(error_building({4, 4}, rc::body_force{[](double x, double) {
                                  return rc::vec2{1 / (x - 2.5), 0};
                              }}),
               mentions("body force is not finite at x = 2.5"));
    CHECK_THAT(error_building({4, 4}, rc::bottom_top(wall, rc::generalized_bounce_back{.k5 = nan})),
               mentions("k5 = nan"));

    rc::stepper flow{rc::grid{4, 4}, rc::mrt<>{},
                     rc::bottom_top(wall, rc::moving(wall, [](double, double, double t) {
                                        return rc::vec2{1e-3 / (t - 5), 0};
                                    }))};
    CHECK_THAT(error_of([&] { flow.run(9); }), mentions("t = 5"));
    CHECK_THAT(error_of([&] { flow.initialize([](double, double) { return rc::initial_state{nan}; }); }),
               mentions("initial state"));
}

TEST_CASE("an initial density must be positive, except in the linear scheme") {
    rc::stepper flow{rc::grid{2, 2}, rc::mrt<double, rc::incompressible>{}};
    rc::stepper scale_free{rc::grid{2, 2}, test::stokes{}};
    for (const double density : {0.0, -1.0}) {
        const auto start = [=](double, double) { return rc::initial_state{density}; };
        CHECK_THAT(error_of([&] { flow.initialize(start); }), mentions("density not positive, at x = 0.5"));
        scale_free.initialize(start);
        CHECK_THAT(scale_free.at(0, 0).density, test::WithinAbs(density, 1e-14));
    }
}

struct reads_too_far {
    static constexpr int reach = 1;
    rc::offset where;
    auto incoming(const rc::link_view auto& link) const { return link.node(where).drho; }
};

TEST_CASE("a rule that reads what it may not is refused") {
    CHECK_THAT(error_building({6, 6}, rc::bottom_top(reads_too_far{{0, 2}}, wall)),
               mentions("beyond its reach of 1"));
    CHECK_THAT(error_building({6, 6}, rc::bottom_top(reads_too_far{{0, -1}}, wall)),
               mentions("behind the side"));
    CHECK_THAT(error_building({6, 6}, rc::obstacle{rc::circle({3, 3}, 1), reads_too_far{{0, 1}}}),
               mentions("not along its link"));
}

/// Reads amiss only once there is flow, as a limiter might.
struct branching_rule {
    static constexpr int reach = 1;
    rc::offset where;
    auto incoming(const rc::link_view auto& link) const {
        return link.outgoing() == 0 ? link.outgoing() : link.node(where).drho;
    }
};

TEST_CASE("a rule that reads amiss only in some states is refused then") {
    const auto error = [](const auto& part) {
        return error_of<std::logic_error>([&] {
            rc::stepper flow{rc::grid{8, 8}, rc::mrt<>{}, part};
            flow.initialize(test::rough_state);
            flow.run(3);
        });
    };
    CHECK_THAT(error(rc::bottom_top(branching_rule{{0, -1}}, wall)), mentions("behind the side"));
    CHECK_THAT(error(rc::left_right(wall, branching_rule{{400, 0}})), mentions("reach"));
    CHECK_THAT(error(rc::obstacle{rc::circle({4, 4}, 2), branching_rule{{0, 1}}}), mentions("link"));
}

TEST_CASE("a callable whose time has a default depends on time") {
    rc::stepper flow{rc::grid{2, 2}, test::stokes{}, rc::body_force{[](double, double, double t = 0) {
                         return rc::vec2{1e-4 * t, 0};
                     }}};
    flow.run(10);
    CHECK_THAT(flow.at(0, 0).momentum.x, test::WithinRel(1e-4 * 10 * 10 / 2, 1e-12));
}

TEST_CASE("initialize may read the flow that it replaces, and leaves it if it fails") {
    rc::stepper flow{rc::grid{6, 6}, rc::mrt<>{}, rc::bottom_top(wall, wall), rc::body_force{1e-5, 0}};
    for (const int steps : {0, 7}) {
        flow.run(steps);
        const rc::vec2 before = flow.at(4, 1).momentum;
        const auto spoilt = [](double, double y) { return rc::initial_state{y < 4 ? 1.1 : nan}; };
        CHECK_THAT(error_of([&] { flow.initialize(spoilt); }), mentions("initial state"));
        CHECK((flow.time() == steps && flow.at(4, 1).momentum == before));

        flow.initialize([&](double x, double y) {
            const rc::node_state opposite = flow.at(static_cast<int>(6 - x), static_cast<int>(6 - y));
            return rc::initial_state{.momentum = opposite.momentum + rc::vec2{1e-4 * y, 0}};
        });
        CHECK(test::length(flow.at(1, 4).momentum - before - rc::vec2{4.5e-4, 0}) < 1e-17);
    }
}

TEST_CASE("nodes and steps out of range are refused") {
    rc::stepper flow{rc::grid{4, 3}, rc::mrt<>{}};
    CHECK_THAT(error_of([&] { return flow.at(0, 3); }), mentions("j = 3 is outside its valid range [0, 2]"));
    CHECK_THAT(error_of([&] { flow.run(-1); }), mentions("steps = -1"));
    CHECK_THAT(error_of([&] { flow.run(5, 0, [] {}); }), mentions("every = 0"));
}

TEST_CASE("divergence is reported with its step, place and likely cause", "[threads]") {
    for (const int threads : {1, test::most_threads}) {
        rc::stepper flow{rc::grid{150, 120}, rc::mrt<>{rc::fluid_parameters::bgk(1e-3)},
                         rc::stepper_options{.threads = threads}};
        flow.initialize([](double x, double y) {
            return rc::initial_state{.momentum = {std::hypot(x - 100, y - 30) < 2 ? 5.0 : 0.0, 0}};
        });
        try {
            flow.run(100000);
            FAIL("the run returned");
        } catch (const rc::divergence_error& error) {
            CHECK(error.step() == 16);
            CHECK(flow.time() <= 64);
            CHECK(test::length(error.position() - rc::vec2{100, 30}) < 25);
            CHECK_THAT(error.what(), mentions("step 16") && mentions("too fast for the viscosity"));
        }
    }
}

TEST_CASE("an unstable wall is named as the cause") {
    const rc::generalized_bounce_back unstable{.a2 = -1, .a5 = -1};
    rc::stepper flow{rc::grid{16, 60}, test::stokes{{.sigma7 = 0.03}},
                     rc::bottom_top(rc::classical_bounce_back{}, unstable)};
    flow.initialize(test::rough_state);
    CHECK_THAT(error_of<rc::divergence_error>([&] { flow.run(10000); }),
               mentions("the rule on the top side is unstable"));
}

struct own_error {
    double y;
};

TEST_CASE("an exception from a callable on a worker thread reaches the caller", "[threads]") {
    for (const int depth : {0, 3}) {
        const auto lid = [](double, double y, double t) { return t < 7 ? rc::vec2{} : throw own_error{y}; };
        rc::stepper flow{rc::grid{16, 32}, rc::mrt<>{}, rc::bottom_top(wall, rc::moving(wall, lid)),
                         rc::stepper_options{.threads = test::most_threads},
                         rc::detail::blocking{depth, 8, 0}};
        CHECK_THROWS_AS(flow.run(20), own_error);
        CHECK_THAT(error_of<std::logic_error>([&] { return flow.at(0, 0); }), mentions("between two steps"));
        flow.initialize(test::rough_state);
        flow.run(3);
        CHECK(flow.time() == 3);
    }
}

TEST_CASE("a callback watches a run and can stop it") {
    rc::stepper flow{rc::grid{4, 4}, rc::mrt<>{}};
    std::vector<std::int64_t> seen;
    flow.run(3);
    CHECK(flow.run(20, 10, [&] { seen.push_back(flow.time()); }));
    CHECK(seen == std::vector<std::int64_t>{10, 20});
    CHECK_FALSE(flow.run(100, 7, [&] { return flow.time() < 30; }));
    CHECK(flow.time() == 35);
}

TEST_CASE("a run leaves the caller's floating-point mode as it was") {
    rc::stepper flow{rc::grid{4, 4}, rc::mrt<>{}};
    flow.run(2);
    const volatile double least = std::numeric_limits<double>::min();
    CHECK(least / 4 * 4 == least);
}

}  // namespace failures
