// expect: a collision must have `fluid_parameters parameters
#include <ricochet/stepper/stepper.hpp>
namespace rc = ricochet;

struct nameless_rates {
    using real = double;
    using equilibrium_type = rc::linear;

    template <rc::number V>
    rc::populations<V> relax(const rc::populations<V>& f, rc::basic_vec2<V> /*force*/) const {
        return f;
    }
};

const rc::stepper flow{rc::grid{4, 4}, nameless_rates{}};
