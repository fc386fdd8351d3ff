// A solver that takes one collision and one wall.

#include <ricochet/core.hpp>

namespace rc = ricochet;

double step(const rc::population_view<double>& f, const rc::link_values<double>& link) {
    const rc::mrt<double> fluid{rc::fluid_parameters::with_viscosity(0.1)};
    rc::relax(fluid, f);
    return rc::link_wall{fluid, rc::centred_interpolation{}}.incoming(link);
}
