// A wall of one's own: write the policy, let the analysis predict what it does, and then measure that.

#include <algorithm>
#include <cmath>
#include <ricochet/analysis.hpp>

#include "support/example.hpp"

namespace rc = ricochet;

namespace {

// `analyze` shows that in steady flow the first-order wall is off by (1 - 4 sigma4) / 8 times the
// momentum's curvature along each link. This wall measures that curvature and takes it out. It reads
// the next node's momentum, which no generalized bounce back does.
struct curvature_wall {
    static constexpr int reach = 1;

    auto incoming(const rc::link_view auto& link) const {
        const rc::offset e = link.e();
        // e.j at the wall, at the node and at the next node: -1/2, 0 and 1 along the link.
        const double wall = dot(e, link.wall_momentum(0));
        const double here = dot(e, link.node().j);
        const double next = dot(e, link.node(e).j);
        const double curvature = (2 * wall - 3 * here + next) * 4 / 3;

        const double defect = (1 - 4 * link.fluid().parameters().sigma4) / 8 * curvature;
        const double weight = link.direction() == 2 ? 2.0 / 3 : 1.0 / 6;
        return rc::first_order_bounce_back{}.incoming(link) - weight * defect;
    }
};

constexpr rc::grid channel{16, 8};

template <rc::wall_policy Wall>
auto channel_with(const rc::fluid_parameters& fluid, Wall wall, rc::vec2 force, int threads) {
    return rc::stepper{channel, rc::mrt<double, rc::linear>{fluid}, rc::bottom_top(wall, wall),
                       rc::body_force{force}, rc::stepper_options{.threads = threads}};
}

/// Where the parabola of a steady Poiseuille flow reaches zero.
double measured_offset(const rc::fluid_parameters& fluid, rc::wall_policy auto wall, int threads) {
    auto flow = channel_with(fluid, wall, {1e-6, 0}, threads);
    rc::solve_steady(flow);
    // jx = c (y - d)(ny - d - y), whose second difference is -2 c.
    const auto jx = [&](int j) { return flow.at(0, j).momentum.x; };
    const double c = jx(1) - (jx(0) + jx(2)) / 2;
    return channel.ny / 2.0 - std::sqrt(jx(0) / c + std::pow((channel.ny - 1) / 2.0, 2));
}

/// By how much a tiny disturbance grows in a step, once the worst mode has taken over.
double measured_growth(const rc::fluid_parameters& fluid, int threads) {
    auto flow = channel_with(fluid, curvature_wall{}, {}, threads);
    flow.initialize([](double x, double y) {
        return rc::initial_state{.momentum = 1e-60 * rc::vec2{std::sin(x * y), std::cos(x * y)}};
    });
    const auto size_after = [&](int steps) {
        flow.run(steps);
        double sum = 0;
        for (int i = 0; i < channel.nx; ++i) {
            sum += dot(flow.at(i, 0).momentum, flow.at(i, 0).momentum);
        }
        return std::sqrt(sum);
    };
    const double before = size_after(600);
    return std::pow(size_after(200) / before, 1.0 / 200);
}

}  // namespace

void example::run(program& app) {
    app.describe("A wall that is not in the library: its analysis, against runs of it.");
    app.parse();
    const int threads = app.threads();

    // So thin that the library's third-order wall would be unstable.
    rc::fluid_parameters thin = rc::fluid_parameters::with_viscosity(1.0 / 60);
    thin.sigma7 = rc::third_order_sigma7(thin);
    const rc::fluid_parameters thick = rc::fluid_parameters::with_viscosity(1.0 / 8);
    const curvature_wall wall;
    const rc::first_order_bounce_back plain;

    const rc::wall_expansion expansion = rc::expand(thin, wall);
    std::cout << "At viscosity 1/60 the wall's defect is\n"
              << rc::to_text(expansion.defect) << "\nand in steady flow\n"
              << rc::to_text(expansion.steady_defect) << "\nIt is "
              << (rc::channel_stability(thin, wall, wall, channel).is_stable() ? "stable" : "unstable")
              << " there.\n\n";

    const rc::convergence_options options{.meshes = {32, 64, 128}, .threads = threads};
    const auto accordion = rc::measure_accordion(thin, wall, options);
    const auto accordion_plain = rc::measure_accordion(thin, plain, options);
    const auto wave = rc::measure_wave(thin, wall, {.meshes = {32, 64}, .threads = threads});

    table results{"", "predicted", "measured"};
    const auto compare = [&](const char* key, const char* what, double predicted, double measured) {
        results.add({what, predicted, measured});
        app.report(key, json::object({{"predicted", predicted}, {"measured", measured}}));
    };
    compare("steady_order", "order on the accordion", expansion.steady_order,
            rc::convergence_rate(accordion));
    compare("plain_steady_order", "  without the correction", rc::expand(thin, plain).steady_order,
            rc::convergence_rate(accordion_plain));
    compare("sound_order", "order on the wave", expansion.sound_order, rc::convergence_rate(wave));
    compare("wall_offset", "offset of the wall in Poiseuille flow", expansion.poiseuille_offset(channel.ny),
            measured_offset(thin, wall, threads));
    compare("plain_wall_offset", "  without the correction",
            rc::expand(thin, plain).poiseuille_offset(channel.ny), measured_offset(thin, plain, threads));
    compare("growth", "growth a step at viscosity 1/8: unstable",
            rc::channel_stability(thick, wall, wall, channel).spectral_radius,
            measured_growth(thick, threads));
    results.print();

    const auto l2_errors = [](const std::vector<rc::accordion_errors>& meshes) {
        std::vector<double> errors(meshes.size());
        std::transform(meshes.begin(), meshes.end(), errors.begin(),
                       [](const auto& e) { return e.l2_error; });
        return errors;
    };
    app.draw(convergence_plot{.name = "convergence",
                              .title = "The accordion at viscosity 1/60",
                              .y_label = "relative L2 error",
                              .meshes = options.meshes,
                              .series = {{"first-order wall", l2_errors(accordion_plain), 2},
                                         {"own wall", l2_errors(accordion), 3}}});
}
