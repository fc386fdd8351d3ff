// What some features cost, each as the ratio of two speeds. The two take turns, so a busy machine slows both.

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <ricochet/ricochet.hpp>
#include <vector>

#include "support/example.hpp"
#include "support/meters.hpp"

namespace rc = ricochet;

namespace {

constexpr int steps = 32;

/// A cavity with a vortex in it.
template <rc::collision_policy Fluid, rc::wall_policy Wall, rc::stepper_part... Parts>
rc::stepper<Fluid> cavity(int n, const Fluid& fluid, Wall wall, const Parts&... parts) {
    rc::stepper flow{rc::grid{n, n},
                     fluid,
                     rc::left_right(wall, wall),
                     rc::bottom_top(wall, rc::moving(wall, {0.05, 0})),
                     rc::stepper_options{.threads = 1},
                     parts...};
    flow.initialize([&](double x, double y) {
        const double a = 2 * std::numbers::pi * x / n;
        const double b = 2 * std::numbers::pi * y / n;
        return rc::initial_state{
            .momentum = {0.03 * std::sin(a) * std::cos(b), -0.03 * std::cos(a) * std::sin(b)}};
    });
    return flow;
}

/// Of radius 7, every 24 cells.
template <rc::wall_policy Wall>
std::vector<rc::obstacle<Wall>> circles(int n, Wall wall) {
    std::vector<rc::obstacle<Wall>> all;
    for (int j = 12; j < n; j += 24) {
        for (int i = 12; i < n; i += 24) {
            all.emplace_back(rc::circle({i + 0.1, j + 0.2}, 7), wall);
        }
    }
    return all;
}

/// The parabolic wall without its traits, so that its rule is called on each link.
struct without_weights {
    static constexpr int reach = 1;
    decltype(rc::parabolic_interpolation::for_fluid({})) wall;

    auto incoming(const rc::link_view auto& link) const { return wall.incoming(link); }
};

using work = std::function<void()>;

template <rc::collision_policy Fluid>
work long_run(rc::stepper<Fluid>& flow) {
    return [&flow] { flow.run(steps); };
}

work single_steps(rc::stepper<rc::mrt<>>& flow) {
    return [&flow] {
        for (int step = 0; step < steps; ++step) {
            flow.run(1);
            static_cast<void>(flow.at(0, 0));
        }
    };
}

}  // namespace

void example::run(program& app) {
    int n = 384;
    int rounds = 15;
    app.describe("The speed of some features over that of a plainer flow, on one thread and in double.");
    app.option("--n", n, "Nodes a side", {.low = 24});
    app.option("--rounds", rounds, "The median of so many is taken", {.low = 1});
    app.parse();
    app.refuse("--threads", "is always 1 here");

    table results{"speed of", "over", "ratio"};
    const auto compare = [&](const char* key, const char* what, const char* other, const work& first,
                             const work& second) {
        std::vector<double> ratios(rounds);
        for (double& each : ratios) {
            each = seconds_of(second) / seconds_of(first);
        }
        std::sort(ratios.begin(), ratios.end());
        results.add({what, other, fixed(ratios[rounds / 2], 2)});
        app.report(key, ratios[rounds / 2]);
    };

    const rc::mrt<> fluid;
    const rc::classical_bounce_back plain;
    auto centred = cavity(n, fluid, plain, circles(n, rc::centred_interpolation{}));
    const auto among_circles = [&](const char* key, const char* what, auto wall) {
        auto flow = cavity(n, fluid, plain, circles(n, wall));
        compare(key, what, "centred ones", long_run(flow), long_run(centred));
    };
    among_circles("no_slip", "no_slip circles", rc::no_slip{});
    among_circles("parabolic", "parabolic circles", rc::parabolic_interpolation{});
    among_circles("cubic", "cubic circles", rc::cubic_interpolation{});
    among_circles("without_weights", "parabolic circles without weights",
                  without_weights{rc::parabolic_interpolation::for_fluid({})});

    auto closed = cavity(n, fluid, plain);
    auto leaking = cavity(n, fluid, rc::first_order_bounce_back{});
    auto fitted = cavity(n, fluid, rc::no_slip{});
    compare("no_slip_box", "a box of no_slip", "a first-order one", long_run(fitted), long_run(leaking));
    compare("single_steps", "run(1) and one at", "long runs", single_steps(closed), long_run(closed));
    compare("single_steps_leaking", "the same with walls that leak", "long runs", single_steps(leaking),
            long_run(leaking));
    const work read_all = [&] {
        for (int step = 0; step < steps; ++step) {
            static_cast<void>(rc::velocities_of(leaking));
        }
    };
    compare("velocities", "velocities_of", "a step", read_all, long_run(leaking));

    auto newtonian = cavity(n, rc::cumulant{0.05}, plain);
    auto thinning = cavity(
        n, rc::shear_dependent(rc::carreau{.at_rest = 0.1, .at_infinity = 0.01, .time = 1000, .index = 0.5}),
        plain);
    compare("carreau", "carreau", "cumulant", long_run(thinning), long_run(newtonian));
    results.print();
}
