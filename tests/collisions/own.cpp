// A user's collision gets all that the library's have.

#include <filesystem>
#include <ricochet/analysis/expansion.hpp>
#include <ricochet/analysis/stability.hpp>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace own {

namespace rc = ricochet;
using test::mentions;

/// One relaxation time with Guo's force, which is `mrt` with `fluid_parameters::bgk`.
struct bgk {
    using real = double;
    using equilibrium_type = rc::incompressible;

    double viscosity;
    double claimed_viscosity = viscosity;
    double share_of_force = 1;

    [[nodiscard]] rc::fluid_parameters parameters() const {
        return rc::fluid_parameters::bgk(claimed_viscosity);
    }

    template <rc::number V>
    [[nodiscard]] rc::populations<V> relax(rc::populations<V> f, rc::basic_vec2<V> force) const {
        const double s = 1 / (3 * viscosity + 0.5);
        const V drho = f[0] + f[1] + f[2] + f[3] + f[4] + f[5] + f[6] + f[7] + f[8];
        const V ux = f[1] - f[3] + f[5] - f[6] - f[7] + f[8] + force.x / 2;
        const V uy = f[2] - f[4] + f[5] + f[6] - f[7] - f[8] + force.y / 2;
        for (int i = 0; i < 9; ++i) {
            const double ex = rc::d2q9::velocities[i].x;
            const double ey = rc::d2q9::velocities[i].y;
            const double w = (ex == 0 ? 4 : 1) * (ey == 0 ? 4 : 1) / 36.0;
            const V eu = ex * ux + ey * uy;
            const V ef = ex * force.x + ey * force.y;
            const V equilibrium = w * (drho + 3 * eu + 4.5 * eu * eu - 1.5 * (ux * ux + uy * uy));
            const V source = w * (3 * ef + 9 * eu * ef - 3 * (ux * force.x + uy * force.y));
            f[i] += s * (equilibrium - f[i]) + share_of_force * (1 - s / 2) * source;
        }
        return f;
    }
};

auto obstacle_course(const auto& fluid, const auto&... extra) {
    const rc::first_order_bounce_back wall;
    const auto force = [](double x, double y) { return rc::vec2{1e-4 * std::sin(y), 1e-4 * std::cos(x)}; };
    rc::stepper flow{rc::grid{37, 26},
                     fluid,
                     rc::left_right(rc::inlet({0.02, 0}), rc::quiet_outflow()),
                     rc::bottom_top(wall, rc::free_slip{}),
                     rc::obstacle{rc::circle({12, 11}, 4.2), rc::bouzidi_interpolation{}},
                     rc::body_force{force},
                     extra...};
    flow.initialize(test::rough_state);
    return flow;
}

TEST_CASE("a user's collision has walls, forces, stresses and loads") {
    auto own = obstacle_course(bgk{0.1});
    auto known = obstacle_course(rc::mrt<>{rc::fluid_parameters::bgk(0.1)});
    own.run(25);
    known.run(25);
    CHECK(test::difference_of_flows(own, known) < 1e-14);
    CHECK(test::length(rc::load_on_obstacle(own, 0).force - rc::load_on_obstacle(known, 0).force) < 1e-14);
}

TEST_CASE("any collision keeps its bits across threads, tiles and restarts", "[threads]") {
    const std::filesystem::path file = std::filesystem::current_path() / "own_collision.checkpoint";
    const auto check = [&](const auto& fluid, const auto& another) {
        auto unbroken =
            obstacle_course(fluid, rc::stepper_options{.threads = 1}, rc::detail::blocking{0, 8, 0});
        unbroken.run(11);
        rc::save_checkpoint(file, unbroken);
        unbroken.run(20);
        auto resumed = obstacle_course(fluid, rc::stepper_options{.threads = test::most_threads},
                                       rc::detail::blocking{3, 4, 2});
        rc::load_checkpoint(file, resumed);
        resumed.run(20);
        CHECK(test::same_bits(resumed, unbroken));

        auto other = obstacle_course(another);
        CHECK_THAT(test::error_of<rc::file_error>([&] { rc::load_checkpoint(file, other); }),
                   mentions("collision"));
    };
    const auto thinning = [](double time) {
        return rc::shear_dependent(
            rc::carreau{.at_rest = 0.1, .at_infinity = 0.01, .time = time, .index = 0.5});
    };
    check(rc::cumulant{0.1}, rc::mrt<>{rc::cumulant{0.1}.parameters()});
    check(thinning(100), thinning(120));
    check(rc::shear_dependent(rc::smagorinsky{0.1}), rc::cumulant{0.1});
    std::filesystem::remove(file);
}

TEST_CASE("the analysis takes a user's collision") {
    // With one rate, classical bounce back is exact for Poiseuille flow where sigma^2 = 3/16.
    const rc::classical_bounce_back classical;
    CHECK(std::abs(rc::expand(bgk{std::sqrt(3.0) / 12}, classical).poiseuille_offset(8)) < 1e-10);
    CHECK(std::abs(rc::expand(bgk{0.1}, classical).poiseuille_offset(8)) > 1e-3);

    const rc::first_order_bounce_back wall;
    const rc::fluid_parameters thin = rc::fluid_parameters::bgk(0.003);
    const double radius = rc::channel_stability(thin, wall, wall, {8, 4}).spectral_radius;
    CHECK(radius > 1.01);
    CHECK_THAT(rc::channel_stability(bgk{0.003}, wall, wall, {8, 4}).spectral_radius,
               test::WithinAbs(radius, 1e-10));
}

TEST_CASE("a collision that is not what it says is refused") {
    const auto error = [](const bgk& fluid) {
        return test::error_of([&] { return rc::stepper{rc::grid{4, 4}, fluid}; });
    };
    CHECK_THAT(error({0.1, 0.2}), mentions("relaxes the shear stress at the rate 1.25"));
    CHECK_THAT(error({0.1, 0.1, 0.5}), mentions("body force"));
}

}  // namespace own
