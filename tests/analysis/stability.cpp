#include <ricochet/analysis/stability.hpp>
#include <ricochet/stepper/stepper.hpp>

#include "analysis/walls.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

namespace analysis_test::stability {

using test::WithinAbs;

TEST_CASE("a channel's spectral radius is the reference's", "[slow]") {
    const auto rows = test::read_reference("stability.csv");
    REQUIRE(rows.size() == 11);
    for (const test::csv_row& row : rows) {
        CAPTURE(row.text("case"));
        const test::reference_case given = test::case_named(row.text("case"));
        const rc::stability_report worst = rc::channel_stability(given.fluid, given.wall, given.wall);
        CHECK_THAT(worst.spectral_radius, WithinAbs(row.number("spectral_radius"), 1e-9));
        CHECK(worst.is_stable() == (row.number("spectral_radius") == 1));
    }
}

TEST_CASE("the default rates are stable from thin to thick fluids", "[slow]") {
    for (const double viscosity : {0.001, 0.01, 0.1, 2.0}) {
        const auto fluid = rc::fluid_parameters::with_viscosity(viscosity);
        CAPTURE(viscosity);
        CHECK(rc::bulk_stability(fluid).is_stable());
        for (const rc::generalized_bounce_back& wall : {classical, {}}) {
            CHECK(rc::channel_stability(fluid, wall, wall).is_stable());
        }
    }
}

/// Runs a tiny disturbance until the worst mode is all that is left. Its Fourier coefficient along x must
/// then have the report's shape and gain the report's eigenvalue in a step.
void check_run(rc::stepper<rc::mrt<double, rc::linear>> flow, const rc::stability_report& worst, int steps) {
    REQUIRE(worst.spectral_radius > 1.02);
    CAPTURE(worst.eigenvalue, worst.wave_number.x);
    const rc::grid size = flow.size();
    const auto disturbance = [](double x, double y) {
        return rc::initial_state{.momentum = 1e-140 * rc::vec2{std::sin(x * y), std::cos(x * x + y)}};
    };
    const auto step = [&] {
        flow.run(1);
        std::vector<std::complex<double>> rows(size.ny);
        for (int j = 0; j < size.ny; ++j) {
            for (int i = 0; i < size.nx; ++i) {
                rows[j] +=
                    dot(rc::vec2{1, 1}, flow.at(i, j).momentum) * std::polar(1.0, -worst.wave_number.x * i);
            }
        }
        return rows;
    };
    flow.initialize(disturbance);
    flow.run(steps);
    const std::array times{step(), step(), step()};
    // Between walls that do not lean, a twin with the conjugate eigenvalue travels the other way.
    const std::complex<double> twin =
        std::abs(worst.eigenvalue.imag()) > 1e-6 ? std::conj(worst.eigenvalue) : 0;
    const auto coefficient = [&](int j, int t = 0) { return times[t + 1][j] - twin * times[t][j]; };
    CHECK_THAT(std::abs(coefficient(0, 1) / coefficient(0) - worst.eigenvalue), WithinAbs(0, 1e-7));
    CHECK_THAT(std::abs(worst.eigenvalue), WithinAbs(worst.spectral_radius, 1e-15));

    const auto sum_of_j = [&](int j) {
        const auto& f = worst.shape.at(j);
        return f[1] - f[3] + f[2] - f[4] + 2.0 * (f[5] - f[7]);
    };
    for (int j = 1; j < size.ny; ++j) {
        CAPTURE(j);
        CHECK_THAT(std::abs(coefficient(j) / coefficient(0) - sum_of_j(j) / sum_of_j(0)), WithinAbs(0, 1e-5));
    }
}

TEST_CASE("a run in a channel grows as the worst mode says") {
    const auto check = [](const rc::fluid_parameters& p, const auto& bottom, rc::generalized_bounce_back top,
                          rc::grid size, int steps) {
        check_run(rc::stepper{size, rc::mrt<double, rc::linear>{p}, rc::bottom_top(bottom, top),
                              rc::stepper_options{.threads = 1, .hold_mass = false}},
                  rc::channel_stability(p, bottom, top, size), steps);
    };
    const rc::fluid_parameters fluid{.sigma7 = 0.03};
    const rc::generalized_bounce_back wall{.a2 = -1, .a5 = -1};
    SECTION("two walls alike") { check(fluid, wall, wall, {5, 4}, 700); }
    SECTION("one that remembers") { check(fluid, rc::no_slip{}, wall, {5, 4}, 700); }
    SECTION("two that differ and lean") {
        check(fluid, rc::generalized_bounce_back{.a2 = -1, .a5 = -1, .a6 = 0.5},
              {.a2 = 0.5, .a5 = 1, .a6 = -0.5}, {5, 3}, 700);
    }
}

TEST_CASE("a periodic run grows at the bulk's spectral radius") {
    const rc::fluid_parameters fluid{.alpha = -0.5, .beta = -3, .sigma3 = 0.05, .sigma4 = 0.1, .sigma8 = 0.1};
    const rc::grid size{4, 4};
    const rc::stability_report worst = rc::bulk_stability(fluid, size);
    REQUIRE(worst.spectral_radius > 1.02);
    rc::stepper flow{size, rc::mrt<double, rc::linear>{fluid},
                     rc::stepper_options{.threads = 1, .hold_mass = false}};
    flow.initialize([](double x, double y) {
        return rc::initial_state{.momentum = {1e-140 * std::sin(x * y), 0}};
    });
    const auto size_after = [&](int steps) {
        flow.run(steps);
        double sum = 0;
        for (int n = 0; n < 16; ++n) {
            const rc::node_state node = flow.at(n % 4, n / 4);
            sum += std::hypot(node.momentum.x, node.momentum.y, node.pressure);
        }
        return sum;
    };
    const double before = size_after(200);
    CHECK_THAT(std::pow(size_after(200) / before, 1.0 / 200), WithinAbs(worst.spectral_radius, 1e-6));
}

TEST_CASE("the stability analysis refuses a bad grid") {
    const auto error = [](rc::grid size) {
        const rc::generalized_bounce_back wall;
        return test::error_of([&] { return rc::channel_stability({}, wall, wall, size); });
    };
    CHECK_THAT(error({0, 8}), test::mentions("nx = 0"));
    CHECK_THAT(error({4, 1}), test::mentions("too small"));
    CHECK_THAT(error({4, 1000}), test::mentions("ny = 1000"));
    CHECK_THAT(test::error_of([] { return rc::bulk_stability({}, {4, 0}); }), test::mentions("ny = 0"));
}

}  // namespace analysis_test::stability
