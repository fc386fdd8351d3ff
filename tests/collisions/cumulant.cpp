#include <ricochet/analysis/stability.hpp>

#include "collisions/fast_flows.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

namespace cumulant {

namespace rc = ricochet;
using test::WithinAbs;

/// lbmpy's force leaves the third central moments alone. Ours adds F / 6 to them, so that it acts as a
/// pressure gradient does. This is the share of population i in that.
double heat_flux_source(const test::csv_row& row, int i) {
    const rc::vec2 force{row.number("fx"), row.number("fy")};
    double density = 1;
    rc::vec2 j = 0.5 * force;
    for (int k = 0; k < 9; ++k) {
        const double f = row.number("before" + std::to_string(k));
        density += f;
        j = j + rc::vec2{f * rc::d2q9::velocities[k].x, f * rc::d2q9::velocities[k].y};
    }
    const auto of_first = [](int e, double u) { return e == 0 ? -2 * u : u + e / 2.0; };
    const auto of_second = [](int e) { return e == 0 ? -1 : 0.5; };
    const rc::offset e = rc::d2q9::velocities[i];
    return (force.x * of_first(e.x, j.x / density) * of_second(e.y) +
            force.y * of_second(e.x) * of_first(e.y, j.y / density)) /
           6;
}

TEST_CASE("the cumulant collision of a node is lbmpy's") {
    const std::vector<test::csv_row> rows = test::read_reference("cumulant.csv");
    REQUIRE(rows.size() == 4);
    const auto check = [](auto zero, const test::csv_row& row, double tolerance) {
        using real = decltype(zero);
        const rc::cumulant<real, rc::compressible> fluid{row.number("viscosity")};
        const rc::basic_vec2<real> force{static_cast<real>(row.number("fx")),
                                         static_cast<real>(row.number("fy"))};
        rc::populations<real> f{};
        for (int i = 0; i < 9; ++i) {
            f[i] = static_cast<real>(row.number("before" + std::to_string(i)));
        }
        const rc::populations<real> after = force.x == 0 ? fluid.relax(f) : fluid.relax(f, force);
        for (int i = 0; i < 9; ++i) {
            const double expected = row.number("after" + std::to_string(i)) + heat_flux_source(row, i);
            CHECK_THAT(after[i], WithinAbs(expected, tolerance));
        }
    };
    for (const test::csv_row& row : rows) {
        check(0.0, row, 1e-15);
        check(0.0F, row, 2e-8);
    }
}

TEST_CASE("without inertia the cumulant collision is mrt with the other rates at 1") {
    const auto after = [](const auto& fluid) {
        const rc::first_order_bounce_back wall;
        rc::stepper flow{rc::grid{11, 7}, fluid, rc::bottom_top(wall, wall), rc::body_force{1e-3, -2e-3}};
        flow.initialize(test::rough_state);
        flow.run(9);
        return flow;
    };
    CHECK(test::difference_of_flows(after(rc::cumulant<double, rc::linear>{0.03}),
                                    after(test::stokes{{.sigma4 = 0.09, .sigma7 = 0.5}})) < 1e-14);
}

TEST_CASE("the cumulant collision rolls up a thin shear layer", "[slow]") {
    // lbmpy 2.0, which lacks the cure for the cube, gives 0.94969. The incompressible equilibrium loses more.
    const double nu = 0.1155 * 128 / 1e4;
    CHECK_THAT(test::energy_left_in_layer(rc::cumulant<double, rc::compressible>{nu}),
               WithinAbs(0.94969, 3e-4));
    std::cout << "energy left: " << test::energy_left_in_layer(rc::cumulant<double, rc::compressible>{nu})
              << '\n';
    const double single_rate = test::energy_left_in_layer(rc::mrt<>{rc::fluid_parameters::bgk(nu)});
    CHECK_THAT(test::energy_left_in_layer(rc::cumulant{nu}), WithinAbs(single_rate, 1e-3));
    CHECK_THAT(test::energy_left_in_layer(rc::cumulant<float>{nu}), WithinAbs(single_rate, 1e-3));
    CHECK_THAT(test::energy_left_in_layer(rc::cumulant{nu / 100}), WithinAbs(0.97, 0.03));
}

/// The rate at which a lattice of vortices decays in a stream, over the exact one. With its axes along the
/// grid's it has normal stresses alone, and turned by 45 degrees shear stresses alone.
double decay_in_stream(const auto& fluid, rc::vec2 stream, bool turned) {
    const int n = 96;
    const double k = 2 * test::pi / n;
    rc::stepper flow{rc::grid{n, n}, fluid};
    flow.initialize([&](double x, double y) {
        const rc::vec2 vortex =
            turned ? rc::vec2{std::sin(k * y), -std::sin(k * x)}
                   : rc::vec2{-std::cos(k * x) * std::sin(k * y), std::sin(k * x) * std::cos(k * y)};
        return rc::initial_state{.momentum = stream + 1e-4 * vortex};
    });
    const auto enstrophy_after = [&](int steps) {
        flow.run(steps);
        double sum = 0;
        for (int node = 0; node < n * n; ++node) {
            sum += std::pow(rc::vorticity(flow, node % n, node / n), 2);
        }
        return sum;
    };
    const double start = enstrophy_after(1000);
    const double exact = (turned ? 2 : 4) * fluid.parameters().viscosity() * k * k;
    return std::log(start / enstrophy_after(2000)) / 2000 / exact;
}

TEST_CASE("a stream does not change the decay of a vortex, as it does with one rate", "[slow]") {
    const rc::vec2 stream{0.1, 0.05};
    for (const bool turned : {false, true}) {
        const double decay = decay_in_stream(rc::cumulant{0.02}, stream, turned);
        std::cout << "decay / exact in a stream: " << decay << '\n';
        CHECK_THAT(decay, WithinAbs(1, 2e-3));
        CHECK_THAT(decay_in_stream(rc::cumulant<double, rc::compressible>{0.02}, stream, turned),
                   WithinAbs(1, 2e-3));
        CHECK_THAT(decay_in_stream(rc::mrt<>{rc::fluid_parameters::bgk(0.02)}, stream, turned),
                   WithinAbs(1 - 1.5 * dot(stream, stream), 1e-3));
    }
}

TEST_CASE("the cumulant collision holds a cylinder at Re 1000 and a cavity at Re 10000", "[slow]") {
    const double nu = 0.1 * 128 / 1e4;
    CHECK(test::holds_cylinder(rc::cumulant{0.05 * 20 / 1000}, 20));
    CHECK(test::holds_cavity(rc::cumulant{nu}, 128, rc::first_order_bounce_back{}));
    // With classical bounce back the one node in the lid's upstream corner is far too fast.
    CHECK(test::holds_cavity(rc::cumulant<float>{nu}, 128, rc::classical_bounce_back{}, 0.8));
}

TEST_CASE("the analysis tells which collision stands a stream, and a divergence names the cure") {
    const rc::vec2 stream{0.1, 0};
    const rc::grid size{16, 16};
    const rc::fluid_parameters usual = rc::fluid_parameters::with_viscosity(0.001);
    CHECK(rc::bulk_stability(usual, size).is_stable());
    CHECK(rc::bulk_stability(rc::fluid_parameters::fast_flow(0.001), size, stream).is_stable());
    CHECK(rc::bulk_stability(rc::cumulant{1e-5}, size, stream).is_stable());

    const rc::stability_report worst = rc::bulk_stability(usual, size, stream);
    REQUIRE(worst.spectral_radius > 1.001);
    rc::stepper flow{size, rc::mrt<>{usual}};
    flow.initialize([&](double x, double y) {
        return rc::initial_state{.momentum = stream + 1e-11 * test::rough_state(x, y).momentum};
    });
    const auto wave_after = [&](int steps) {
        flow.run(steps);
        std::complex<double> sum;
        for (int n = 0; n < 256; ++n) {
            const rc::offset node{n % 16, n / 16};
            const rc::vec2 j = flow.at(node.x, node.y).momentum - stream;
            sum += (j.x + j.y) * std::polar(1.0, -dot(node, worst.wave_number));
        }
        return std::abs(sum);
    };
    const int steps = static_cast<int>(7 / std::log(worst.spectral_radius));
    const double before = wave_after(steps);
    CHECK_THAT(std::pow(wave_after(steps) / before, 1.0 / steps), WithinAbs(worst.spectral_radius, 2e-5));
    CHECK_THAT(test::error_of<rc::divergence_error>([&] { flow.run(100000); }),
               test::mentions("cumulant{viscosity}") && test::mentions("fast_flow"));
}

}  // namespace cumulant
