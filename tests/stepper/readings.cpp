// What is read between steps is of the flow as it is.

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace readings {

namespace rc = ricochet;

const rc::classical_bounce_back classical;

TEMPLATE_TEST_CASE("all velocities at once are those of each node", "", rc::mrt<>,
                   (rc::mrt<float, rc::compressible>)) {
    const rc::first_order_bounce_back leaky;
    rc::stepper flow{rc::grid{21, 9}, TestType{}, rc::bottom_top(leaky, leaky),
                     rc::obstacle{rc::circle({5, 4}, 2), classical}, rc::body_force{[](double x, double y) {
                         return rc::vec2{1e-3 * std::sin(y), 1e-3 * std::cos(x)};
                     }}};
    flow.initialize(test::rough_state);
    for (const int steps : {0, 1, 6}) {
        flow.run(steps);
        const std::vector<rc::vec2> all = rc::velocities_of(flow);
        REQUIRE(all.size() == 21 * 9);
        CHECK(test::worst(flow, [&](int i, int j) {
                  return test::length(all[j * 21 + i] - flow.at(i, j).velocity);
              }) < 1e-16);
        CHECK(all[4 * 21 + 5] == rc::vec2{});
    }
}

TEST_CASE("the mass reads as held after any step, also where bounce back pushes some in") {
    const auto drift = [](const auto& lid, const auto& body) {
        rc::stepper flow{rc::grid{20, 20}, rc::mrt<>{}, rc::left_right(classical, classical),
                         rc::bottom_top(classical, lid), rc::obstacle{rc::circle({9.3, 8.1}, 4.4), body}};
        flow.run(7);
        return std::abs(rc::averages_of(flow).density - 1);
    };
    const auto still = rc::moving(classical, {0, 0});
    CHECK(drift(rc::moving(classical, {0.1, 0}), still) < 1e-15);
    CHECK(drift(rc::moving(classical,
                           [](double x, double) {
                               return rc::vec2{0, 0.01 * (x - 10.001)};
                           }),
                still) < 1e-15);
    const auto sliding = [](double x, double y) { return 1e-4 * x * x * rc::vec2{8.1 - y, x - 9.3}; };
    CHECK(drift(still, rc::moving(classical, sliding)) < 1e-15);
}

TEST_CASE("after a callable has thrown, a load is refused and is not an old step's") {
    const auto lid = [](double, double, double t) {
        return t < 50 ? rc::vec2{0.05, 0} : throw std::range_error("lid");
    };
    rc::stepper flow{rc::grid{8, 8}, rc::mrt<>{}, rc::bottom_top(classical, rc::moving(classical, lid))};
    flow.run(10);
    CHECK(rc::load_on_side(flow, rc::side::top).force.x < 0);
    CHECK_THROWS_AS(flow.run(100), std::range_error);
    const auto refused = test::mentions("between two steps");
    CHECK_THAT(test::error_of<std::logic_error>([&] { rc::load_on_side(flow, rc::side::top); }), refused);
    CHECK_THAT(test::error_of<std::logic_error>([&] { rc::velocities_of(flow); }), refused);
}

}  // namespace readings
