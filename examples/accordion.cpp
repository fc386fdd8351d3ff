// The paper's test. Both walls of a periodic channel stretch and shrink, J = (J0 cos(2 pi x / nx), 0),
// and drive four eddies of Stokes flow. The solution is known, so we can watch the first cell
// approach the wall's expansion term by term, and the whole flow approach the solution.

#include <cmath>
#include <ricochet/analysis/fields.hpp>
#include <ricochet/analysis/flows/flow_errors.hpp>
#include <ricochet/analysis/third_order.hpp>
#include <ricochet/ricochet.hpp>
#include <ricochet/steady/steady.hpp>

#include "support/example.hpp"
#include "support/meshes.hpp"
#include "support/stability.hpp"

namespace rc = ricochet;

namespace {

struct solution {
    rc::accordion_errors errors;
    example::field_plot picture;
};

template <class T>
solution solve(rc::grid size, const example::scheme& scheme, bool march, int threads) {
    const rc::accordion_flow exact{size, scheme.fluid};
    const auto momentum = [exact](double x, double y) { return exact.momentum(x, y); };

    auto flow = example::with_any_wall(scheme, [&](auto wall) {
        const auto stretching = rc::moving(wall, momentum);
        return rc::stepper{size, rc::mrt<T, rc::linear>{scheme.fluid}, rc::bottom_top(stretching, stretching),
                           rc::stepper_options{.threads = threads}};
    });
    example::progress line{scheme.name + ", nx = " + std::to_string(size.nx)};
    const rc::steady_result steady =
        rc::solve_steady(flow, {.accelerate = !march, .progress = line.of_steady()});
    example::warn(flow.warnings());

    rc::accordion_errors errors = rc::errors_of(flow, exact, example::expansion_of(scheme));
    errors.steps = steady.steps;
    const rc::flow_fields f = rc::fields_of(flow);
    const auto speed = [&](int i, int j) { return std::hypot(f.jx(i, j), f.jy(i, j)) / exact.amplitude(); };
    return {errors,
            {.name = "flow",
             .title = "The accordion and its streamlines, " + scheme.name + " wall",
             .label = "|j| / J0",
             .colour = example::tabulate(size.nx, size.ny, speed),
             .contours = example::tabulate(size.nx, size.ny, f.stream_function)}};
}

/// The wall's order in steady flow, which the first cell shows.
int wall_order(const example::scheme& scheme) { return example::expansion_of(scheme).steady_order_to_4; }

/// The whole flow is of more than second order only if sigma7 cancels the bulk's second-order error too.
int flow_order(const example::scheme& scheme) {
    try {
        const bool tuned = std::abs(scheme.fluid.sigma7 / rc::third_order_sigma7(scheme.fluid) - 1) < 1e-6;
        return std::min(wall_order(scheme), tuned ? 4 : 2);
    } catch (const std::invalid_argument&) {  // no sigma7 does, for this alpha and beta
        return std::min(wall_order(scheme), 2);
    }
}

/// The four errors of one component of the first cell, each along the meshes.
std::vector<example::error_series> first_cell(const std::vector<rc::accordion_errors>& meshes, bool along,
                                              const example::scheme& scheme) {
    std::vector<example::error_series> series{
        {"wall's data", {}, 1}, {"order 1", {}, 2}, {"order 2", {}, 3}, {"exact", {}, wall_order(scheme)}};
    for (const rc::accordion_errors& mesh : meshes) {
        for (std::size_t n = 0; n < series.size(); ++n) {
            series[n].errors.push_back(along ? mesh.jx[n] : mesh.jy[n]);
        }
    }
    return series;
}

}  // namespace

void example::run(program& app) {
    bool march = false;
    app.describe("The paper's accordion: how fast each wall converges in steady flow.");
    const mesh_flag meshes{app, {16, 32, 64}};
    app.flag("--march", march, "Reach the steady state by plain stepping");
    const scheme_flags flags{
        app,
        {.compared = {"classical", "first-order", "generalized", "conservative", "cubic", "no-slip"},
         .interpolations = true,
         .tuned = {"conservative", "parabolic", "cubic", "no-slip"},
         .a2 = -1,
         .a5 = -1}};
    const precision_flag precision{app};
    app.parse();
    const std::vector<rc::grid> channels = meshes.channels();
    const std::vector<scheme> walls = flags.all();

    std::cout
        << "The accordion: the RMS over the first row of j less the wall's data, its expansion to order 1\n"
           "and 2, and the exact flow; then the relative L2 error of the whole flow. The theory is\n"
           "the least rate on fine meshes; on coarse ones, terms of two orders may cancel.\n\n";
    convergence_plot whole{.name = "convergence",
                           .title = "The accordion: error in the whole domain",
                           .y_label = "relative L2 error",
                           .meshes = meshes.list()};
    std::vector<convergence_plot> plots;
    solution finest;
    for (const scheme& wall : walls) {
        std::vector<rc::accordion_errors> errors;
        error_series l2{wall.name, {}, flow_order(wall)};
        std::vector<json> rows;
        for (const rc::grid size : channels) {
            finest =
                precision.dispatch([&]<class T>(T) { return solve<T>(size, wall, march, app.threads()); });
            const rc::accordion_errors& e = errors.emplace_back(finest.errors);
            l2.errors.push_back(e.l2_error);
            rows.push_back(json::object(
                {{"nx", e.nx}, {"jx", e.jx}, {"jy", e.jy}, {"l2_error", e.l2_error}, {"steps", e.steps}}));
        }
        app.report("meshes", rows);
        whole.series.push_back(l2);

        std::vector<error_series> lines;
        for (const std::string j : {"jx", "jy"}) {
            plots.push_back({.name = wall.name + "_" + j,
                             .title = "The first cell, " + wall.name + " wall: " + j + " less ...",
                             .y_label = "RMS difference / J0",
                             .meshes = meshes.list(),
                             .series = first_cell(errors, j == "jx", wall)});
            for (const error_series& each : plots.back().series) {
                lines.push_back({j + " - " + each.label, each.errors, each.expected_rate});
            }
        }
        lines.push_back({"whole flow", l2.errors, l2.expected_rate});
        std::cout << wall.description() << '\n';
        meshes.print(lines);
    }

    app.draw(whole);
    app.draw(finest.picture);
    for (const convergence_plot& plot : plots) {
        app.draw(plot);
    }
}
