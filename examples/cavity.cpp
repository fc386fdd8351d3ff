// The lid-driven cavity: a square box whose top slides to the right.

#include <algorithm>
#include <cmath>
#include <optional>
#include <ricochet/ricochet.hpp>
#include <string>
#include <vector>

#include "support/collisions.hpp"
#include "support/converge.hpp"
#include "support/example.hpp"
#include "support/flow_tools.hpp"
#include "support/ranks.hpp"

namespace rc = ricochet;

namespace {

struct settings {
    int n = 128;
    double reynolds = 1000;
    double lid = 0.1;
    std::optional<std::int64_t> steps{};
    bool march = false;
    bool leak = false;
    std::string save{};
    std::string resume{};
};

/// The top of the parabola through the greatest of `sign` times the values, and its neighbours.
double extremum(const std::vector<double>& values, double sign) {
    const auto peak = std::max_element(values.begin() + 1, values.end() - 1,
                                       [&](double a, double b) { return sign * a < sign * b; });
    const double slope = (peak[1] - peak[-1]) / 2;
    const double curvature = peak[1] - 2 * peak[0] + peak[-1];
    return std::abs(slope) < std::abs(curvature) / 2 ? peak[0] - slope * slope / (2 * curvature) : peak[0];
}

/// The velocity on a centre line, at the k-th node along it. With an even n the line lies between
/// nodes, where a cubic through four of them is more accurate than the mean of two.
template <rc::collision_policy Fluid>
rc::vec2 on_centre_line(const rc::stepper<Fluid>& flow, int k, rc::vec2 across) {
    const int n = flow.size().nx;
    const auto at = [&](double away) {
        return rc::probe(flow, (n / 2.0 + away) * across + (k + 0.5) * rc::vec2{across.y, across.x}).velocity;
    };
    return n % 2 == 1 ? at(0) : (9.0 / 16) * (at(-0.5) + at(0.5)) - (1.0 / 16) * (at(-1.5) + at(1.5));
}

/// Over the nodes of all ranks.
double least_of(const Eigen::ArrayXXd& values, const example::program& app) {
    std::vector<double> of_each_rank(app.processes().size);
    of_each_rank[app.processes().rank] = values.minCoeff();
    app.processes().sum(of_each_rank);
    return *std::min_element(of_each_rank.begin(), of_each_rank.end());
}

/// Runs to the step of --steps, or else to the steady state, unless it is interrupted.
template <rc::collision_policy Fluid>
void advance(rc::stepper<Fluid>& flow, const settings& given, example::program& app) {
    example::progress bar{"cavity"};
    if (given.steps) {
        if (*given.steps < flow.time()) {
            throw std::invalid_argument("--steps is before the checkpoint's step, " +
                                        std::to_string(flow.time()));
        }
        flow.run(*given.steps - flow.time(), 256, [&] {
            bar.show(flow.time(), *given.steps);
            return !app.interrupted();
        });
        return;
    }
    const auto watch = [&](const rc::steady_result& so_far) {
        bar.of_steady()(so_far);
        if (app.interrupted()) {
            throw rc::convergence_error("interrupted");
        }
    };
    try {
        rc::solve_steady(flow, {.tolerance = sizeof(typename Fluid::real) == 8 ? 1e-11 : 1e-7,
                                .accelerate = !given.march,
                                .progress = watch});
    } catch (const rc::convergence_error&) {
        if (!app.interrupted()) {
            throw;
        }
    }
}

/// Over the lid's speed.
struct centre_lines {
    template <rc::collision_policy Fluid>
    centre_lines(const rc::stepper<Fluid>& flow, const settings& given) {
        for (int k = 0; k < given.n; ++k) {
            const double place = (k + 0.5) / given.n;
            u.add(place, on_centre_line(flow, k, {1, 0}).x / given.lid);
            v.add(place, on_centre_line(flow, k, {0, 1}).y / given.lid);
        }
    }

    static inline const std::vector<std::string> keys{"u_min", "v_max", "v_min"};
    [[nodiscard]] std::vector<double> extrema() const {
        return {extremum(u.y, -1), extremum(v.y, +1), extremum(v.y, -1)};
    }

