// expect: stretches takes conditions, with the place where they meet
#include <ricochet/boundary/free_slip.hpp>
#include <ricochet/stepper/parts.hpp>

const auto side = ricochet::stretches(ricochet::classical_bounce_back{}, ricochet::free_slip{});
