// A solver that takes the walls of a channel.

#include <ricochet/core.hpp>
#include <ricochet/stepper/boundary_set.hpp>

namespace rc = ricochet;

void step(const rc::population_view<double>& relaxed, const rc::population_view<double>& next) {
    const rc::first_order_bounce_back wall;
    rc::boundary_set walls{rc::grid{128, 32}, rc::mrt<double>{}, rc::bottom_top(wall, wall)};
    walls.apply(relaxed, next, 0);
}
