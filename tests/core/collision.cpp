#include <limits>
#include <random>
#include <ricochet/collision/mrt.hpp>

#include "support/catch.hpp"
#include "support/plain_scheme.hpp"

namespace collision {

namespace rc = ricochet;
namespace plain = test::plain;
using test::error_of;
using test::mentions;

static_assert(rc::d2q9::moment_matrix() == plain::paper_m);

TEST_CASE("M has the paper's powers of lambda, and its inverse undoes it") {
    constexpr auto m = rc::d2q9::moment_matrix(2);
    constexpr auto inverse = rc::d2q9::inverse_moment_matrix(2);
    constexpr plain::nine scale{1, 2, 2, 4, 4, 4, 8, 8, 16};
    for (int a = 0; a < 9; ++a) {
        CHECK(rc::d2q9::velocities[rc::d2q9::opposite[a]] == -rc::d2q9::velocities[a]);
        for (int b = 0; b < 9; ++b) {
            double product = 0;
            for (int k = 0; k < 9; ++k) {
                product += inverse[a][k] * m[k][b];
            }
            CHECK(m[a][b] == scale[a] * plain::paper_m[a][b]);
            CHECK_THAT(product, test::WithinAbs(a == b ? 1 : 0, 1e-15));
        }
    }
}

template <class Equilibrium>
void check_against_matrices(plain::inertia terms) {
    std::mt19937 random(7);
    const auto between = [&](double low, double high) {
        return std::uniform_real_distribution{low, high}(random);
    };
    for (int trial = 0; trial < 100; ++trial) {
        const rc::fluid_parameters p{between(-3.5, -0.5), between(-1, 2),   between(0.01, 3),
                                     between(0.01, 3),    between(0.01, 3), between(0.01, 3)};
        const rc::mrt<double, Equilibrium> fluid{p};
        const plain::fluid expected{p, terms};
        const rc::vec2 force{between(-0.01, 0.01), between(-0.01, 0.01)};
        const auto f = rc::detail::for_directions([&](int) { return between(-0.02, 0.02); });
        const plain::nine rest = plain::from_moments(expected.equilibrium(1, 0, 0));
        const plain::nine whole = rc::detail::for_directions([&](int i) { return f[i] + rest[i]; });
        const plain::nine moving = plain::from_moments(expected.equilibrium(1.03, 0.1, -0.05));
        double error = 0;
        for (int i = 0; i < 9; ++i) {
            error += std::abs(fluid.weight(i) - rest[i]) +
                     std::abs(fluid.equilibrium(i, 0.03, {0.1, -0.05}) + rest[i] - moving[i]) +
                     std::abs(fluid.relax(f)[i] + rest[i] - expected.relax(whole, {})[i]) +
                     std::abs(fluid.relax(f, force)[i] + rest[i] - expected.relax(whole, force)[i]);
        }
        CHECK(error < 1e-14);
    }
}

TEST_CASE("the factored collision equals the matrix form") {
    check_against_matrices<rc::linear>(plain::inertia::none);
    check_against_matrices<rc::incompressible>(plain::inertia::incompressible);
    check_against_matrices<rc::compressible>(plain::inertia::compressible);
}

TEST_CASE("rates, sigmas and viscosities describe the same fluid") {
    const auto p = rc::fluid_parameters::with_rates({.s3 = 1, .s4 = 1.6, .s7 = 0.5, .s8 = 1.25});
    CHECK(std::abs(p.sigma3 - 0.5) + std::abs(p.sigma4 - 0.125) + std::abs(p.sigma7 - 1.5) +
              std::abs(p.sigma8 - 0.3) <
          1e-15);
    CHECK_THAT(p.rates().s4, test::WithinRel(1.6));
    CHECK_THAT(p.viscosity(), test::WithinRel(0.125 / 3));
    CHECK_THAT(rc::fluid_parameters::with_rates({}).sigma7, test::WithinRel(rc::fluid_parameters{}.sigma7));

    const auto bgk = rc::fluid_parameters::bgk(0.1).rates();
    for (const double s : {bgk.s3, bgk.s4, bgk.s7, bgk.s8}) {
        CHECK_THAT(s, test::WithinRel(1.25));
    }
    const auto trt = rc::fluid_parameters::trt(0.1, 0.25);
    CHECK((trt.sigma3 == trt.sigma4 && trt.sigma8 == trt.sigma4));
    CHECK_THAT(trt.sigma4 * trt.sigma7, test::WithinRel(0.25));
    CHECK_THAT(rc::fluid_parameters::with_viscosity(1.0 / 12).sigma7, test::WithinRel(2.0 / 3));
    CHECK(rc::fluid_parameters::with_viscosity(1e-3).sigma7 == 1);
}

TEST_CASE("a bad parameter is named with its value and range") {
    const auto error = [](const rc::fluid_parameters& p) { return error_of([&] { return rc::mrt<>{p}; }); };
    CHECK_THAT(error({.alpha = -4}), mentions("alpha = -4 is outside its valid range (-4, 0)"));
    CHECK_THAT(error({.beta = std::numeric_limits<double>::infinity()}), mentions("beta = inf"));
    CHECK_THAT(error({.sigma3 = -1}), mentions("sigma3 = -1"));
    CHECK_THAT(error({.sigma4 = 0}), mentions("sigma4 = 0 is outside its valid range (0, inf)"));
    CHECK_THAT(error({.sigma7 = std::numeric_limits<double>::quiet_NaN()}), mentions("sigma7 = nan"));
    CHECK_THAT(error({.sigma8 = 0}), mentions("sigma8"));
    CHECK_THAT(error_of([] { return rc::fluid_parameters::with_rates({.s7 = 2}); }),
               mentions("s7 = 2 is outside its valid range (0, 2)"));
    CHECK_THAT(error_of([] { return rc::fluid_parameters::with_viscosity(-0.1); }),
               mentions("viscosity = -0.1"));
}

}  // namespace collision