    example::curve u{.label = "ux on x = 1/2, against y"};
    example::curve v{.label = "uy on y = 1/2, against x"};
};

template <rc::collision_policy Fluid>
void report(const rc::stepper<Fluid>& flow, const settings& given, example::program& app) {
    const centre_lines lines{flow, given};
    std::vector<std::vector<double>> centreline;
    for (int k = 0; k < given.n; ++k) {
        centreline.push_back({lines.u.x[k], lines.u.y[k]});
    }
    example::table results{"at step " + std::to_string(flow.time()), "value"};
    const auto give = [&](const char* key, double value) {
        app.report(key, value);
        results.add({key, value});
    };
    for (std::size_t k = 0; k < centre_lines::keys.size(); ++k) {
        give(centre_lines::keys[k].c_str(), lines.extrema()[k]);
    }
    give("psi_min", least_of(rc::fields_of(flow).stream_function, app) / (given.lid * given.n));
    give("mass_drift", std::abs(rc::averages_of(flow).density - 1));
    results.print();
    app.report("centreline_u", centreline);
    app.report("steps", flow.time());

    app.draw(example::line_plot{.name = "centre_lines",
                                .x_label = "position",
                                .y_label = "velocity / lid speed",
                                .curves = {lines.u, lines.v}});
    const double unit = given.lid * given.n;
    app.draw(example::field_plot{
        .name = "flow",
        .title = "Cavity at Re " + example::digits(given.reynolds),
        .label = "speed / lid speed",
        .colour = example::sample(
            flow,
            [&](const rc::node_state& s) { return std::hypot(s.velocity.x, s.velocity.y) / given.lid; }),
        .contours = example::streamlines(flow),
        .levels = {-0.11 * unit, -0.09 * unit, -0.06 * unit, -0.03 * unit, -0.01 * unit, -1e-3 * unit,
                   5e-5 * unit, 2e-4 * unit, 1e-3 * unit}});
    rc::write_vtk(app.path(app.processes().size > 1 ? "cavity.pvti" : "cavity.vti"), flow);
}

template <rc::collision_policy Fluid>
rc::stepper<Fluid> cavity(const Fluid& fluid, const example::scheme& chosen, const settings& given,
                          const example::program& app) {
    return example::with_wall(chosen, [&](auto wall) {
        return rc::stepper{rc::grid{given.n, given.n},
                           fluid,
                           rc::left_right(wall, wall),
                           rc::bottom_top(wall, rc::moving(wall, {given.lid, 0})),
                           rc::stepper_options{.threads = app.threads(), .hold_mass = !given.leak},
                           example::ranks()};
    });
}

template <rc::collision_policy Fluid>
void simulate(rc::stepper<Fluid> flow, const settings& given, example::program& app) {
    if (!given.resume.empty()) {
        rc::load_checkpoint(given.resume, flow);
    }
    if (!given.save.empty()) {
        example::require_folder_of(given.save);  // now, not after the run
        example::program::catch_interrupts();
    }
    advance(flow, given, app);
    if (!given.save.empty()) {
        rc::save_checkpoint(given.save, flow);
        std::cout << "Saved step " << flow.time() << " in " << given.save << "\n";
    }
    if (!app.interrupted()) {
        example::warn(flow.warnings());
        report(flow, given, app);
    }
}

}  // namespace

void example::run(program& app) {
    settings given;
    std::int64_t steps = 0;
    app.describe("The lid-driven cavity, to its steady state.");
    app.option("--n", given.n, "Nodes a side", {.low = 4});
    app.option("--reynolds", given.reynolds, "Lid speed times side over viscosity");
    app.option("--lid", given.lid, "The lid's speed on the lattice");
    app.option("--steps", steps, "Stop at this step rather than at the steady state", {.low = 0});
    app.flag("--march", given.march, "Reach the steady state by plain stepping");
    app.flag("--leak", given.leak, "Do not hold the mass, so that mass_drift shows what the walls leak");
    app.option("--save", given.save, "Write a checkpoint at the end, or when interrupted");
    app.option("--resume", given.resume, "Start from this checkpoint");
    const scheme_flags schemes{app, {.wall = "classical"}};
    const converge_flags converge{app};
    const collision_flag collision{app};
    const precision_flag precision{app};
    app.parse();
    app.refuse("--sigma4", "contradicts --reynolds, which sets the viscosity");
    if (app.given("--steps")) {
        app.refuse("--march", "has no effect with --steps");
        given.steps = steps;
    }
    if (converge.is_wanted()) {
        for (const char* flag : {"--steps", "--save", "--resume"}) {
            app.refuse(flag, "contradicts --converge");
        }
        given.n = app.given("--n") ? given.n : 64;
    }
    require_positive("--reynolds", given.reynolds);
    require_positive("--lid", given.lid);

    const rc::units units{{.length = 1,
                           .speed = 1,
                           .viscosity = 1 / given.reynolds,
                           .resolution = 1.0 * given.n,
                           .lattice_speed = given.lid}};
    warn(units.warnings());
    const scheme chosen = schemes.one(collision.rates(units.lattice_viscosity()));
    std::cout << collision.name() << "; " << chosen.description() << "\n\n";
    precision.dispatch([&]<class T>(T) {
        collision.dispatch<T>(chosen, [&](const auto& fluid) {
            if (!converge.is_wanted()) {
                simulate(cavity(fluid, chosen, given, app), given, app);
                return;
            }
            converge.run(centre_lines::keys, {.first = given.n, .multiple = 2, .most = 9 * given.n / 2},
                         [&](int n) {
                             settings fine = given;
                             fine.n = n;
                             fine.lid *= 1.0 * given.n / n;  // so that the viscosity stays
                             auto flow = cavity(fluid, chosen, fine, app);
                             advance(flow, fine, app);
                             warn(flow.warnings());
                             return centre_lines{flow, fine}.extrema();
                         });
        });
    });
}
