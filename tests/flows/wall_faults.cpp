// Where the other walls give a wrong flow they say so, and no_slip gives the right one.

#include <cstdio>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace wall_faults {

namespace rc = ricochet;
using test::mentions;

std::string warnings_of(const auto& flow) {
    std::string all;
    for (const std::string& each : flow.warnings()) {
        all += each + "\n";
    }
    return all;
}

/// The number that stands before the first " % of the flow".
double share_in(const std::string& warning) {
    const std::size_t end = warning.find(" % of the flow");
    REQUIRE(end != std::string::npos);
    return std::stod(warning.substr(warning.rfind(' ', end - 1))) / 100;
}

/// Ten rows of them, 24 cells across, at Re 30.
rc::stepper<rc::mrt<>> pillars(const auto& wall) {
    rc::shape solid = rc::circle({72.3, 0.2}, 12);
    for (int k = 1; k < 10; ++k) {
        solid = solid | rc::circle({72.3 + 36 * k, 0.2 + k % 2 * 18}, 12);
    }
    rc::stepper flow{rc::grid{576, 36}, rc::mrt<>{rc::fluid_parameters::with_viscosity(0.016)},
                     rc::left_right(rc::inlet({0.02, 0}), rc::quiet_outflow()), rc::obstacle{solid, wall}};
    rc::solve_steady(flow);
    return flow;
}

double leak_of(const auto& flow) {
    return 1 + rc::flux_through_side(flow, rc::side::right) / rc::flux_through_side(flow, rc::side::left);
}

TEST_CASE("pillars that leak say how much, and those of no_slip do not leak", "[validation][slow]") {
    const auto leaking = pillars(rc::centred_interpolation{});
    CHECK_THAT(warnings_of(leaking), mentions("centred_interpolation on obstacle 0") && mentions("lose") &&
                                         mentions("take no_slip"));
    CHECK_THAT(share_in(warnings_of(leaking)), test::WithinRel(leak_of(leaking), 0.03));

    const auto tight = pillars(rc::no_slip{});
    const double drag = rc::load_on_obstacle(tight, 0).force.x / (10 * 0.016 * 0.02);
    std::printf("Pillars: no_slip leaks %.1e and has the drag %.2f; centred leaks %.4f\n", leak_of(tight),
                drag, leak_of(leaking));
    CHECK(std::abs(leak_of(tight)) < 1e-8);
    CHECK_THAT(drag, test::WithinRel(269.9, 2e-3));  // of other walls on a mesh four times as fine
    // The wake of the last row would shed, but nothing is amiss with the walls.
    CHECK_THAT(warnings_of(tight), !mentions("obstacle") && !mentions("links"));
}

TEST_CASE("the cubic wall warns on a plate, and not on a circle") {
    const auto on = [](const rc::shape& solid) {
        return warnings_of(
            rc::stepper{rc::grid{37, 28}, rc::mrt<>{}, rc::obstacle{solid, rc::cubic_interpolation{}}});
    };
    CHECK_THAT(on(rc::plate({{5.6825, 6.3648}, {12.8383, -0.8661}})),
               mentions("cubic_interpolation on obstacle 0 lies on a plate") && mentions("take no_slip"));
    CHECK(on(rc::circle({18, 14.1}, 7.41)).empty());
}

/// Half the change in one step over the size of the flow, between cylinders of which one has begun to turn.
double flicker_of(const auto& wall, std::string& warnings) {
    const rc::vec2 centre{23.7, 24.1};
    const auto spin = [=](double x, double y) { return 1e-4 * rc::vec2{centre.y - y, x - centre.x}; };
    rc::stepper flow{rc::grid{48, 48}, rc::mrt<>{},
                     rc::obstacle{rc::circle(centre, 8.2), rc::moving(wall, spin)},
                     rc::obstacle{rc::box({0, 0}, {48, 48}) - rc::circle(centre, 21.3), wall}};
    flow.run(10000);
    warnings = warnings_of(flow);
    const std::vector<rc::vec2> before = rc::velocities_of(flow);
    flow.run(1);
    return test::velocity_error(
               flow,
               [&](double x, double y) { return before[static_cast<int>(x) + 48 * static_cast<int>(y)]; }) /
           2;
}

TEST_CASE("a wall that leaves a flicker says how much, and no_slip leaves none") {
    std::string warnings;
    const double flicker = flicker_of(rc::centred_interpolation{}, warnings);
    CHECK_THAT(warnings, mentions("centred_interpolation on obstacle 0 leaves a flicker"));
    CHECK_THAT(share_in(warnings), test::WithinRel(flicker, 0.02));
    CHECK(flicker_of(rc::no_slip{}, warnings) < 1e-7);
    CHECK(warnings.empty());
}

}  // namespace wall_faults
