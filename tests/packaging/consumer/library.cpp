// A user's shared library, which is compiled for this processor over an engine that is compiled for any.
// Poiseuille flow between two blocks, for which bounce back with these rates is exact.

#include <cmath>
#include <ricochet/ricochet.hpp>

namespace rc = ricochet;

bool is_right() {
    const double viscosity = 0.1;
    const double force = 1e-6;
    rc::stepper flow{
        rc::grid{50, 8}, rc::mrt<>{rc::fluid_parameters::trt(viscosity)}, rc::body_force{0, force},
        rc::obstacle{rc::box({-1, -1}, {8, 9}) | rc::box({32, -1}, {51, 9}), rc::classical_bounce_back{}}};
    rc::solve_steady(flow);
    return std::abs(flow.at(20, 4).velocity.y / (force / (2 * viscosity) * 12.5 * 11.5) - 1) < 1e-8;
}
