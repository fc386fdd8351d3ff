#include <cstdio>

#include "support/catch.hpp"
#include "support/exact_solutions.hpp"

namespace convergence {

namespace rc = ricochet;

/// Prints the errors, which docs/validation.md quotes, and returns the rate between the last two.
double rate_of(const char* name, std::initializer_list<int> meshes,
               const std::function<double(int)>& error_at) {
    double error = 0;
    double rate = 0;
    std::printf("%-38s", name);
    for (const int n : meshes) {
        const double coarser = std::exchange(error, error_at(n));
        rate = std::log2(coarser / error);
        std::printf("  n = %3d: %.2e", n, error);
    }
    std::printf("  rate %.2f\n", rate);
    return rate;
}

const rc::classical_bounce_back classical;
const rc::first_order_bounce_back first_order;
const rc::conservative_bounce_back conservative;
const rc::generalized_bounce_back generalized{.a2 = -1, .a5 = -1};

TEST_CASE("Taylor-Green vortices converge at second order", "[validation]") {
    CHECK(rate_of("Taylor-Green, incompressible", {16, 32, 64}, test::taylor_green_error<rc::mrt<>>) > 1.9);
    CHECK(rate_of("Taylor-Green, compressible", {16, 32, 64},
                  test::taylor_green_error<rc::mrt<double, rc::compressible>>) > 1.9);
    CHECK(test::taylor_green_error<test::stokes>(32) > 20 * test::taylor_green_error<rc::mrt<>>(32));
}

TEST_CASE("Kovasznay flow converges at second order", "[validation][slow]") {
    CHECK(rate_of("Kovasznay, classical", {32, 64, 128},
                  [](int n) { return test::kovasznay_error(n, classical); }) > 1.9);
    CHECK(rate_of("Kovasznay, first order", {32, 64, 128},
                  [](int n) { return test::kovasznay_error(n, first_order); }) > 1.9);
    CHECK(rate_of("Kovasznay, generalized", {32, 64, 128},
                  [](int n) { return test::kovasznay_error(n, generalized); }) > 1.9);
    CHECK(rate_of("Kovasznay, conservative", {32, 64, 128},
                  [](int n) { return test::kovasznay_error(n, conservative); }) > 1.9);
    CHECK(rate_of("Kovasznay, no_slip", {32, 64, 128},
                  [](int n) { return test::kovasznay_error(n, rc::no_slip{}); }) > 1.9);
}

TEST_CASE("Womersley flow converges at second order", "[validation][slow]") {
    CHECK(rate_of("Womersley, classical", {16, 32, 64},
                  [](int n) { return test::womersley_error(n, classical); }) > 1.9);
    CHECK(rate_of("Womersley, first order", {16, 32, 64},
                  [](int n) { return test::womersley_error(n, first_order); }) > 1.9);
    CHECK(rate_of("Womersley, generalized", {16, 32, 64},
                  [](int n) { return test::womersley_error(n, generalized); }) > 1.9);
    CHECK(rate_of("Womersley, conservative", {16, 32, 64},
                  [](int n) { return test::womersley_error(n, conservative); }) > 1.9);
    CHECK(rate_of("Womersley, no_slip", {16, 32, 64},
                  [](int n) { return test::womersley_error(n, rc::no_slip{}); }) > 1.9);
}

TEST_CASE("Taylor-Couette flow converges at second order or better with interpolated walls",
          "[validation][slow]") {
    const auto check = [](const char* name, const auto& rule) {
        double torque = 0;
        CHECK(rate_of(name, {32, 64, 128}, [&](int n) {
                  const test::couette_errors errors = test::taylor_couette_errors(n, rule);
                  torque = errors.torque;
                  return errors.velocity;
              }) > 1.85);
        CHECK(torque < 2e-3);
    };
    check("Taylor-Couette, Bouzidi", rc::bouzidi_interpolation{});
    check("Taylor-Couette, centred", rc::centred_interpolation{});
    check("Taylor-Couette, multireflection", rc::multireflection{});
    check("Taylor-Couette, parabolic", rc::parabolic_interpolation{});
    check("Taylor-Couette, cubic", rc::cubic_interpolation{});
    check("Taylor-Couette, no_slip", rc::no_slip{});
}

}  // namespace convergence
