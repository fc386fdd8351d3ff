// expect: where V is a number or a SIMD vector
#include <ricochet/stepper/stepper.hpp>
namespace rc = ricochet;

struct scalar_only {
    using real = double;
    using equilibrium_type = rc::linear;

    rc::fluid_parameters parameters() const { return {}; }
    rc::populations<double> relax(const rc::populations<double>& f, rc::vec2 /*force*/) const { return f; }
};

const rc::stepper flow{rc::grid{4, 4}, scalar_only{}};
