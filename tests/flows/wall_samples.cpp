#include <cstdio>

#include "support/catch.hpp"
#include "support/stokes_flows.hpp"

namespace wall_samples {

namespace rc = ricochet;

/// Whether each sample lies ahead of the one before, and next to it.
bool follow_the_wall(const std::vector<rc::wall_sample>& samples) {
    bool in_order = !samples.empty();
    for (std::size_t n = 1; n < samples.size(); ++n) {
        const rc::vec2 step = samples[n].position - samples[n - 1].position;
        in_order = in_order && dot(step, rc::vec2{samples[n].normal.y, -samples[n].normal.x}) > -1e-9 &&
                   test::length(step) < 1.5;
    }
    return in_order;
}

TEST_CASE("samples along the sides of a channel are exact") {
    const rc::conservative_bounce_back wall;
    rc::stepper flow{rc::grid{8, 12}, test::stokes{}, rc::left_right(wall, wall),
                     rc::bottom_top(rc::pressure(1.2e-4), rc::pressure(0))};
    rc::solve_steady(flow);
    for (const double way : {1.0, -1.0}) {
        const auto samples = rc::samples_on_side(flow, way > 0 ? rc::side::left : rc::side::right);
        CHECK((samples.size() == 12 && follow_the_wall(samples)));
        for (const rc::wall_sample& each : samples) {
            CHECK((each.normal == rc::vec2{way, 0} && each.position.x == 4 - 4 * way));
            CHECK(std::abs(each.pressure - 1e-5 * (12 - each.position.y)) < 1e-13);
            CHECK(std::abs(each.shear_stress + way * 4e-5) < 1e-13);
        }
    }
}

TEST_CASE("samples of a tilted channel are exact, with its pressure drop") {
    const test::tilted_channel channel{.size = {23, 17}, .sliding = 0};
    const auto flow = channel.steady(test::stokes{}, rc::parabolic_interpolation{}, false);
    const auto samples = rc::samples_on_obstacle(flow, 0);
    REQUIRE(samples.size() == 80);
    const double gradient = test::tilted_channel::gradient;
    const auto level = [&](const rc::wall_sample& each) {
        return each.pressure + gradient * dot(channel.along(), each.position);
    };
    for (const rc::wall_sample& each : samples) {
        const rc::vec2 tangent{each.normal.y, -each.normal.x};
        CHECK(test::length(each.shear_stress * tangent - gradient * channel.width() / 2 * channel.along()) <
              1e-10);
        CHECK(std::abs(level(each) - level(samples[0])) < 1e-12);
    }
}

TEST_CASE("a body across a seam has the samples of one in the middle") {
    const auto samples_at = [](double x) {
        rc::stepper flow{rc::grid{24, 20}, test::stokes{}, rc::left_right(rc::periodic{1e-4}),
                         rc::obstacle{rc::circle({x, 9.7}, 5.2), rc::cubic_interpolation{}}};
        rc::solve_steady(flow);
        return rc::samples_on_obstacle(flow, 0);
    };
    const auto middle = samples_at(11.3);
    const auto across = samples_at(23.3);
    REQUIRE((middle.size() == across.size() && follow_the_wall(middle) && follow_the_wall(across)));
    const auto same = [&](const rc::wall_sample& each) {
        return test::length(each.position - middle[0].position - rc::vec2{12, 0}) < 1e-9;
    };
    const auto first =
        static_cast<std::size_t>(std::find_if(across.begin(), across.end(), same) - across.begin());
    REQUIRE(first < across.size());
    for (std::size_t n = 0; n < middle.size(); ++n) {
        const rc::wall_sample& moved = across[(first + n) % across.size()];
        CHECK(std::abs(moved.shear_stress - middle[n].shear_stress) < 1e-10);
        CHECK(std::abs((moved.pressure - across[first].pressure) -
                       (middle[n].pressure - middle[0].pressure)) < 1e-11);
    }
}

TEST_CASE("each face of a plate has the samples of its own fluid") {
    const rc::parabolic_interpolation wall;
    rc::stepper flow{rc::grid{6, 14}, test::stokes{}, rc::bottom_top(wall, wall), rc::body_force{1e-5, 0},
                     rc::obstacle{rc::plate({{-1, 5.2}, {7, 5.2}}), wall}};
    rc::solve_steady(flow);
    const auto samples = rc::samples_on_obstacle(flow, 0);
    CHECK(samples.size() == 12);
    for (const rc::wall_sample& each : samples) {
        CHECK(std::abs(each.shear_stress - (each.normal.y > 0 ? 4.4e-5 : -2.6e-5)) < 1e-12);
    }
    CHECK_THAT(test::error_of([&] { return rc::samples_on_obstacle(flow, 1); }),
               test::mentions("no obstacle number 1"));
    CHECK_THAT(test::error_of([&] { return rc::samples_on_side(flow, rc::side::left); }),
               test::mentions("periodic"));
}

/// The worst error of the shear stress on the inner cylinder, of radius 24, at Re 10.
double taylor_couette_error(const char* name, const auto& wall) {
    const rc::vec2 centre{51.13, 50.79};
    const double omega = 10.0 / 12 / (24 * 24);
    const auto turning = [=](double x, double y) { return omega * rc::vec2{centre.y - y, x - centre.x}; };
    rc::stepper flow{rc::grid{102, 102}, rc::mrt<>{},
                     rc::obstacle{rc::circle(centre, 24), rc::moving(wall, turning)},
                     rc::obstacle{rc::box({0, 0}, {102, 102}) - rc::circle(centre, 48), wall}};
    rc::solve_steady(flow, {.tolerance = 1e-9});
    const auto samples = rc::samples_on_obstacle(flow, 0);
    CHECK((follow_the_wall(samples) && follow_the_wall(rc::samples_on_obstacle(flow, 1))));
    double worst = 0;
    for (const rc::wall_sample& each : samples) {
        CHECK(test::length(each.position - centre - 24.0 * each.normal) < 1e-6);
        worst = std::max(worst, std::abs(each.shear_stress / (8.0 / 3 / 12 * omega) - 1));
    }
    std::printf("Taylor-Couette shear stress, %-16s %.2f %%\n", name, 100 * worst);
    return worst;
}

TEST_CASE("the shear stress on a turning cylinder is within 0.5 %", "[validation][slow]") {
    CHECK(taylor_couette_error("no_slip", rc::no_slip{}) < 0.005);
    CHECK(taylor_couette_error("parabolic", rc::parabolic_interpolation{}) < 0.005);
    CHECK(taylor_couette_error("cubic", rc::cubic_interpolation{}) < 0.005);
    CHECK(taylor_couette_error("multireflection", rc::multireflection{}) < 0.005);
    CHECK(taylor_couette_error("centred", rc::centred_interpolation{}) < 0.04);
}

}  // namespace wall_samples
