// Several conditions on one side, and what each of them reports.

#include <ricochet/ricochet.hpp>

#include "support/catch.hpp"

namespace stretches_api {

namespace rc = ricochet;

TEST_CASE("stretches keep their fluxes and loads") {
    const rc::classical_bounce_back wall;
    const rc::stepper flow{
        rc::grid{12, 8}, rc::mrt<>{},
        rc::bottom_top(rc::stretches(wall, 4, rc::inlet({0, 0.01}), 7.0, wall), rc::outflow())};
    CHECK_THAT(rc::flux_through_stretch(flow, rc::side::bottom, 1), test::WithinRel(0.03, 1e-12));
    CHECK_THAT(rc::flux_through_side(flow, rc::side::bottom), test::WithinRel(0.03, 1e-12));
    const rc::surface_load load = rc::load_on_stretch(flow, rc::side::bottom, 1);
    CHECK(rc::load_on_stretch(flow, rc::side::bottom, 1, {1, 2}).force.y == load.force.y);
}

}  // namespace stretches_api
