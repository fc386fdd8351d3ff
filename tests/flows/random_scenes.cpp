// Seeded random scenes, held to the balances of mass and momentum and to symmetry.

#include "support/catch.hpp"
#include "support/dice.hpp"
#include "support/flows.hpp"

namespace random_scenes {

namespace rc = ricochet;

using test::dice;

enum class ends { periodic, drop, walls, pressures, inlet };

struct scene {
    rc::grid size;
    ends along_x;
    bool only_classical;
    bool only_no_slip;
    rc::vec2 force;
    int obstacles;
    unsigned seed;  ///< of the walls and the shapes
    int shift = 0;  ///< of the shapes, along x
};

constexpr double drop = 2e-4;
constexpr double inflow = 4e-3;

scene random_scene(unsigned seed, ends along_x) {
    dice roll{seed};
    // Under a drop, bodies that overlap through the seam have no one place, so no one load.
    return {.size = {22 + roll.below(9), 14 + roll.below(7)},
            .along_x = along_x,
            .only_classical = roll.below(3) == 0,
            .only_no_slip = seed % 7 < 2,
            .force = roll.vector(1e-5),
            .obstacles = along_x == ends::drop ? 1 : 1 + roll.below(5),
            .seed = seed + 1000};
}

/// Within 5 cells of `centre`.
rc::shape random_shape(dice& roll, rc::vec2 centre, const scene& given) {
    const rc::vec2 moved = centre + rc::vec2{1.0 * given.shift, 0};
    const auto near = [&] { return moved + roll.vector(4); };
    const double radius = roll.between(2, 4.5);
    switch (roll.below(6)) {
        case 0:
            return rc::circle(moved, radius);
        case 1:
            return rc::circle(moved, radius) - rc::circle(moved, radius * roll.between(0.5, 0.97));
        case 2:
            return rc::box(moved - rc::vec2{roll.between(0.1, 1), radius}, moved + rc::vec2{0.1, 1});
        case 3:
            return rc::polygon({near(), near(), near(), near()});
        case 4:
            return rc::plate({moved - rc::vec2{1, radius}, near(), near()});
        default:
            rc::mask pixels{given.size};
            for (int k = 0; k < 14; ++k) {
                const rc::vec2 at =
                    centre + roll.vector(2.5) + rc::vec2{1.0 * given.size.nx, 1.0 * given.size.ny};
                pixels.set_solid((static_cast<int>(at.x) + given.shift) % given.size.nx,
                                 static_cast<int>(at.y) % given.size.ny);
            }
            return pixels;
    }
}

template <class Fluid>
rc::stepper<Fluid> stepper_of(const scene& given, const auto&... more) {
    dice roll{given.seed};
    const bool open = given.along_x == ends::pressures || given.along_x == ends::inlet;
    const double margin = open ? 8 : 0;
    std::vector<rc::obstacle<rc::classical_bounce_back>> staircases;
    std::vector<rc::obstacle<rc::centred_interpolation>> centred;
    std::vector<rc::obstacle<rc::bouzidi_interpolation>> bouzidi;
    std::vector<rc::obstacle<rc::parabolic_interpolation>> parabolic;
    std::vector<rc::obstacle<rc::no_slip>> fitted;
    for (int k = 0; k < given.obstacles; ++k) {
        const double height = given.along_x == ends::inlet ? given.size.ny - 8 : given.size.ny;
        const rc::vec2 centre{roll.between(margin, given.size.nx - margin),
                              roll.between(given.along_x == ends::inlet ? 5 : 0, height)};
        const rc::shape solid = random_shape(roll, centre, given);
        const int rule = given.only_classical ? 0 : given.only_no_slip ? 4 : roll.below(5);
        if (rule == 0) {
            staircases.emplace_back(solid, rc::classical_bounce_back{});
        } else if (rule == 1) {
            centred.emplace_back(solid, rc::centred_interpolation{});
        } else if (rule == 2) {
            parabolic.emplace_back(solid, rc::parabolic_interpolation{});
        } else if (rule == 3) {
            bouzidi.emplace_back(solid, rc::bouzidi_interpolation{});
        } else {
            fitted.emplace_back(solid, rc::no_slip{});
        }
    }
    const auto wall = given.only_classical || roll.below(2) == 0
                          ? rc::generalized_bounce_back{.a2 = 0, .a5 = 0, .k2 = 0, .k5 = 0}
                          : rc::generalized_bounce_back{};
    const Fluid fluid{rc::fluid_parameters::with_viscosity(roll.between(0.04, 0.3))};
    const int along_y = roll.below(given.along_x == ends::periodic ? 2 : 3);
    const auto with_ends = [&](const auto& pair) {
        const auto with = [&](const auto& other_pair) {
            return rc::stepper{given.size, fluid,   pair,    other_pair, rc::body_force{given.force},
                               staircases, centred, bouzidi, parabolic,  fitted,
                               more...};
        };
        return along_y == 0   ? with(rc::bottom_top(wall, wall))
               : along_y == 1 ? with(rc::bottom_top(wall, rc::free_slip{}))
                              : with(rc::bottom_top(rc::periodic{}));
    };
    switch (given.along_x) {
        case ends::walls:
            return with_ends(rc::left_right(wall, wall));
        case ends::pressures:
            return with_ends(rc::left_right(rc::pressure(drop), rc::quiet_outflow()));
        case ends::inlet:
            return with_ends(rc::left_right(rc::inlet({inflow, 0}), rc::outflow()));
        default:
            return with_ends(rc::left_right(rc::periodic{given.along_x == ends::drop ? drop : 0}));
    }
}

rc::vec2 total_load(const auto& flow, const scene& given) {
    rc::vec2 total{};
    for (int k = 0; k < given.obstacles; ++k) {
        total = total + rc::load_on_obstacle(flow, k).force;
    }
    for (const rc::side which : {rc::side::bottom, rc::side::top, rc::side::left, rc::side::right}) {
        // A periodic side has no load, and says so.
        test::error_of([&] { total = total + rc::load_on_side(flow, which).force; });
    }
    return total;
}

/// Under a drop each copy of a body has its own level of pressure, which presses it onto a side that it
/// touches.
double size_in(const scene& given, rc::vec2 force) {
    return given.along_x == ends::drop ? std::abs(force.x) : test::length(force);
}

double flux_through_column(const auto& flow, int i) {
    double sum = 0;
    for (int j = 0; j < flow.size().ny; ++j) {
        sum += flow.at(i, j).momentum.x;
    }
    return sum;
}

template <class Fluid>
constexpr double rounding = sizeof(typename Fluid::real) == 8 ? 1e-8 : 2e-3;

constexpr unsigned scenes = 30;

TEMPLATE_TEST_CASE("in random scenes steady loads balance the drive, and what flows in flows out", "[slow]",
                   rc::mrt<>, rc::mrt<float>) {
    for (unsigned seed = 0; seed < 5 * scenes; ++seed) {
        CAPTURE(seed);
        const scene given = random_scene(seed, static_cast<ends>(seed % 5));
        auto flow = stepper_of<TestType>(given);
        rc::solve_steady(flow);
        const double nodes = rc::averages_of(flow).porosity * given.size.nx * given.size.ny;
        const rc::vec2 drive =
            nodes * given.force + rc::vec2{given.along_x == ends::drop ? drop * given.size.ny : 0, 0};
        // An inlet's load leaves out the momentum that it lets in, which is in doubt at its two corners.
        const double carried = given.along_x == ends::inlet ? inflow * inflow : 0;
        const rc::vec2 excess = total_load(flow, given) - drive - rc::vec2{carried * given.size.ny, 0};
        CHECK(size_in(given, excess) < rounding<TestType> * 0.01 + carried / 2);
        if (given.only_classical) {
            const double flux =
                given.along_x == ends::inlet ? inflow * given.size.ny : flux_through_column(flow, 0);
            double most = 0;
            for (int i = 0; i < given.size.nx; ++i) {
                most = std::max(most, std::abs(flux_through_column(flow, i) - flux));
            }
            CHECK(most < rounding<TestType> * 0.05);
        }
    }
}

TEMPLATE_TEST_CASE("in random scenes the fluid on each side of a sealed wall keeps its mass", "", rc::mrt<>,
                   rc::mrt<float>) {
    for (unsigned seed = 0; seed < 3 * scenes; ++seed) {
        CAPTURE(seed);
        const scene given = random_scene(seed, static_cast<ends>(seed % 3));
        const rc::shape inside = rc::circle({9.3, 7.2}, 5.4);
        auto flow = stepper_of<TestType>(given, std::vector{rc::obstacle{rc::circle({9.3, 7.2}, 5.6) - inside,
                                                                         rc::bouzidi_interpolation{}}});
        flow.initialize(test::rough_state);
        const auto masses = [&] {
            rc::vec2 sums{};
            test::worst(flow, [&](int i, int j) {
                (inside.contains(rc::position_of(i, j)) ? sums.x : sums.y) += flow.at(i, j).density - 1;
                return 0.0;
            });
            return sums;
        };
        const rc::vec2 start = masses();
        flow.run(555);
        CHECK(test::length(masses() - start) < rounding<TestType> * 1e-3);
    }
}

TEMPLATE_TEST_CASE("in random scenes a shift across the seam changes no measurement", "[slow]", rc::mrt<>,
                   rc::mrt<float>) {
    for (unsigned seed = 0; seed < 2 * scenes; ++seed) {
        CAPTURE(seed);
        const scene given = random_scene(seed, static_cast<ends>(seed % 2));
        scene moved = given;
        moved.shift = 3 + static_cast<int>(seed % 17);
        auto flow = stepper_of<TestType>(given);
        auto shifted = stepper_of<TestType>(moved);
        rc::solve_steady(flow);
        rc::solve_steady(shifted);
        const double tolerance = rounding<TestType> * 0.01;
        CHECK(test::length(rc::averages_of(flow).velocity - rc::averages_of(shifted).velocity) < tolerance);
        for (int k = 0; k < given.obstacles; ++k) {
            const rc::vec2 change =
                rc::load_on_obstacle(flow, k).force - rc::load_on_obstacle(shifted, k).force;
            CHECK(size_in(given, change) < tolerance);
        }
        dice roll{seed};
        for (int k = 0; k < 40; ++k) {
            const rc::vec2 point{roll.between(0, given.size.nx), roll.between(0, given.size.ny)};
            const rc::vec2 image{std::fmod(point.x + moved.shift, given.size.nx), point.y};
            CHECK(test::length(rc::probe(flow, point).velocity - rc::probe(shifted, image).velocity) <
                  10 * tolerance);
        }
    }
}

}  // namespace random_scenes
