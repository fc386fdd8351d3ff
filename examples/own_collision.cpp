// A collision of one's own: write it, ask the analysis what it will do, and then measure that.

#include <cmath>
#include <ricochet/analysis.hpp>

#include "support/example.hpp"

namespace rc = ricochet;

namespace {

// The recursive regularised collision of Malaspinas (2015), for the shear stress alone. It relaxes the
// momentum flux, and builds the populations anew from their Hermite moments up to the third.
// V is a double or a SIMD vector of them, and populations are deviations from rest.
struct regularised {
    using real = double;
    using equilibrium_type = rc::incompressible;

    double viscosity;

    [[nodiscard]] rc::fluid_parameters parameters() const { return {.sigma4 = 3 * viscosity, .sigma7 = 0.5}; }

    template <rc::number V>
    [[nodiscard]] rc::populations<V> relax(rc::populations<V> f, rc::basic_vec2<V> force) const {
        const V drho = f[0] + f[1] + f[2] + f[3] + f[4] + f[5] + f[6] + f[7] + f[8];
        const V ux = f[1] - f[3] + f[5] - f[6] - f[7] + f[8] + force.x / 2;
        const V uy = f[2] - f[4] + f[5] + f[6] - f[7] - f[8] + force.y / 2;

        // Half of the force's work comes before relaxation, and half after.
        const double kept = 1 - 1 / (3 * viscosity + 0.5);
        const V work = (ux * force.y + uy * force.x) / 2;
        const V shear = kept * (f[5] - f[6] + f[7] - f[8] - ux * uy + work);
        const V normal = kept / 2 * (f[1] - f[2] + f[3] - f[4] - ux * (ux - force.x) + uy * (uy - force.y));
        const V xx = ux * (ux + force.x) + normal;
        const V yy = uy * (uy + force.y) - normal;
        const V xy = ux * uy + work + shear;
        const V xxy = uy * xx + 2 * ux * shear;
        const V xyy = ux * yy + 2 * uy * shear;

        for (int i = 0; i < rc::d2q9::size; ++i) {
            const double x = 3.0 * rc::d2q9::velocities[i].x;
            const double y = 3.0 * rc::d2q9::velocities[i].y;
            const double x2 = (x * x - 3) / 2;
            const double y2 = (y * y - 3) / 2;
            f[i] = (x == 0 ? 4 : 1) * (y == 0 ? 4 : 1) / 36.0 *
                   (drho + x * (ux + force.x / 2) + y * (uy + force.y / 2) + x2 * xx + y2 * yy + x * y * xy +
                    x2 * y * xxy + x * y2 * xyy);
        }
        return f;
    }
};

/// Whether a slightly rough stream is still smooth after many steps.
bool holds_stream(const rc::collision_policy auto& fluid, rc::vec2 stream, int threads) {
    rc::stepper flow{rc::grid{32, 32}, fluid, rc::stepper_options{.threads = threads}};
    flow.initialize([&](double x, double y) {
        return rc::initial_state{.momentum = stream + 1e-6 * rc::vec2{std::sin(x * y), std::cos(x * y)}};
    });
    try {
        flow.run(20000);
    } catch (const rc::divergence_error& error) {
        std::cout << "Stopped: " << error.what() << "\n\n";
        return false;
    }
    return std::abs(flow.at(0, 0).velocity.y - stream.y) < 1e-5;
}

}  // namespace

void example::run(program& app) {
    app.describe("A collision that is not in the library: its analysis, against runs of it.");
    app.parse();
    table results{"", "predicted", "measured"};
    const auto compare = [&](const char* key, const char* what, double predicted, double measured) {
        results.add({what, predicted, measured});
        app.report(key, json::object({{"predicted", predicted}, {"measured", measured}}));
    };

    // Poiseuille flow: jx = c (y - d)(height - d - y), whose second difference is -2 c.
    const regularised fluid{0.05};
    const rc::classical_bounce_back wall;
    const int height = 16;
    const double force = 1e-6;
    rc::stepper channel{rc::grid{4, height}, fluid, rc::bottom_top(wall, wall), rc::body_force{force, 0},
                        rc::stepper_options{.threads = app.threads()}};
    rc::solve_steady(channel);
    const auto jx = [&](int j) { return channel.at(0, j).momentum.x; };
    const double c = jx(7) - (jx(6) + jx(8)) / 2;
    compare("viscosity", "viscosity", fluid.viscosity, force / (2 * c));
    compare("stress", "shear stress in the first row", force * (height - 1) / 2, channel.at(0, 0).stress.xy);
    compare("wall_offset", "offset of the wall", rc::expand(fluid, wall).poiseuille_offset(height),
            height / 2.0 - std::sqrt(jx(7) / c + 0.25));

    const rc::vec2 stream{0.1, 0};
    const auto try_stream = [&](const char* key, const char* what, const auto& thin) {
        compare(key, what, rc::bulk_stability(thin, {32, 32}, stream).is_stable() ? 1 : 0,
                holds_stream(thin, stream, app.threads()) ? 1 : 0);
    };
    try_stream("holds_stream", "holds speed / viscosity = 1000", regularised{1e-4});
    try_stream("mrt_holds_stream", "  mrt does", rc::mrt<>{rc::fluid_parameters::with_viscosity(1e-4)});
    results.print();
}
