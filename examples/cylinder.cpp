// Flow past a cylinder in a channel: the benchmarks 2D-1 (steady, Re 20) and 2D-2 (shedding vortices,
// Re 100) of Schaefer and Turek, set up in their physical units.

#include <algorithm>
#include <cmath>
#include <ricochet/ricochet.hpp>
#include <string>
#include <type_traits>
#include <vector>

#include "support/collisions.hpp"
#include "support/converge.hpp"
#include "support/example.hpp"
#include "support/flow_tools.hpp"
#include "support/ranks.hpp"
#include "support/surfaces.hpp"

namespace rc = ricochet;

namespace {

/// The benchmark on the lattice. Its channel is 22 by 4.1 diameters, with the centre at (2, 2).
struct layout {
    layout(bool shedding, int cells_a_diameter, double lattice_speed, int length = 22)
        : steady(!shedding),
          diameter(cells_a_diameter),
          height(41 * diameter / 10),
          speed(lattice_speed),
          size{length * cells_a_diameter, static_cast<int>(height) + (cells_a_diameter % 10 == 0 ? 0 : 2)},
          centre{2 * diameter, 2 * diameter},
          units{{.length = 0.1,
                 .speed = shedding ? 1 : 0.2,
                 .viscosity = 1e-3,
                 .resolution = diameter,
                 .lattice_speed = speed}} {}

    [[nodiscard]] rc::vec2 inflow(double y) const {
        return {std::max(0.0, 6 * speed * y / height * (1 - y / height)), 0};
    }

    /// Where the channel is not a whole number of cells high, this solid is its top wall.
    [[nodiscard]] rc::shape ceiling() const { return rc::box({0, height}, {1.0 * size.nx, height + 3}); }

    bool steady;
    double diameter;
    double height;
    double speed;  ///< the mean of the inflow
    rc::grid size;
    rc::vec2 centre;
    rc::units units;
};

struct coefficients {
    double cd = 0;
    double cl = 0;
    double dp = 0;
};

template <rc::collision_policy Fluid>
coefficients measure(const rc::stepper<Fluid>& flow, const layout& at) {
    const rc::vec2 c = (2 / (at.speed * at.speed * at.diameter)) * rc::load_on_obstacle(flow, 0).force;
    const rc::vec2 radius{at.diameter / 2, 0};
    const double drop =
        rc::probe(flow, at.centre - radius).pressure - rc::probe(flow, at.centre + radius).pressure;
    return {c.x, c.y, at.units.to_physical(rc::quantity::pressure, drop)};
}

template <rc::collision_policy Fluid>
rc::stepper<Fluid> channel(const Fluid& fluid, const layout& at, const example::scheme& chosen,
                           const std::string& surface, int threads) {
    const auto inlet = rc::inlet([at](double, double y) { return at.inflow(y); });
    return example::with_wall(chosen, [&](auto wall) {
        return example::with_surface(surface, [&]<class Curved>(Curved curved) {
            using flat =
                std::conditional_t<std::same_as<Curved, rc::no_slip>, Curved, rc::centred_interpolation>;
            std::vector<rc::obstacle<flat>> ceiling;
            if (at.height < at.size.ny) {
                ceiling.emplace_back(at.ceiling(), flat{});
            }
            return rc::stepper{at.size,
                               fluid,
                               rc::left_right(inlet, rc::quiet_outflow()),
                               rc::bottom_top(wall, wall),
                               rc::obstacle{rc::circle(at.centre, at.diameter / 2), curved},
                               ceiling,
                               rc::stepper_options{.threads = threads},
                               example::ranks()};
        });
    });
}

/// One period of the lift, from one rise through 0 to the next.
struct cycle {
    double start = 0;
    double length = 0;
    coefficients peak{-1e300, -1e300, -1e300};

