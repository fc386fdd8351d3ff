// A plain BGK code for the lid-driven cavity, with its own arrays and its own numbering of the
// velocities. Only the lines marked "Ricochet" are new: they replace its bounce back.

#include <cmath>
#include <ricochet/ricochet.hpp>
#include <vector>

#include "support/example.hpp"

namespace rc = ricochet;

namespace {

constexpr int n = 32;
constexpr int steps = 4000;
constexpr double tau = 0.9;
constexpr double lid = 0.1;
constexpr std::array<int, 9> cx{0, 1, 1, 0, -1, -1, -1, 0, 1};
constexpr std::array<int, 9> cy{0, 0, 1, 1, 1, 0, -1, -1, -1};
constexpr std::array<double, 9> w{4. / 9, 1. / 9, 1. / 36, 1. / 9, 1. / 36, 1. / 9, 1. / 36, 1. / 9, 1. / 36};

int at(int x, int y, int k) { return (x * n + y) * 9 + k; }

std::array<double, 3> moments(const std::vector<double>& f, int x, int y) {
    std::array<double, 3> m{};
    for (int k = 0; k < 9; ++k) {
        m = {m[0] + f[at(x, y, k)], m[1] + cx[k] * f[at(x, y, k)], m[2] + cy[k] * f[at(x, y, k)]};
    }
    return m;
}

std::vector<double> own_solver(const rc::mrt<>& fluid, const auto& sides, const auto& floor_and_lid) {
    std::vector<double> f(std::size_t{9} * n * n);
    for (std::size_t i = 0; i < f.size(); ++i) {
        f[i] = w[i % 9];
    }
    std::vector<double> post = f;
    rc::array_layout layout{
        .size = {n, n}, .x_stride = at(1, 0, 0), .y_stride = 9, .population_stride = 1};  // Ricochet
    for (int k = 0; k < 9; ++k) {
        layout.velocities[k] = {cx[k], cy[k]};  // Ricochet
    }
    for (int t = 0; t < steps; ++t) {
        for (int node = 0; node < n * n; ++node) {  // collide
            const auto [rho, ux, uy] = moments(f, node / n, node % n);
            for (int k = 0, i = 9 * node; k < 9; ++k, ++i) {
                const double cu = cx[k] * ux + cy[k] * uy;
                post[i] =
                    f[i] + (w[k] * (rho + 3 * cu + 4.5 * cu * cu - 1.5 * (ux * ux + uy * uy)) - f[i]) / tau;
            }
        }
        for (int i = 0; i < 9 * n * n; ++i) {  // stream
            f[at((i / 9 / n + cx[i % 9] + n) % n, (i / 9 % n + cy[i % 9] + n) % n, i % 9)] = post[i];
        }
        rc::apply_sides(fluid, {post.data(), layout}, {f.data(), layout}, {.time = t}, sides,
                        floor_and_lid);  // Ricochet
    }
    return f;
}

}  // namespace

void example::run(program& app) {
    app.describe("Ricochet's walls in a plain solver of one's own, against Ricochet's stepper.");
    app.parse();

    const rc::mrt<> fluid{rc::fluid_parameters::bgk((tau - 0.5) / 3)};
    const rc::first_order_bounce_back wall;
    const auto sides = rc::left_right(wall, wall);
    const auto floor_and_lid = rc::bottom_top(wall, rc::moving(wall, {lid, 0}));
    const std::vector<double> f = own_solver(fluid, sides, floor_and_lid);

    rc::stepper flow{rc::grid{n, n}, fluid, sides, floor_and_lid,
                     rc::stepper_options{.threads = app.threads(), .hold_mass = false}};
    flow.run(steps);
    double difference = 0;
    const field speed = tabulate(n, n, [&](int x, int y) {
        const auto [rho, ux, uy] = moments(f, x, y);
        const rc::node_state node = flow.at(x, y);
        const double here = std::hypot(rho - node.density, ux - node.momentum.x, uy - node.momentum.y);
        difference = here <= difference ? difference : here;
        return std::hypot(ux, uy);
    });
    std::cout << "After " << steps << " steps the two differ by at most " << scientific(difference, 1)
              << ".\n";
    app.report("max_difference", difference);
    app.draw(field_plot{.name = "flow", .label = "speed", .colour = speed});
}
