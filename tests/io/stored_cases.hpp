#pragma once

// The programs that saved the checkpoints in tests/data/version_*. They must stay as they are.

#include <string>

#include "support/flows.hpp"

namespace test {

/// A user's rule whose response follows that of one of the library's.
struct wrapped_pressure {
    static constexpr int reach = 1;
    static constexpr rc::boundary_kind kind = rc::boundary_kind::pressure;

    auto incoming(const rc::link_view auto& link) const {
        return rc::corrected_anti_bounce_back{}.incoming(link);
    }
};

/// Calls `visit(name, flow)` with a new stepper for each case.
void for_each_stored_case(const auto& visit, const auto&... extra) {
    const rc::grid size{12, 16};
    const rc::fluid_parameters p = rc::fluid_parameters::with_viscosity(0.05);
    const rc::classical_bounce_back classical;
    const rc::first_order_bounce_back wall;
    const rc::centred_interpolation centred;
    const rc::bouzidi_interpolation bouzidi;
    const auto with = [&](const std::string& name, const auto& fluid, const auto&... parts) {
        rc::stepper flow{size, fluid, parts..., extra...};
        visit(name, flow);
    };

    with("pressure_sides", rc::mrt<>{p},
         rc::left_right(rc::pressure(2e-3), rc::pressure(0.0, wrapped_pressure{})),
         rc::bottom_top(wall, wall), rc::obstacle{rc::box({-1, -1}, {13, 2.2}), centred},
         rc::obstacle{rc::circle({6, 9}, 4) - rc::circle({6, 9}, 2), bouzidi});

    with("inlet", rc::mrt<float>{p}, rc::left_right(rc::inlet({0.02, 0}), rc::outflow()),
         rc::bottom_top(classical, rc::free_slip{}), rc::obstacle{rc::box({0, 0}, {4, 5}), classical});

    rc::mask diagonal{size};
    for (int i = 0; i < size.nx; ++i) {
        diagonal.set_solid(i, i + 2);
    }
    const rc::shape thin =
        rc::box({8.55, 0}, {9.45, 7}) | rc::box({1, 11.7}, {5, 11.8}) | rc::box({1, 12.1}, {5, 13});
    with("thin_and_diagonal", rc::mrt<double, rc::compressible>{p}, rc::left_right(wall, wall),
         rc::bottom_top(wall, rc::moving(wall, {0.05, 0})), rc::obstacle{diagonal, classical},
         rc::obstacle{thin, bouzidi}, rc::obstacle{rc::box({0.6, 10}, {0.7, 15}), centred});

    const auto spin = [](double x, double y) { return 2e-3 * rc::vec2{0.7 - y, x - 1.2}; };
    with("seam", rc::mrt<>{p}, rc::left_right(rc::periodic{1e-3}), rc::body_force{0, 1e-5},
         rc::obstacle{rc::circle({1.2, 0.7}, 3.1), rc::moving(centred, spin)},
         rc::obstacle{rc::circle({7, 9}, 3.6) - rc::circle({7, 9}, 1.9), bouzidi});
}

/// The same for what version 2 adds: quiet sides, the mass of each region, and other collisions.
void for_each_case_of_version_2(const auto& visit) {
    const rc::grid size{12, 16};
    const rc::first_order_bounce_back wall;
    const auto with = [&](const std::string& name, const auto& fluid, const auto&... parts) {
        rc::stepper flow{size, fluid, parts...};
        visit(name, flow);
    };
    with("quiet_cumulant", rc::cumulant{0.01}, rc::left_right(rc::pressure(1e-4), rc::quiet_outflow()),
         rc::bottom_top(wall, rc::quiet_outflow()),
         rc::obstacle{rc::plate({{3, 0}, {6.2, 7.1}}), rc::bouzidi_interpolation{}});
    with("thinning_chambers",
         rc::shear_dependent<float>(
             rc::carreau{.at_rest = 0.1, .at_infinity = 0.02, .time = 50, .index = 0.5}),
         rc::bottom_top(wall, rc::moving(wall, {0.03, 0})),
         rc::obstacle{rc::circle({6, 8}, 4) - rc::circle({6, 8}, 3.7), rc::centred_interpolation{}});
}

/// The same for version 3: sides in stretches.
void for_each_case_of_version_3(const auto& visit) {
    const rc::conservative_bounce_back wall;
    rc::stepper flow{rc::grid{12, 16}, rc::mrt<>{rc::fluid_parameters::with_viscosity(0.05)},
                     rc::left_right(rc::stretches(wall, 5, rc::inlet({0.02, 0}), 9, rc::free_slip{}), wall),
                     rc::bottom_top(wall, rc::stretches(wall, 7, rc::quiet_outflow()))};
    visit("stretches", flow);
}

/// The same for version 4: `no_slip`.
void for_each_case_of_version_4(const auto& visit) {
    const rc::no_slip wall;
    rc::stepper flow{rc::grid{12, 16}, rc::mrt<>{rc::fluid_parameters::with_viscosity(0.05)},
                     rc::left_right(rc::stretches(wall, 5, rc::inlet({0.02, 0})), rc::quiet_outflow()),
                     rc::bottom_top(wall, rc::moving(wall, {0.01, 0})),
                     rc::obstacle{rc::circle({6, 8.3}, 3.1), wall}};
    visit("no_slip", flow);
}

/// A sum in which every node's density, momentum and stress count, each with a weight of its own.
double weighted_sum(const auto& flow) {
    double sum = 0;
    worst(flow, [&](int i, int j) {
        const rc::node_state s = flow.at(i, j);
        sum += std::sin(1 + i + 0.37 * j * j) *
               (s.density - 1 + 2 * s.momentum.x + 3 * s.momentum.y + 5 * s.stress.xy);
        return 0.0;
    });
    return sum;
}

}  // namespace test
