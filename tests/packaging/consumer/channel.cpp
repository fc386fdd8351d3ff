// A user's program: Poiseuille flow, for which the default wall is exact.

#include <cmath>
#include <iostream>
#include <ricochet/ricochet.hpp>
#include <ricochet/version.hpp>

namespace rc = ricochet;

static_assert(rc::version_major == 1);

int main() {
    const rc::mrt<double, rc::linear> fluid;
    const rc::first_order_bounce_back wall;
    const double force = 1e-4;
    rc::stepper channel{rc::grid{4, 4}, fluid, rc::bottom_top(wall, wall), rc::body_force{{force, 0.0}}};
    channel.run(1000);

    const double exact = force / (2 * fluid.parameters().viscosity()) * 1.5 * 2.5;
    const bool right = std::abs(channel.at(0, 1).momentum.x / exact - 1) < 1e-9;
#ifdef _OPENMP
    std::cout << (right ? "right" : "wrong") << " with OpenMP\n";
#else
    std::cout << (right ? "right" : "wrong") << " without OpenMP\n";
#endif
}
