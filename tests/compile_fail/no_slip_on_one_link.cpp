// expect: needs a stepper or a boundary_set
#include <ricochet/no_slip/no_slip.hpp>
#include <ricochet/stepper/link_wall.hpp>

namespace rc = ricochet;

const rc::link_wall wall{rc::mrt<>{}, rc::no_slip{}};
