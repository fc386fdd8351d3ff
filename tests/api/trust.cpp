// The names of error bars and of stability.

#include <ricochet/io/outline.hpp>
#include <ricochet/ricochet.hpp>

#include "support/catch.hpp"

namespace trust {

namespace rc = ricochet;

TEST_CASE("refine and leading_disturbance keep their names") {
    const rc::refinement_options options{.first = 8,
                                         .multiple = 2,
                                         .tolerance = 1e-3,
                                         .absolute_tolerance = 0,
                                         .most = 64,
                                         .seconds = 60,
                                         .progress = {}};
    const rc::refinement found = rc::refine([](int n) { return 1 + 1.0 / n; }, options);
    const rc::grid_limit& limit = found.limits.at(0);
    CHECK(
        (found.meets_tolerance && found.warnings.empty() && found.values.size() == found.resolutions.size()));
    CHECK((std::abs(limit.value - 1) <= limit.error && std::abs(limit.order - 1) < 1e-6));

    static_assert(requires(rc::stepper<rc::mrt<>> flow, rc::disturbance leading, rc::permeability_result k) {
        leading = rc::leading_disturbance(flow);
        leading.growth_rate + leading.frequency + leading.error + leading.cosine[0].x + leading.sine[0].y;
        rc::permeability_options{.refine = options};
        k.xx_error + k.yy_error;
    });
}

}  // namespace trust
