// A user's program for this processor, without optimisation, which leaves the most vectors on the stack.
// The library brings it no macro of <windows.h>, and it may include that afterwards.

#include <cmath>
#include <ricochet/ricochet.hpp>

#if defined(near) || defined(ERROR) || defined(WINAPI) || defined(min)
#error "a macro of <windows.h> has leaked"
#endif

#include <windows.h>

namespace rc = ricochet;

#if defined(__GNUC__) && !defined(__clang__)
static_assert(sizeof(rc::detail::simd<double>) == 16, "g++ cannot align wider vectors on this stack");
#endif

/// Poiseuille flow, for which this wall is exact.
int main() {
    const rc::mrt<double, rc::linear> fluid;
    const rc::first_order_bounce_back wall;
    const double force = 1e-4;
    rc::stepper channel{rc::grid{16, 4}, fluid, rc::bottom_top(wall, wall), rc::body_force{{force, 0.0}},
                        rc::stepper_options{.threads = 2}};
    channel.run(1000);
    const double exact = force / (2 * fluid.parameters().viscosity()) * 1.5 * 2.5;
    return std::abs(channel.at(0, 1).momentum.x / exact - 1) < 1e-9 ? 0 : 1;
}
