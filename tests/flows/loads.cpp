// Loads at seams and where boundaries meet, against statics.

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace loads {

namespace rc = ricochet;
using test::WithinAbs;
using test::WithinRel;

const rc::classical_bounce_back classical;
const rc::centred_interpolation centred;

rc::surface_load under_drop(const rc::shape& solid, rc::vec2 about) {
    rc::stepper flow{rc::grid{16, 16}, test::stokes{}, rc::left_right(rc::periodic{1e-4}),
                     rc::bottom_top(rc::periodic{-3e-5}), rc::obstacle{solid, centred}};
    rc::solve_steady(flow);
    return rc::load_on_obstacle(flow, 0, about);
}

TEST_CASE("a body takes the whole pressure drop, and the same torque, wherever the seams cut it") {
    const auto wedge = [](rc::vec2 at) {
        return rc::polygon({at + rc::vec2{-4.2, -3.1}, at + rc::vec2{4.6, -0.8}, at + rc::vec2{-1.3, 4.4}});
    };
    const rc::surface_load whole = under_drop(wedge({8, 8}), {8, 8});
    for (const rc::vec2 at : {rc::vec2{8, 8}, {1, 8}, {15, 0}, {-16, 33}}) {
        const rc::surface_load cut = under_drop(wedge(at), at);
        CHECK(test::length(cut.force - 16.0 * rc::vec2{1e-4, -3e-5}) < 1e-12);
        CHECK_THAT(cut.torque, WithinRel(whole.torque, 1e-7));
    }
}

TEST_CASE("a mask that a seam cuts takes the whole pressure drop") {
    rc::mask block{{16, 16}};
    for (const int i : {13, 14, 15, 0, 1}) {
        for (const int j : {15, 0, 1, 2}) {
            block.set_solid(i, j);
        }
    }
    CHECK(test::length(under_drop(block, {}).force - 16.0 * rc::vec2{1e-4, -3e-5}) < 1e-12);
}

TEST_CASE("many circles are the same as one union and as a vector of obstacles") {
    const rc::centred_interpolation wall;
    std::vector<rc::obstacle<rc::centred_interpolation>> each;
    for (int k = 0; k < 48; ++k) {
        const int row = k / 8;
        each.emplace_back(rc::circle({7.0 * (k % 8) + 0.3 * row, 7.0 * row + 0.1 * (k % 8)}, 2.4), wall);
    }
    rc::shape all = each[0].solid;
    for (std::size_t k = 1; k < each.size(); ++k) {
        all = all | each[k].solid;
    }
    const rc::body_force push{1e-5, 3e-6};
    rc::stepper apart{rc::grid{56, 42}, rc::mrt<>{}, push, each};
    rc::stepper joined{rc::grid{56, 42}, rc::mrt<>{}, push, rc::obstacle{all, wall}};
    apart.run(40);
    joined.run(40);
    CHECK(test::difference_of_flows(apart, joined) < 1e-15);
    rc::vec2 left = rc::load_on_obstacle(joined, 0).force;
    CHECK(left.x > 1e-3);
    for (int k = 0; k < 48; ++k) {
        left = left - rc::load_on_obstacle(apart, k).force;
    }
    CHECK(test::length(left) < 1e-14);
}

TEST_CASE("a union wider than the period has each part's momentum and torque where it was given") {
    const rc::vec2 left{1, 4};
    const rc::vec2 right{19, 12};
    const auto spin = [=](double x, double y) {
        const rc::vec2 r = rc::vec2{x, y} - (x < 10 ? left : right);
        return 1e-3 * rc::vec2{-r.y, r.x};
    };
    const auto turning = [&](const rc::shape& solid) {
        return rc::obstacle{solid, rc::moving(centred, spin)};
    };
    const rc::shape first = rc::circle(left, 3.2);
    const rc::shape second = rc::circle(right, 2.6);
    rc::stepper joined{rc::grid{20, 16}, rc::mrt<>{}, turning(first | second)};
    rc::stepper apart{rc::grid{20, 16}, rc::mrt<>{}, turning(first), turning(second)};
    joined.run(200);
    apart.run(200);
    CHECK(test::difference_of_flows(joined, apart) < 1e-15);
    CHECK_THAT(
        rc::load_on_obstacle(joined, 0).torque,
        WithinRel(rc::load_on_obstacle(apart, 0).torque + rc::load_on_obstacle(apart, 1).torque, 1e-10));
}

TEST_CASE("a body on a side has the pressure on what it shows to the fluid, and the side has the rest") {
    const double p = 1e-3;
    const auto check = [&](const rc::shape& body, const auto& rule, double begin, double end) {
        rc::stepper flow{rc::grid{20, 10}, rc::mrt<>{}, rc::left_right(classical, classical),
                         rc::bottom_top(classical, classical), rc::obstacle{body, rule}};
        flow.initialize([&](double, double) { return rc::initial_state{1 + 3 * p}; });
        const rc::vec2 foot{(begin + end) / 2, 0};
        const rc::surface_load load = rc::load_on_obstacle(flow, 0, foot);
        CHECK(test::length(load.force - rc::vec2{0, -p * (end - begin)}) < 1e-9 * p);
        CHECK_THAT(load.torque, WithinAbs(0, 0.3 * p));
        CHECK(test::length(rc::load_on_side(flow, rc::side::bottom).force -
                           rc::vec2{0, -p * (20 - end + begin)}) < 1e-9 * p);
    };
    check(rc::box({6, 0}, {10, 4}), classical, 6, 10);
    check(rc::box({6.3, -1}, {10.4, 4.2}), centred, 6.3, 10.4);
    check(rc::circle({9.2, 0}, 4.1), centred, 5.1, 13.3);
}

TEST_CASE("a side with joined ends has the torque of its pressure and its shear") {
    rc::stepper flow{rc::grid{8, 5}, test::stokes{},
                     rc::bottom_top(classical, rc::moving(classical, {0.04, 0}))};
    flow.initialize([](double, double) { return rc::initial_state{1.003}; });
    rc::solve_steady(flow);
    const double shear = 0.04 / 5 / 12 * 8;
    const double push = 0.001 * 8;
    CHECK_THAT(rc::load_on_side(flow, rc::side::bottom).torque, WithinAbs(-4 * push, 1e-12));
    CHECK_THAT(rc::load_on_side(flow, rc::side::top).torque, WithinAbs(4 * push + 5 * shear, 1e-12));
}

}  // namespace loads
