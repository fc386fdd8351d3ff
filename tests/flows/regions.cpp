// Each closed region of fluid keeps its mass, and that hides no inflow.

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace regions {

namespace rc = ricochet;
using test::WithinAbs;

const rc::classical_bounce_back classical;
const rc::centred_interpolation centred;

double mean_density(const auto& flow, const rc::shape& where) {
    double sum = 0;
    int nodes = 0;
    test::worst(flow, [&](int i, int j) {
        if (where.contains(rc::position_of(i, j))) {
            sum += flow.at(i, j).density;
            ++nodes;
        }
        return 0.0;
    });
    return sum / nodes;
}

TEST_CASE("a sealed chamber keeps its own mass, with or without a pressure side outside") {
    const auto spin = [](double x, double y) { return 0.005 * rc::vec2{11.6 - y, x - 11.2}; };
    const rc::shape chamber = rc::circle({12, 12}, 9.5);
    const auto check = [&](double outside, const auto&... sides) {
        rc::stepper flow{rc::grid{24, 24}, rc::mrt<>{}, sides...,
                         rc::obstacle{rc::circle({12, 12}, 11) - chamber, centred},
                         rc::obstacle{rc::circle({11.2, 11.6}, 4.5), rc::moving(centred, spin)}};
        flow.initialize([&](double x, double y) {
            return rc::initial_state{chamber.contains({x, y}) ? 1.02 : 0.99};
        });
        flow.run(301);
        CHECK_THAT(mean_density(flow, chamber), WithinAbs(1.02, 1e-13));
        rc::solve_steady(flow);
        CHECK_THAT(mean_density(flow, chamber), WithinAbs(1.02, 1e-13));
        CHECK_THAT(flow.at(0, 0).density, WithinAbs(outside, 1e-9));
    };
    check(0.99);
    check(1.003, rc::left_right(rc::pressure(1e-3), classical));
}

TEST_CASE("a pulse into a closed box is refused, however the steps are split and whatever else moves") {
    const auto pulse = [](double, double, double t) { return rc::vec2{t > 10 && t < 110 ? 1e-3 : 0, 0}; };
    const auto box = [&](bool hold_mass) {
        return rc::stepper{rc::grid{16, 16}, rc::mrt<>{}, rc::left_right(rc::inlet(pulse), classical),
                           rc::bottom_top(classical, rc::moving(classical, {0.1, 0})),
                           rc::stepper_options{.hold_mass = hold_mass}};
    };
    for (const int steps : {1, 50, 200}) {
        auto flow = box(true);
        CHECK_THAT(test::error_of([&] { flow.run(200, steps, [] {}); }), test::mentions("hold_mass"));
        CHECK(flow.time() == 10);
    }
    auto piston = box(false);
    piston.run(200);
    CHECK_THAT(rc::averages_of(piston).density, WithinAbs(1 + 100 * 1e-3 / 16, 1e-13));
}

TEST_CASE("an inlet into a region that a wall parts from the outlet is refused") {
    const auto with = [](const rc::shape& barrier) {
        return test::error_of([&] {
            rc::stepper{rc::grid{16, 8}, rc::mrt<>{}, rc::left_right(rc::inlet({0.01, 0}), rc::outflow()),
                        rc::bottom_top(classical, classical), rc::obstacle{barrier, classical}}
                .run(1);
        });
    };
    CHECK_THAT(with(rc::box({6, 0}, {8, 8})), test::mentions("hold_mass"));
    CHECK_THAT(with(rc::plate({{5, 0}, {9.3, 8}})), test::mentions("hold_mass"));
    CHECK(with(rc::plate({{5, 0}, {9.3, 6}})) == "nothing was thrown");
}

TEST_CASE("a source in a closed region is refused beside a sink in another") {
    const auto radial = [](rc::vec2 centre, double rate) {
        return rc::obstacle{rc::circle(centre, 3), rc::moving(centred, [=](double x, double y) {
                                return rate * (rc::vec2{x, y} - centre);
                            })};
    };
    CHECK_THAT(test::error_of([&] {
                   rc::stepper{rc::grid{24, 12},
                               rc::mrt<>{},
                               rc::left_right(classical, classical),
                               rc::obstacle{rc::plate({{12, 0}, {12, 12}}), classical},
                               radial({6, 6}, 1e-3),
                               radial({18, 6}, -1e-3)}
                       .run(1);
               }),
               test::mentions("hold_mass"));
}

}  // namespace regions
