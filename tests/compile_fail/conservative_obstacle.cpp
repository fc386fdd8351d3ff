// expect: conservative_bounce_back, is for sides
#include <ricochet/boundary/conservative_bounce_back.hpp>
#include <ricochet/stepper/stepper.hpp>

namespace rc = ricochet;

const rc::stepper flow{rc::grid{8, 8}, rc::mrt<>{},
                       rc::obstacle{rc::circle({4, 4}, 2), rc::conservative_bounce_back{}}};
