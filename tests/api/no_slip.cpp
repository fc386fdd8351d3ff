// The names that came with no_slip.

#include <ricochet/analysis.hpp>

#include "support/catch.hpp"

namespace no_slip {

namespace rc = ricochet;

struct named_wall : rc::centred_interpolation {
    static constexpr std::string_view known_as = "my wall";
};

TEST_CASE("no_slip keeps its name, and a wall its name in warnings") {
    const rc::no_slip wall;
    rc::stepper flow{rc::grid{24, 12}, rc::mrt<>{}, rc::bottom_top(wall, rc::moving(wall, {0.01, 0})),
                     rc::obstacle{rc::circle({6, 6}, 2.2), wall},
                     rc::obstacle{rc::circle({17.3, 6}, 2.2), named_wall{}}};
    flow.initialize([](double x, double) {
        return rc::initial_state{.momentum = {static_cast<int>(x) % 2 * 0.01, 0}};
    });
    CHECK_THAT(flow.warnings().back(), test::mentions("my wall on obstacle 1"));
    CHECK(rc::expand(rc::fluid_parameters{}, wall).steady_order_to_4 == 4);
}

}  // namespace no_slip
