// The time step from a lattice viscosity or a relaxation time.

#include <ricochet/ricochet.hpp>

#include "support/catch.hpp"

namespace scales_api {

namespace rc = ricochet;

TEST_CASE("flow scales keep their lattice viscosity and relaxation time") {
    const rc::units by_viscosity{
        {.length = 1, .speed = 1, .viscosity = 1, .resolution = 8, .lattice_viscosity = 0.25}};
    const rc::units by_tau{
        {.length = 1, .speed = 1, .viscosity = 1, .resolution = 8, .relaxation_time = 1.25}};
    CHECK(by_viscosity.to_physical(rc::quantity::time, 256) == 1);
    CHECK(by_tau.lattice_viscosity() == 0.25);
}

}  // namespace scales_api
