// The public names of open sides, plates, warnings and collisions. Only add to this file.

#include <ricochet/analysis.hpp>

#include "support/catch.hpp"

namespace open_design {

namespace rc = ricochet;

static_assert(rc::collision_policy<rc::cumulant<>> &&
              rc::collision_policy<rc::cumulant<float, rc::compressible>>);
static_assert(rc::viscosity_law<rc::smagorinsky> && rc::viscosity_law<double (*)(double)>);

TEST_CASE("the names of open sides, plates and warnings") {
    const rc::stepper flow{rc::grid{8, 8}, rc::mrt<>{rc::fluid_parameters::fast_flow(0.01)},
                           rc::left_right(rc::quiet_outflow(1e-3), rc::quiet_outflow()),
                           rc::obstacle{rc::plate({{2, 2}, {5, 2}}), rc::classical_bounce_back{}}};
    const std::vector<std::string> warnings = flow.warnings();
    CHECK(warnings.empty());
}

TEST_CASE("the names of the collisions") {
    const rc::smagorinsky eddies{.viscosity = 0.01, .constant = 0.1};
    const rc::power_law thinning{.consistency = 0.01, .index = 0.5, .least = 1e-3, .most = 1};
    const rc::carreau blood{.at_rest = 0.3, .at_infinity = 0.1, .time = 30, .index = 0.5};
    CHECK_THAT(rc::shear_dependent(eddies).viscosity_at(1), test::WithinRel(0.02, 1e-12));
    CHECK_THAT((rc::shear_dependent<float, rc::compressible>(thinning).viscosity_at(0.25F)),
               test::WithinRel(0.02, 1e-6));
    CHECK_THAT(rc::shear_dependent(blood).parameters().viscosity(), test::WithinRel(0.3, 1e-12));

    const rc::cumulant<double> fluid{0.1};
    const rc::classical_bounce_back wall;
    CHECK(rc::expand(fluid, wall).steady_order == 2);
    CHECK(rc::bulk_stability(fluid, {4, 4}, {0.1, 0}).is_stable());
    CHECK(rc::bulk_stability(rc::fluid_parameters{}, {4, 4}, {0.1, 0}).is_stable());
    CHECK(rc::channel_stability(fluid, wall, wall, {4, 4}).is_stable());
}

}  // namespace open_design
