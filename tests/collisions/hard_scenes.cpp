// no_slip with every collision. RICOCHET_SCENES sets the number of random scenes.

#include "support/hard_scenes.hpp"

#include <cstdlib>
#include <iostream>

#include "support/catch.hpp"

namespace hard_scenes {

namespace rc = ricochet;

TEST_CASE("no_slip holds wherever classical bounce back does", "[slow]") {
    const char* const wanted = std::getenv("RICOCHET_SCENES");  // NOLINT(concurrency-mt-unsafe)
    const int scenes = wanted != nullptr ? std::stoi(wanted) : 48;
    int held = 0;
    for (int seed = 0; seed < scenes; ++seed) {
        test::with_hard_scene(seed, [&](const test::hard_scene& scene, const auto& fluid) {
            const auto holds = [&](const auto& wall) {
                auto flow = scene.stepper(fluid, wall);
                return test::unrest_of(flow, 3200).holds();
            };
            CAPTURE(seed);
            const bool is_held = holds(rc::no_slip{});
            held += is_held ? 1 : 0;
            CHECK((is_held || !holds(rc::classical_bounce_back{})));
        });
    }
    std::cout << "no_slip holds " << held << " of " << scenes << " scenes\n";
    CHECK(held > 0.95 * scenes);
}

/// Through a channel that is `height` cells high, with its walls off the grid, over the exact flux.
double flux_error(const auto& fluid, int height, double gradient) {
    // The stress is gradient y, which gives the shear rate g, and the flux is twice the integral of y g.
    double exact = 0;
    constexpr int pieces = 2000;
    const double dy = height / 2.0 / pieces;
    for (int k = 0; k < pieces; ++k) {
        const double y = (k + 0.5) * dy;
        std::array<double, 2> bounds{0, 1};
        for (int round = 0; round < 60; ++round) {
            const double g = (bounds[0] + bounds[1]) / 2;
            bounds[g * fluid.viscosity_at(g) > gradient * y ? 1 : 0] = g;
        }
        exact += 2 * y * bounds[0] * dy;
    }
    const std::vector solid{rc::obstacle{rc::box({-9, -1.7}, {9, 2.3}), rc::no_slip{}}};
    rc::stepper flow{rc::grid{1, height + 4}, fluid, solid, rc::body_force{gradient, 0}};
    rc::solve_steady(flow);
    CHECK(flow.warnings().empty());
    return rc::averages_of(flow).velocity.x * (height + 4) / exact - 1;
}

TEST_CASE("no_slip gives the flux of fluids that thin with shear", "[slow]") {
    const double power_law =
        flux_error(rc::shear_dependent(rc::power_law{0.05 * std::sqrt(0.006), 0.5, 1e-3, 0.5}), 20, 3e-5);
    const double blood =
        flux_error(rc::shear_dependent(rc::carreau{0.21, 0.013, 5.3e4, 0.3568}), 32, 1.07e-5);
    std::cout << "The flux is off by " << power_law << " for the power law, and " << blood << " for blood\n";
    CHECK(std::abs(power_law) < 2e-3);
    CHECK(std::abs(blood) < 1e-3);
}

TEST_CASE("a wall of third order says that it is made for one viscosity") {
    const auto fluid = rc::shear_dependent(rc::smagorinsky{0.05});
    const rc::stepper flow{rc::grid{4, 8}, fluid,
                           rc::bottom_top(rc::no_slip{}, rc::conservative_bounce_back{})};
    REQUIRE(flow.warnings().size() == 1);
    CHECK_THAT(flow.warnings()[0],
               test::mentions("conservative_bounce_back on the top side") && test::mentions("take no_slip"));
}

}  // namespace hard_scenes
