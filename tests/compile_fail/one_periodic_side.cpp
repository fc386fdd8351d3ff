// expect: periodic joins both sides of a pair
#include <ricochet/stepper/parts.hpp>

const auto sides = ricochet::left_right(ricochet::periodic{}, ricochet::classical_bounce_back{});
