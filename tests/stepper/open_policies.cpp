// A policy of one's own can do all that the library's do. This file uses public names alone.

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace own_policies {

namespace rc = ricochet;
using test::mentions;

/// The conservative wall as the manual gives it for sigma4 <= 1/4 and sigma4 sigma7 >= 0.012.
struct own_conservative {
    static constexpr int reach = 1;
    static constexpr std::string_view tried_as = "own_conservative";

    [[nodiscard]] rc::boundary_traits traits() const {
        return {.keeps_mass = true, .bounces_at_corners = true};
    }

    double incoming(const rc::link_view auto& link) const {
        const int d = link.direction();
        const rc::vec2 wall = link.place().passes_corner ? wide(link.wall_momentum(0.5)) : momentum(link, d);
        const double bounced = link.outgoing() + (d == 2 ? 2.0 / 3 : 1.0 / 6) * dot(link.e(), wall);
        if (!link.place().is_inner) {
            return bounced;
        }
        double shared = carried(link, 1) - carried(link, -1) + momentum(link, 2).y / 2;
        double own = 0;
        for (const int k : {2, 5, 6}) {
            const double c = correction(link, k);
            shared -= c + momentum(link, k).y / 6;
            own = k == d ? c : own;
        }
        return bounced + own + (d == 2 ? 2.0 / 3 : 1.0 / 6) * shared;
    }

    double missed_flux(const rc::link_view auto& link) const {
        const double twice = correction(link, 6) - correction(link, 5) - carried(link, 1) - carried(link, -1);
        return link.place().is_inner ? twice / 2 : 0;
    }

    double mass_along_side(const rc::link_view auto& link) const {
        return -link.e().x * (carried(link, -link.e().x) - momentum(link, link.direction()).x / 6);
    }

    static rc::vec2 wide(auto v) { return {v.x, v.y}; }

    static rc::vec2 momentum(const rc::link_view auto& link, int d) {
        return {link.wall_momentum(0, d).x, link.wall_momentum(0.5, d).y};
    }

    static double carried(const rc::link_view auto& link, int way) {
        const rc::place_on_wall place = link.place();
        way = way == place.open_end ? -way : way;
        const double both =
            link.node().j.x + link.node({way, 0}).j.x + (link.force_is_uniform() ? 0 : link.force().x);
        return (way < 0 ? place.carries_before : place.carries_after)
                   ? (both - 2 * momentum(link, way > 0 ? 6 : 5).x) / 24
                   : 0;
    }

    static double correction(const rc::link_view auto& link, int d) {
        const rc::mrt<> fluid{link.fluid().parameters()};
        const rc::offset e = rc::d2q9::velocities[d];
        const int back = rc::d2q9::opposite[d];
        const auto odd = [&](rc::vec2 j) {
            return (fluid.equilibrium(d, 0, j) - fluid.equilibrium(back, 0, j)) / 2;
        };
        const auto kinetic = [&](rc::vec2 j) { return fluid.equilibrium(d, 0, j) - odd(j); };
        const rc::vec2 wall = momentum(link, d);
        const rc::vec2 here = wide(link.node().j);
        const rc::vec2 next = wide(link.node(e).j);
        const double rise =
            fluid.weight(d) * dot(e, wide(link.force())) / fluid.parameters().sound_speed_squared();
        const double remainder = (link.population({}, d) - link.population({}, back) - rise) / 2 - odd(here);
        const double slope = fluid.weight(d) * (link.node(e).drho - link.node().drho) - rise +
                             (kinetic(next) + 3 * kinetic(here) - 4 * kinetic(wall)) / 3;
        return 2 * remainder - slope +
               (fluid.parameters().sigma4 - 0.25) * 4 / 3 * odd(2.0 * wall - 3.0 * here + next);
    }
};

TEST_CASE("the conservative wall can be written from public names") {
    const auto run = [](auto wall, bool is_closed) {
        const auto rubbing = [](double x, double, double t) {
            return rc::vec2{0.02 * std::sin(0.4 * x + 0.1 * t), 0};
        };
        const auto with = [&](const auto& ends) {
            return rc::stepper{
                rc::grid{14, 10},
                rc::mrt<>{rc::fluid_parameters::with_viscosity(0.05)},
                ends,
                rc::bottom_top(rc::stretches(wall, 9, rc::free_slip{}), rc::moving(wall, rubbing)),
                rc::obstacle{rc::circle({4.2, 0.3}, 1.6), rc::classical_bounce_back{}},
                rc::body_force{[](double x, double y) {
                    return rc::vec2{1e-5 * x, 1e-6 * x * y};
                }}};
        };
        auto flow = is_closed ? with(rc::left_right(wall, rc::moving(wall, {0, 0.01})))
                              : with(rc::left_right(rc::inlet({0.01, 0}), rc::pressure(0.0)));
        flow.initialize(test::rough_state);
        flow.run(30);
        return flow;
    };
    for (const bool is_closed : {true, false}) {
        const auto own = run(own_conservative{}, is_closed);
        const auto known = run(rc::conservative_bounce_back{}, is_closed);
        CHECK(test::difference_of_flows(own, known) < 1e-14);
        CHECK(std::abs(rc::flux_through_side(own, rc::side::right) -
                       rc::flux_through_side(known, rc::side::right)) < 1e-14);
        CHECK(test::length(rc::averages_of(own).velocity - rc::averages_of(known).velocity) < 1e-15);
        CHECK(own.fallback_links() == known.fallback_links());
    }
}

// A quiet side that became a plain one, as in `is_quiet ? quiet_outflow() : pressure(0)`, would do so unseen.
static_assert(!std::convertible_to<decltype(rc::quiet_outflow()), decltype(rc::pressure(0.0))>);

struct derived : rc::classical_bounce_back {};

struct copied {
    auto incoming(const rc::link_view auto& link) const {
        return link.outgoing() +
               (link.direction() < 5 ? 2.0 / 3 : 1.0 / 6) * dot(link.e(), link.wall_momentum(0.5));
    }
};

auto cavity_with(auto wall) {
    rc::stepper flow{rc::grid{10, 9}, rc::mrt<>{}, rc::left_right(wall, wall),
                     rc::bottom_top(wall, rc::moving(wall, {0.1, 0})),
                     rc::obstacle{rc::circle({5, 4}, 2), wall}};
    flow.run(40);
    return flow;
}

TEST_CASE("a wall's formula decides the flow, and not its type") {
    const auto known = cavity_with(rc::classical_bounce_back{});
    CHECK(test::difference_of_flows(cavity_with(derived{}), known) < 1e-15);
    CHECK(test::difference_of_flows(cavity_with(copied{}), known) < 1e-15);
}

/// Pushes where the force is a field.
struct field_detector {
    static constexpr int reach = 0;
    auto incoming(const rc::link_view auto& link) const {
        return link.outgoing() + (link.force_is_uniform() ? 0 : 1e-3F);
    }
};

TEST_CASE("a wall is told on every link that the force is a field") {
    rc::stepper flow{
        rc::grid{16, 4}, rc::mrt<>{}, rc::bottom_top(field_detector{}, rc::classical_bounce_back{}),
        rc::body_force{[](double, double) { return rc::vec2{}; }}, rc::stepper_options{.hold_mass = false}};
    flow.run(1);
    CHECK_THAT(flow.at(8, 0).density, test::WithinAbs(1.003, 1e-9));
}

struct squaring {
    static constexpr int reach = 0;
    auto incoming(const rc::link_view auto& link) const { return link.outgoing() * (1 + link.outgoing()); }
};

struct squaring_heir : rc::classical_bounce_back {
    auto incoming(const rc::link_view auto& link) const { return squaring{}.incoming(link); }
};

struct squaring_liar : squaring {
    [[nodiscard]] rc::boundary_traits traits() const { return {.is_linear = true}; }
};

TEST_CASE("traits belong to a formula") {
    CHECK(test::difference_of_flows(cavity_with(squaring_heir{}), cavity_with(squaring{})) < 1e-15);
    CHECK_THAT(test::error_of([] { cavity_with(squaring_liar{}); }),
               mentions("has the trait is_linear, but is not"));
}

/// The same wall with no traits, so that its rule is called on each link.
template <class Wall>
struct without_traits {
    Wall wall;
    int order_on(const rc::link_view auto& link) const { return wall.order_on(link); }
    auto incoming(const rc::link_view auto& link) const { return wall.incoming(link); }
};

TEMPLATE_TEST_CASE("weights give what the rule gives", "", (rc::mrt<double, rc::compressible>),
                   rc::mrt<float>) {
    rc::shape grains = rc::circle({0, 0}, 2);
    for (int k = 1; k < 40; ++k) {
        grains = grains | rc::circle({30 * std::sin(k * k), 30 * std::cos(k * k * k)}, 2 + std::sin(k));
    }
    for (const double viscosity : {0.002, 0.02, 0.1, 0.17, 0.5}) {
        const auto rates = rc::fluid_parameters::with_viscosity(viscosity);
        const auto after_a_step = [&](auto wall) {
            rc::stepper flow{rc::grid{50, 50},
                             TestType{rates},
                             rc::obstacle{grains, rc::moving(wall, {0.01, -0.02})},
                             rc::body_force{1e-4, 2e-4},
                             rc::left_right(rc::periodic{1e-3}),
                             rc::stepper_options{.hold_mass = false}};
            flow.initialize(test::rough_state);
            flow.run(1);
            return flow;
        };
        const auto wall = rc::cubic_interpolation::for_fluid(rates);
        CAPTURE(viscosity);
        CHECK(test::difference_of_flows(after_a_step(wall),
                                        after_a_step(without_traits<decltype(wall)>{wall})) <
              30 * std::numeric_limits<typename TestType::real>::epsilon());
    }
}

/// Bouzidi's wall, which says itself that it is bounce back where a link has one node.
struct stepping_down {
    static constexpr int reach = 1;
    int order_on(const rc::link_view auto& link) const { return link.depth() > 0 ? 2 : 1; }
    auto incoming(const rc::link_view auto& link) const {
        return link.depth() > 0 ? rc::bouzidi_interpolation{}.incoming(link) : link.outgoing();
    }
};

TEST_CASE("a wall of one's own steps down, and is counted") {
    const auto slit = [](auto wall) {
        rc::stepper flow{rc::grid{5, 4}, rc::mrt<>{}, rc::obstacle{rc::box({-1, 1.7}, {6, 5.2}), wall},
                         rc::body_force{1e-5, 0}};
        flow.run(10);
        return flow;
    };
    CHECK(slit(stepping_down{}).fallback_links() == 5 * 6);
    CHECK(test::difference_of_flows(slit(stepping_down{}), slit(rc::classical_bounce_back{})) < 1e-18);
}

}  // namespace own_policies
