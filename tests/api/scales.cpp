// The time step from a lattice viscosity or a relaxation time, and the scaling of vectors.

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

TEST_CASE("vectors keep their arithmetic") {
    static_assert(rc::vec2{1, 2} * 0.5 == rc::vec2{0.5, 1} && rc::vec2{1, 2} / 4 == rc::vec2{0.25, 0.5});
    rc::vec2 v{1, 2};
    v += {3, 4};
    v -= rc::vec2{2, 1};
    v *= 3;
    v /= 2.0;
    CHECK(v == rc::vec2{3, 7.5});
}

}  // namespace scales_api
