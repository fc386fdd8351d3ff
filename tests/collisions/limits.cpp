// How thin a fluid each collision holds. With RICOCHET_LADDER=1 and -V this prints the manual's table.

#include <cstdlib>
#include <ricochet/analysis/stability.hpp>

#include "collisions/fast_flows.hpp"
#include "support/catch.hpp"

namespace limits {

namespace rc = ricochet;

/// The highest speed / viscosity on a ladder that `holds_at(viscosity)`, by bisection. Unless the table is
/// wanted, it tries only the `promised` one.
double highest(double speed, double promised, const std::function<bool(double)>& holds_at) {
    if (std::getenv("RICOCHET_LADDER") == nullptr) {
        return holds_at(speed / promised) ? promised : 0;
    }
    constexpr std::array ladder{5, 10, 15, 20, 30, 50, 70, 100, 200, 300, 500, 1000, 2000, 5000, 10000};
    const auto* const failed = std::partition_point(ladder.begin(), ladder.end(),
                                                    [&](int ratio) { return holds_at(speed / ratio); });
    return failed == ladder.begin() ? 0 : failed[-1];
}

/// In a uniform stream, in a cavity with classical, first-order and conservative walls, past a cylinder, and
/// in a cavity of no_slip.
using ratios = std::array<double, 6>;

void check_limits(const char* name, const ratios& promised, const auto& fluid_of) {
    const double stream = highest(0.1, promised[0], [&](double nu) {
        return rc::bulk_stability(fluid_of(nu), {32, 32}, {0.1, 0}).is_stable() &&
               rc::bulk_stability(fluid_of(nu), {32, 32}, {0.08, 0.06}).is_stable();
    });
    const auto cavity = [&](double least, const auto& wall) {
        return highest(0.1, least, [&](double nu) {
            try {
                return test::holds_cavity(fluid_of(nu), 64, wall);
            } catch (const std::invalid_argument&) {
                return false;  // the wall refuses these rates
            }
        });
    };
    const ratios found{
        stream,
        cavity(promised[1], rc::classical_bounce_back{}),
        cavity(promised[2], rc::first_order_bounce_back{}),
        cavity(promised[3], rc::conservative_bounce_back{}),
        highest(0.05, promised[4], [&](double nu) { return test::holds_cylinder(fluid_of(nu), 10); }),
        cavity(promised[5], rc::no_slip{})};
    std::cout << "| " << name << " | " << found[0] << " | " << found[1] << " | " << found[2] << " | "
              << found[3] << " | " << found[4] << " | " << found[5] << " |\n";
    for (std::size_t k = 0; k < found.size(); ++k) {
        CAPTURE(name, k);
        CHECK(found[k] >= promised[k]);
    }
}

// Near its limit a flow is chaotic, so this asks for less than the table has.
TEST_CASE("each collision holds the speed / viscosity for which the manual offers it", "[slow]") {
    using rates = rc::fluid_parameters;
    check_limits("bgk", {1000, 10, 5, 5, 30, 15}, [](double nu) { return rc::mrt<>{rates::bgk(nu)}; });
    check_limits("with_viscosity", {15, 50, 50, 20, 30, 50},
                 [](double nu) { return rc::mrt<>{rates::with_viscosity(nu)}; });
    check_limits("fast_flow", {200, 70, 20, 10, 1000, 20},
                 [](double nu) { return rc::mrt<>{rates::fast_flow(nu)}; });
    check_limits("cumulant", {10000, 50, 200, 20, 1000, 15}, [](double nu) { return rc::cumulant{nu}; });
    check_limits("smagorinsky", {10000, 1000, 1000, 20, 1000, 1000},
                 [](double nu) { return rc::shear_dependent(rc::smagorinsky{nu}); });
}

}  // namespace limits
