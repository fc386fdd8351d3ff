#include <ricochet/analysis/choose.hpp>
#include <ricochet/analysis/expansion.hpp>

#include "analysis/walls.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

namespace analysis_test::choose {

using test::mentions;
using test::WithinRel;

/// On a channel whose wave numbers the chooser does not try.
bool is_stable(const rc::parameter_choice& choice) {
    return rc::channel_stability(choice.fluid, choice.wall, choice.wall, {22, 8}).is_stable();
}

TEST_CASE("the third-order formulas give the reference's parameters") {
    for (const char* name : {"standard-first-order", "thin-third-order", "too-thin-third-order"}) {
        const test::reference_case given = test::case_named(name);
        const rc::generalized_bounce_back wall = rc::third_order_wall(given.fluid);
        CHECK_THAT(rc::third_order_sigma7(given.fluid), WithinRel(given.fluid.sigma7, 1e-14));
        CHECK_THAT(wall.a2, WithinRel(given.wall.a2, 1e-14));
        CHECK_THAT(wall.a5, WithinRel(given.wall.a5, 1e-14));
        CHECK_THAT(wall.k2.value_or(0), WithinRel(given.wall.k2.value_or(1), 1e-14));
        CHECK_THAT(wall.k5.value_or(0), WithinRel(given.wall.k5.value_or(1), 1e-14));
    }
}

TEST_CASE("the third-order formulas say where they have no answer") {
    CHECK_THAT(test::error_of([] { return rc::third_order_wall({.sigma4 = 0.3, .sigma7 = 0.5}); }),
               mentions("no effect"));
    CHECK(rc::third_order_wall({.sigma7 = 0.5}).a5 == 1);
    CHECK_THAT(test::error_of([] { return rc::third_order_sigma7({.beta = 2.5}); }), mentions("same sign"));
}

TEST_CASE("the chooser refuses a bad request") {
    const auto error = [](const rc::parameter_request& request) {
        return test::error_of([&] { return rc::choose_parameters(request); });
    };
    CHECK_THAT(error({.viscosity = 0}), mentions("viscosity = 0"));
    CHECK_THAT(error({.alpha = 1}), mentions("alpha = 1"));
    CHECK_THAT(error({.gap = 1}), mentions("gap = 1"));
}

TEST_CASE("chosen third-order sets are stable and third-order", "[slow]") {
    // Too thin for the usual sigma3, on the pole, thick, with slower sound, and with g = 2.
    for (const rc::parameter_request& request : {rc::parameter_request{.viscosity = 0.025},
                                                 {.viscosity = 1.0 / 9},
                                                 {.viscosity = 2},
                                                 {.viscosity = 0.002, .alpha = -3.952},
                                                 {.viscosity = 0.1, .alpha = -1, .beta = 0.5}}) {
        CAPTURE(request.viscosity);
        const rc::parameter_choice choice = rc::choose_parameters(request);
        CHECK_THAT(choice.fluid.viscosity(), WithinRel(request.viscosity, 1e-14));
        CHECK(choice.fluid.alpha == request.alpha);
        CHECK_THAT(choice.fluid.sigma4 * choice.fluid.sigma7,
                   WithinRel(request.beta ? 1.0 / 3 : 1.0 / 6, 1e-3));
        CHECK(rc::expand(choice.fluid, choice.wall).steady_order == 3);
        CHECK(is_stable(choice));
    }
}

TEST_CASE("chosen Poiseuille sets are stable and exact", "[slow]") {
    for (const double viscosity : {0.001, 1.0 / 9, 2.0}) {
        for (const double beta : {1.0, 0.5}) {
            CAPTURE(viscosity, beta);
            const rc::parameter_choice choice = rc::choose_parameters(
                {.viscosity = viscosity, .goal = rc::accuracy_goal::exact_poiseuille, .beta = beta});
            CHECK_THAT(choice.fluid.viscosity(), WithinRel(viscosity, 1e-14));
            CHECK(choice.fluid.beta == beta);
            CHECK(rc::expand(choice.fluid, choice.wall).poiseuille_offset(8) == 0);
            CHECK(is_stable(choice));
        }
    }
}

TEST_CASE("where no set is stable the chooser says why and what to ask for", "[slow]") {
    const std::string thin = test::error_of([] { return rc::choose_parameters({.viscosity = 0.01}); });
    CHECK_THAT(thin, mentions("spectral radius 1.3") && mentions("alpha = -3.76"));
    // Only a narrow band of modes next to pi grows here, and 16 nodes have none of them.
    CHECK_THAT(test::error_of([] { return rc::choose_parameters({.viscosity = 0.001, .alpha = -3.976}); }),
               mentions("Raise the viscosity"));
    // Narrow gaps are less stable.
    CHECK_THAT(test::error_of([] { return rc::choose_parameters({.viscosity = 0.025, .gap = 4}); }),
               mentions("4 cells apart"));
}

}  // namespace analysis_test::choose
