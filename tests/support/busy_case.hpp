#pragma once

// Cases that use every feature at once, for comparing one way of running them with another.

#include "support/flows.hpp"

namespace test {

/// Reads as far as a rule may, along the side and away from it.
struct far_reaching_wall {
    auto incoming(const rc::link_view auto& link) const {
        const rc::offset e = link.e();
        return rc::classical_bounce_back{}.incoming(link) + (link.node(2 * e).drho - link.node(e).drho) / 50;
    }
};

inline constexpr int busy_cases = 15;

/// From this one on they have `no_slip`.
inline constexpr int first_with_no_slip = 13;

inline constexpr auto busy_rates = rc::fluid_parameters::with_viscosity(0.05);

/// Returns `made(parts...)`.
auto from_busy_parts(int number, rc::grid size, const auto& made) {
    const rc::first_order_bounce_back wall;
    const auto conservative = rc::conservative_bounce_back::for_fluid(busy_rates);
    const auto parabolic = rc::parabolic_interpolation::for_fluid(busy_rates);
    const auto cubic = rc::cubic_interpolation::for_fluid(busy_rates);
    const rc::no_slip fitted;
    const double nx = size.nx;
    const double ny = size.ny;
    const auto shaking = [](double x, double, double t) {
        return rc::vec2{0.03 * std::sin(0.2 * x + 0.1 * t), 0};
    };
    const auto stirring = [](double x, double y, double t) {
        return rc::vec2{1e-4 * std::sin(0.3 * y + t), 1e-4 * std::cos(0.2 * x)};
    };
    const auto spinning = [=](double x, double y, double t) {
        return 1e-3 * std::cos(t / 9) * rc::vec2{ny / 2 - y, x - nx / 2};
    };
    const rc::obstacle centre{rc::circle({nx / 2, ny / 2}, ny / 5),
                              rc::moving(rc::bouzidi_interpolation{}, spinning)};
    const rc::obstacle corner{rc::circle({0.3, 0.6}, ny / 6) | rc::box({nx / 4, ny / 3}, {nx / 4 + 3, ny}),
                              rc::centred_interpolation{}};
    switch (number) {
        case 0:
            return made();
        case 1:
            return made(rc::left_right(wall, wall), rc::bottom_top(wall, rc::moving(wall, {0.05, 0})));
        case 2:
            return made(rc::left_right(rc::inlet({0.02, 0}), rc::outflow()),
                        rc::bottom_top(rc::moving(wall, shaking), rc::free_slip{}), centre, corner);
        case 3:
            return made(rc::left_right(rc::periodic{1e-3}), rc::bottom_top(rc::periodic{-2e-3}),
                        rc::body_force{stirring}, centre, corner);
        case 4:
            return made(rc::left_right(wall, far_reaching_wall{}), rc::bottom_top(rc::periodic{1e-3}),
                        rc::body_force{1e-5, 2e-5}, rc::obstacle{corner.solid, far_reaching_wall{}});
        case 5:
            return made(rc::bottom_top(far_reaching_wall{}, wall),
                        rc::body_force{[=](double x, double y) { return stirring(x, y, 0); }}, centre);
        case 6:
            return made(rc::left_right(rc::quiet_outflow(1e-3), rc::quiet_outflow()),
                        rc::bottom_top(rc::periodic{}),
                        rc::obstacle{rc::plate({{2, -3.2}, {nx - 4, ny / 2}, {nx, ny / 2 + 1}}),
                                     rc::bouzidi_interpolation{}});
        case 7:  // a sealed chamber beside an open region
            return made(rc::left_right(rc::inlet({0.02, 0}), rc::quiet_outflow()),
                        rc::bottom_top(wall, rc::quiet_outflow()),
                        rc::obstacle{rc::circle({nx / 2, ny / 2}, 0.3 * ny) -
                                         rc::circle({nx / 2, ny / 2}, 0.3 * ny - 0.4),
                                     rc::moving(rc::bouzidi_interpolation{}, spinning)});
        case 9:  // links of one node, in gaps that cross the seam
            return made(rc::left_right(conservative, rc::moving(conservative, spinning)),
                        rc::bottom_top(rc::periodic{1e-3}), rc::body_force{stirring},
                        rc::obstacle{corner.solid | rc::circle({nx / 4 + 7.4, 0.2}, 3), parabolic});
        case 10:
            return made(rc::left_right(rc::moving(cubic, {0.02, 0}), rc::quiet_outflow()),
                        rc::bottom_top(rc::moving(cubic, shaking), conservative), rc::body_force{1e-5, 2e-5},
                        rc::obstacle{corner.solid, cubic},
                        rc::obstacle{centre.solid, rc::moving(cubic, spinning)});
        case 11:  // joints of every kind, one of them under an obstacle
            return made(
                rc::left_right(rc::stretches(rc::free_slip{}, 4, rc::inlet({0.02, 0}), 9, wall),
                               rc::stretches(conservative, 10, rc::pressure(0.0), 14, cubic)),
                rc::bottom_top(rc::stretches(wall, 1, rc::moving(conservative, shaking), 13, conservative),
                               rc::stretches(rc::outflow(), 5, rc::free_slip{}, 12, far_reaching_wall{})),
                rc::body_force{1e-5, 2e-5}, corner);
        case 12:  // and one on the seam
            return made(
                rc::left_right(rc::stretches(rc::quiet_outflow(), 6, rc::moving(wall, spinning)),
                               rc::stretches(rc::free_slip{}, 3, rc::quiet_outflow(1e-3), 11, conservative)),
                centre);
        case 13:
            return made(rc::left_right(rc::stretches(fitted, 5, rc::inlet({0.02, 0})), rc::pressure(0.0)),
                        rc::bottom_top(rc::moving(fitted, shaking), rc::free_slip{}),
                        rc::body_force{1e-5, 2e-5}, rc::obstacle{centre.solid, rc::moving(fitted, spinning)},
                        rc::obstacle{corner.solid, fitted});
        case 14:  // across both seams, and beside another wall
            return made(rc::left_right(rc::periodic{1e-3}), rc::bottom_top(rc::periodic{-2e-3}),
                        rc::body_force{stirring}, rc::obstacle{corner.solid, fitted},
                        rc::obstacle{rc::plate({{0.7 * nx, -3.2}, {0.85 * nx, ny / 5}}),
                                     rc::moving(fitted, spinning)},
                        centre);
        default:
            return made(rc::left_right(rc::pressure(1e-3), wall),
                        rc::bottom_top(rc::free_slip{}, rc::pressure(0)));
    }
}

/// `extra` are further parts: threads, blocking or ranks.
template <class Fluid>
rc::stepper<Fluid> busy_case(int number, rc::grid size, const auto&... extra) {
    return from_busy_parts(number, size, [&](const auto&... parts) {
        rc::stepper flow{size, Fluid{busy_rates}, parts..., extra...};
        flow.initialize(rough_state);
        return flow;
    });
}

}  // namespace test
