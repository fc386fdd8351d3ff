// A user's code that needs Eigen, and gets it through ricochet::ricochet.

#include <ricochet/analysis/fields.hpp>

#if defined(EXPECTS_OWN_EIGEN) && !defined(IS_OWN_EIGEN)
#error "Ricochet has not taken the project's Eigen"
#endif

double mass_of(const ricochet::flow_fields& fields) { return fields.density.sum(); }
