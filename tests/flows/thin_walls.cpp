// A wall that is drawn holds, however thin it is.

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace thin_walls {

namespace rc = ricochet;
using test::WithinAbs;
using test::WithinRel;

const rc::classical_bounce_back classical;

TEST_CASE("a barrier thinner than a cell stops the flow and takes the pressure") {
    const rc::grid size{20, 8};
    rc::mask diagonal{size};
    for (int j = 0; j < size.ny; ++j) {
        diagonal.set_solid(5 + j, j);
    }
    const auto sliver = [](double x, double y) { return std::abs(x - 9.1 - 0.03 * y) - 0.05; };
    const std::vector<rc::shape> barriers{rc::box({9.55, 0}, {10.45, 8}),
                                          rc::polygon({{6, -1}, {6.2, -1}, {13.3, 9}, {13.1, 9}}),
                                          rc::plate({{7, 0}, {11.3, 3.1}, {8.2, 8}}),
                                          rc::plate({{6, 0}, {14, 8}}),
                                          rc::circle({2, 4}, 9) - rc::circle({2, 4}, 8.9),
                                          rc::signed_distance(sliver),
                                          diagonal};
    const auto check = [&](const auto& rule) {
        for (std::size_t k = 0; k < barriers.size(); ++k) {
            CAPTURE(k);
            rc::stepper flow{size, rc::mrt<>{}, rc::left_right(rc::pressure(1e-4), rc::pressure(0.0)),
                             rc::bottom_top(classical, classical), rc::obstacle{barriers[k], rule}};
            rc::solve_steady(flow);
            CHECK(test::worst(flow, [&](int i, int j) { return test::length(flow.at(i, j).velocity); }) <
                  1e-12);
            CHECK_THAT(rc::load_on_obstacle(flow, 0).force.x, WithinRel(8e-4, 1e-7));
        }
    };
    check(classical);
    check(rc::bouzidi_interpolation{});
    check(rc::centred_interpolation{});
}

TEST_CASE("a plate between two Couette flows has the shear of both, and probes tell its sides apart") {
    for (const double height : {4.0, 4.3, 4.5, 4.9}) {
        CAPTURE(height);
        rc::stepper flow{rc::grid{6, 10}, test::stokes{},
                         rc::bottom_top(rc::moving(classical, {0.01, 0}), rc::moving(classical, {0.03, 0})),
                         rc::obstacle{rc::plate({{0, height}, {6, height}}), rc::centred_interpolation{}}};
        rc::solve_steady(flow);
        const auto exact = [&](double, double y) {
            return rc::vec2{y < height ? 0.01 * (1 - y / height) : 0.03 * (y - height) / (10 - height), 0};
        };
        CHECK(test::velocity_error(flow, exact) < 1e-8);
        CHECK_THAT(rc::load_on_obstacle(flow, 0).force.x,
                   WithinRel(6 * (0.01 / height + 0.03 / (10 - height)) / 12, 1e-8));
        for (const double y : {height - 0.1, height + 0.1}) {
            CHECK_THAT(rc::probe(flow, {2.2, y}).velocity.x, WithinAbs(exact(0, y).x, 1e-9));
        }
    }
}

TEST_CASE("a plate needs two vertices that are finite") {
    CHECK_THAT(test::error_of([] { return rc::plate({{1, 1}}); }), test::mentions("vertices"));
    CHECK_THAT(test::error_of([] { return rc::plate({{1, 1}, {NAN, 2}}); }), test::mentions("vertex"));
}

}  // namespace thin_walls
