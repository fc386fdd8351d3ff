// A program that takes its fields as Eigen's arrays. With AVX-512, g++ 12 warns of some of Eigen's sums.

#include <ricochet/analysis/fields.hpp>

namespace rc = ricochet;

rc::flow_fields fields(const rc::stepper<rc::mrt<>>& flow) { return rc::fields_of(flow); }
