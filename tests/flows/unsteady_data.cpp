// Each rule reads data that change in time at the moment that keeps it second-order.

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace unsteady_data {

namespace rc = ricochet;

TEST_CASE("a fluid that accelerates with its walls stays uniform") {
    // The force and the walls both give j = g t, so a wall that reads J half a step off drags by g / 2.
    constexpr double g = 1e-4;
    const auto lag = [](const auto& rule, double low, double high) {
        const auto wall = rc::moving(rule, [](double, double, double t) { return rc::vec2{g * t, 0}; });
        rc::stepper flow{rc::grid{2, 9}, test::stokes{},
                         rc::obstacle{rc::box({-1, 0}, {3, low}) | rc::box({-1, high}, {3, 9}), wall},
                         rc::body_force{g, 0}};
        flow.run(400);
        return test::worst(flow, [&](int i, int j) { return flow.at(i, j).momentum.x - 400 * g; }) / g;
    };
    CHECK(lag(rc::classical_bounce_back{}, 1, 8) < 1e-10);
    CHECK(lag(rc::bouzidi_interpolation{}, 1, 8) < 1e-10);
    CHECK(lag(rc::centred_interpolation{}, 1, 8) < 1e-10);
}

TEST_CASE("a pressure side reads its pressure in the middle of the step, and an outflow at its start") {
    // From rest, the three links bring 2 (1/9 + 2/36) of the side's density, which is 3 p.
    const auto density_after_a_step = [](const auto& rule) {
        const auto rising = rc::pressure([](double, double, double t) { return 1e-3 * (1 + t); }, rule);
        rc::stepper flow{rc::grid{4, 4}, test::stokes{}, rc::left_right(rising, rc::free_slip{})};
        flow.run(1);
        return flow.at(0, 1).density;
    };
    CHECK_THAT(density_after_a_step(rc::anti_bounce_back{}), test::WithinAbs(1.0015, 1e-15));
    CHECK_THAT(density_after_a_step(rc::corrected_anti_bounce_back{}), test::WithinAbs(1.0015, 1e-15));
    CHECK_THAT(density_after_a_step(rc::extrapolation{}), test::WithinAbs(1.001, 1e-15));
}

/// Takes the mean of J at both ends of the step, which for a linear J is classical bounce back.
struct trapezoidal_wall {
    auto incoming(const rc::link_view auto& link) const {
        const auto push = dot(link.e(), link.wall_momentum(0) + link.wall_momentum(1)) / 2;
        return link.outgoing() + push * (link.direction() == 2 ? 4 : 1) / 6;
    }
};

TEST_CASE("a rule may read its data at several times") {
    const auto driven = [](const auto& rule) {
        const auto wall = rc::moving(rule, [](double x, double, double t) {
            return rc::vec2{1e-3 * t * std::sin(x), 0};
        });
        rc::stepper flow{rc::grid{20, 4}, test::stokes{}, rc::bottom_top(wall, rule)};
        flow.run(9);
        return flow;
    };
    CHECK(test::difference_of_flows(driven(trapezoidal_wall{}), driven(rc::classical_bounce_back{})) < 1e-15);
}

}  // namespace unsteady_data
