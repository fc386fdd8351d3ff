// expect: wall_policy
#include <ricochet/boundary/condition.hpp>

const auto side = ricochet::moving(ricochet::anti_bounce_back{}, {0.1, 0});
