// The public names of traits, vectors and <ricochet/core.hpp>. Only add to this file.

#include <ricochet/core.hpp>
#include <ricochet/ricochet.hpp>

#include "support/catch.hpp"

namespace open_policies {

namespace rc = ricochet;

static_assert(rc::needs_only_arithmetic<rc::mrt<>> && !rc::needs_only_arithmetic<int>);
static_assert(rc::classical_bounce_back{}.traits().is_linear);
static_assert(rc::place_on_wall{.is_inner = true,
                                .carries_before = true,
                                .carries_after = true,
                                .passes_corner = false,
                                .open_end = 0} == rc::place_on_wall{});

/// Bounce back at rest, with all else that a link offers multiplied by zero.
struct own_wall {
    static constexpr int reach = 0;

    [[nodiscard]] rc::boundary_traits traits() const {
        return {.is_linear = false,
                .keeps_mass = true,
                .bounces_at_corners = true,
                .ignores_viscosity = true,
                .ignores_shear = false,
                .stands_inflow = true};
    }

    auto incoming(const rc::link_view auto& link) const {
        const auto unused =
            link.population({}, 0) + link.force().x + link.wall_momentum(0, 5).x +
            (link.force_is_uniform() ? link.depth() + link.beside().x + link.place().open_end : 0);
        return link.outgoing() + 0 * unused;
    }
};

TEST_CASE("the names of traits, vectors and velocities") {
    rc::stepper flow{rc::grid{2, 4}, rc::mrt<>{}, rc::bottom_top(own_wall{}, own_wall{}),
                     rc::body_force{1e-6, 0},
                     rc::stepper_options{.threads = 1, .hold_mass = true, .vector_bytes = 0}};
    flow.run(1);
    const std::vector<rc::vec2> all = rc::velocities_of(flow);
    CHECK_THAT(all[2].x, test::WithinRel(1e-6, 1e-12));
    CHECK(flow.vector_bytes() >= 16);
}

}  // namespace open_policies
