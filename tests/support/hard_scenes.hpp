#pragma once

// Seeded scenes that are hard on a wall: packings, plates, wedges, gaps, faces along the grid and pixels, in
// thin and thick fluids of every kind, closed and open.

#include <numbers>

#include "support/dice.hpp"
#include "support/flows.hpp"

namespace test {

inline double log_between(dice& roll, double low, double high) {
    return std::exp(roll.between(std::log(low), std::log(high)));
}

/// Often a hair from a row of nodes, on either side of it.
inline double awkward_fraction(dice& roll) {
    return std::array{roll.between(0, 1), roll.between(0, 1), 0.5 + 1e-6, 0.5 - 1e-6}[roll.below(4)];
}

/// Between x = 8 and nx - 8, so that an inlet and an outlet are free. They keep out of the top `free_rows`.
inline std::vector<rc::shape> hard_shapes(dice& roll, rc::grid whole, int free_rows = 0) {
    const rc::grid size{whole.nx, whole.ny - free_rows};
    const auto place = [&] { return rc::vec2{roll.between(13, size.nx - 13), roll.between(0, size.ny)}; };
    const auto towards = [](double angle) { return rc::vec2{std::cos(angle), std::sin(angle)}; };
    const rc::vec2 at = place();
    const double angle = roll.between(0, 2 * std::numbers::pi);
    const double gap = roll.between(0.3, 4);
    const rc::vec2 corner{10 + awkward_fraction(roll), 2 + awkward_fraction(roll)};
    std::vector<rc::shape> all;
    switch (roll.below(6)) {
        case 0:
            for (int k = 2 + roll.below(5); k > 0; --k) {
                all.push_back(rc::circle(place(), roll.between(1, 5)));
            }
            return all;
        case 1:
            return {rc::plate({at - 5 * towards(angle), at + 5 * towards(angle)}),
                    rc::plate({place(), place(), place()})};
        case 2:
            return {rc::polygon({at - 5 * towards(angle), at + 5 * towards(angle),
                                 at + 5 * towards(angle + roll.between(0.1, 2))})};
        case 3:
            return {rc::circle({size.nx / 2.0, 5}, 4.5),
                    rc::circle(rc::vec2{size.nx / 2.0, 5} + (9 + gap) * towards(roll.between(1, 2.1)), 4.5)};
        case 4:
            return {rc::box(corner, corner + rc::vec2{14 + awkward_fraction(roll), 4}),
                    rc::box(corner + rc::vec2{roll.between(0, 5), 4 + gap}, corner + rc::vec2{12, 12})};
        default:
            rc::mask pixels{whole};
            for (int k = 0; k < 60; ++k) {
                const rc::vec2 pixel = rc::vec2{size.nx / 2.0, size.ny / 2.0} + roll.vector(k < 40 ? 3 : 7);
                pixels.set_solid(static_cast<int>(pixel.x), static_cast<int>(pixel.y));
            }
            return {pixels};
    }
}

struct hard_scene {
    enum class ends { periodic, channel, inlet, pressures };

    rc::grid size;
    std::vector<rc::shape> shapes;
    ends along_x;
    double viscosity;
    double speed;  ///< about the mean one

    template <class Fluid, class Wall>
    [[nodiscard]] rc::stepper<Fluid> stepper(const Fluid& fluid, Wall wall, const auto&... more) const {
        std::vector<rc::obstacle<Wall>> obstacles;
        for (const rc::shape& each : shapes) {
            obstacles.emplace_back(each, wall);
        }
        const double gradient = 24 * viscosity * speed / (size.ny * size.ny);
        const bool is_open = along_x == ends::inlet || along_x == ends::pressures;
        const rc::body_force force{is_open ? rc::vec2{} : rc::vec2{gradient, gradient / 3}};
        const auto with = [&](const auto&... sides) {
            return rc::stepper{size, fluid, obstacles, force, sides..., more...};
        };
        switch (along_x) {
            case ends::periodic:
                return with();
            case ends::channel:
                return with(rc::bottom_top(wall, rc::free_slip{}));
            case ends::inlet:
                return with(rc::bottom_top(wall, wall),
                            rc::left_right(rc::inlet({speed, 0}), rc::quiet_outflow()));
            default:
                return with(rc::bottom_top(wall, wall),
                            rc::left_right(rc::pressure(gradient * size.nx), rc::pressure(0)));
        }
    }
};

/// Calls `visit(scene, fluid)`.
void with_hard_scene(unsigned seed, const auto& visit) {
    dice roll{seed};
    hard_scene scene{.size = {34 + roll.below(5), 19 + roll.below(6)},
                     .shapes = {},
                     .along_x = {},
                     .viscosity = 0,
                     .speed = 0};
    scene.along_x = static_cast<hard_scene::ends>(roll.below(4));
    // A flow that is forced in must be able to get by.
    const int free_rows = scene.along_x == hard_scene::ends::inlet ? 12 : 0;
    scene.size.ny += free_rows;
    scene.shapes = hard_shapes(roll, scene.size, free_rows);
    const int kind = roll.below(6);
    const double nu = kind == 2 ? log_between(roll, 0.01, 1.0 / 3) : log_between(roll, 0.002, 0.5);
    scene.viscosity = nu;
    scene.speed = std::min(0.02, 2 * nu) * roll.between(0.2, 1);
    if (kind <= 2) {
        visit(scene, rc::mrt<>{kind == 2 ? rc::fluid_parameters::bgk(nu)
                                         : rc::fluid_parameters::with_viscosity(nu)});
    } else if (kind == 3) {
        visit(scene, rc::cumulant<>{nu});
    } else if (kind == 4) {
        visit(scene, rc::shear_dependent<double>(rc::smagorinsky{nu}));
    } else {
        visit(scene, rc::shear_dependent<double>(rc::carreau{std::min(0.5, 16 * nu), nu, 3000, 0.36}));
    }
}

/// How much a flow that starts with noise changes in a step, early and late in a run. Infinite if it
/// diverges.
struct unrest {
    double early = 0;
    double late = 0;

    [[nodiscard]] bool holds() const { return std::isfinite(late) && late < std::max(2 * early, 1e-10); }
};

unrest unrest_of(auto& flow, int steps) {
    const auto change = [&] {
        double most = 0;
        for (int k = 0; k < 8; ++k) {
            flow.run(steps / 16 - 1);
            std::vector<rc::vec2> before;
            worst(flow, [&](int i, int j) { return before.emplace_back(flow.at(i, j).momentum).x; });
            flow.run(1);
            std::size_t n = 0;
            most = std::max(k < 4 ? 0 : most, worst(flow, [&](int i, int j) {
                                return length(flow.at(i, j).momentum - before[n++]);
                            }));
        }
        return most;
    };
    flow.initialize(
        [](double x, double y) { return rc::initial_state{.momentum = 0.03 * rough_state(x, y).momentum}; });
    try {
        return {change(), change()};
    } catch (const rc::divergence_error&) {
        return {0, HUGE_VAL};
    }
}

}  // namespace test