    [[nodiscard]] bool repeats(const cycle& other) const {
        const auto close = [](double a, double b) { return std::abs(a - b) < 3e-4 * std::abs(a); };
        return close(length, other.length) && close(peak.cd, other.peak.cd) && close(peak.cl, other.peak.cl);
    }
};

/// Steps until three cycles in a row are alike, and returns the last.
template <rc::collision_policy Fluid>
cycle shed_vortices(rc::stepper<Fluid>& flow, const layout& at, const example::program& app) {
    const double passage = at.diameter / at.speed;
    const std::int64_t every = std::max<std::int64_t>(2, std::llround(passage / 200) * 2);
    example::curve drag{.label = "cd"};
    example::curve lift{.label = "cl"};
    example::progress bar{"cylinder"};
    std::vector<cycle> cycles(1);
    const auto watch = [&] {
        const coefficients now = measure(flow, at);
        const auto time = static_cast<double>(flow.time());
        if (!lift.y.empty() && lift.y.back() < 0 && now.cl >= 0) {
            const double rise = time - static_cast<double>(every) * now.cl / (now.cl - lift.y.back());
            cycles.back().length = rise - cycles.back().start;
            cycles.push_back({.start = rise});
        }
        coefficients& peak = cycles.back().peak;
        peak = {std::max(peak.cd, now.cd), std::max(peak.cl, now.cl), std::max(peak.dp, now.dp)};
        drag.add(at.units.to_physical(rc::quantity::time, time), now.cd);
        lift.add(drag.x.back(), now.cl);
        bar.show("t = " + example::fixed(drag.x.back(), 2) + " s, cycle " +
                 std::to_string(cycles.size() - 1));
        const auto last = cycles.rbegin();
        return !(cycles.size() > 4 && last[1].repeats(last[2]) && last[1].repeats(last[3]));
    };
    if (flow.run(std::llround(600 * passage), every, watch)) {
        throw rc::convergence_error("the lift has not become periodic after " + std::to_string(flow.time()) +
                                    " steps");
    }
    app.draw(example::line_plot{
        .name = "forces", .x_label = "t (s)", .y_label = "coefficient", .curves = {drag, lift}});
    return cycles.rbegin()[1];
}

template <rc::collision_policy Fluid>
void start(rc::stepper<Fluid>& flow, const layout& at) {
    flow.initialize([&](double, double y) { return rc::initial_state{.momentum = at.inflow(y)}; });
}

template <rc::collision_policy Fluid>
coefficients steady_coefficients(rc::stepper<Fluid>& flow, const layout& at) {
    example::progress bar{"cylinder"};
    start(flow, at);
    rc::solve_steady(
        flow, {.tolerance = sizeof(typename Fluid::real) == 8 ? 1e-10 : 1e-7, .progress = bar.of_steady()});
    return measure(flow, at);
}

template <rc::collision_policy Fluid>
void simulate(rc::stepper<Fluid> flow, const layout& at, example::program& app) {
    example::table results{at.steady ? "steady" : "maxima", "value"};
    const auto give = [&](const char* key, double value) {
        app.report(key, value);
        results.add({key, value});
    };
    coefficients found;
    if (at.steady) {
        found = steady_coefficients(flow, at);
    } else {
        start(flow, at);
        const cycle last = shed_vortices(flow, at, app);
        found = last.peak;
        give("strouhal", at.diameter / at.speed / last.length);
    }
    example::warn(flow.warnings());
    give("cd", found.cd);
    give("cl", found.cl);
    give("dp", found.dp);
    results.print();
    app.report("steps", flow.time());
    app.draw(example::field_plot{
        .name = "vorticity",
        .label = "vorticity D / U",
        .colour = example::picture_of(flow, rc::fields_of(flow).vorticity * at.diameter / at.speed, true),
        .diverging = true,
        .limit = 4});
    rc::write_vtk(app.path(app.processes().size > 1 ? "cylinder.pvti" : "cylinder.vti"), flow,
                  {.units = at.units});
    rc::write_wall_csv(app.path("surface.csv"), flow, rc::samples_on_obstacle(flow, 0), at.units);
}

}  // namespace

void example::run(program& app) {
    std::string name = "2D-1";
    std::string surface = "centred";
    int diameter = 40;
    double speed = 0.04;
    app.describe("Drag, lift and pressure difference on a cylinder in a channel.");
    app.choice("--case", name, {"2D-1", "2D-2"}, "Steady at Re 20, or shedding at Re 100");
    app.option("--diameter", diameter, "Cells across the cylinder", {.low = 4, .high = 100000});
    app.option("--speed", speed, "The mean inflow on the lattice");
    std::vector<std::string> surfaces = curved_walls;
    surfaces.emplace_back("staircase");
    app.choice("--surface", surface, surfaces, "The rule on the cylinder; --wall is the channel's");
    const scheme_flags schemes{app};
    const converge_flags converge{app};
    const collision_flag collision{app};
    const precision_flag precision{app};
    app.parse();
    app.refuse("--sigma4", "contradicts --case, which sets the viscosity");
    require_positive("--speed", speed);

    const bool shedding = name == "2D-2";
    if (converge.is_wanted()) {
        if (shedding) {
            throw std::invalid_argument("--converge is for the steady case, 2D-1");
        }
        diameter = app.given("--diameter") ? diameter : 20;
        speed = app.given("--speed") ? speed : 1.0 / diameter;
        surface = app.given("--surface") ? surface : "no-slip";
    }
    const layout at{shedding, diameter, speed};
    warn(at.units.warnings());
    rc::fluid_parameters rates = collision.rates(at.units.lattice_viscosity());
    if ((surface == "parabolic" || surface == "no-slip") && !shedding && collision.name() == "mrt") {
        // With these walls most of the error is the bulk's, which advects best at sigma4 sigma7 = 1/12.
        rates.sigma7 = std::min(rates.sigma7, 1 / (12 * rates.sigma4));
    }
    scheme chosen = schemes.one(rates);
    if (converge.is_wanted() && !app.given("--wall")) {
        chosen = schemes.named("no-slip", chosen.fluid);
    }
    std::cout << at.size.nx << " x " << at.size.ny << " nodes; " << collision.name() << "; "
              << chosen.description() << "\n\n";
    precision.dispatch([&]<class T>(T) {
        collision.dispatch<T>(chosen, [&](const auto& fluid) {
            if (!converge.is_wanted()) {
                simulate(channel(fluid, at, chosen, surface, app.threads()), at, app);
                return;
            }
            // The viscosity stays. After 10 diameters the channel's end no longer shows at the cylinder.
            converge.run({"cd", "cl", "dp"},
                         {.first = diameter, .multiple = std::min(diameter, 10), .most = 8 * diameter},
                         [&](int cells) {
                             const layout fine{false, cells, speed * diameter / cells, 10};
                             auto flow = channel(fluid, fine, chosen, surface, app.threads());
                             const coefficients found = steady_coefficients(flow, fine);
                             warn(flow.warnings());
                             return std::vector{found.cd, found.cl, found.dp};
                         });
        });
    });
}
