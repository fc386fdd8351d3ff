// The program of the README of release 1.1.

#include <iostream>
#include <ricochet/ricochet.hpp>
namespace rc = ricochet;

int main() {
    const rc::mrt<double> fluid{rc::fluid_parameters::with_viscosity(1.0 / 12)};
    const rc::conservative_bounce_back wall;
    rc::stepper channel{rc::grid{128, 32}, fluid, rc::left_right(rc::pressure(+1e-4), rc::pressure(-1e-4)),
                        rc::bottom_top(wall, wall)};
    rc::solve_steady(channel);
    rc::write_vtk("channel.vti", channel);
    std::cout << channel.at(64, 16).velocity.x << '\n';  // 0.00239766, the exact parabola's value
}
