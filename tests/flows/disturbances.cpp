// The leading disturbance of a steady flow, and the warning that a state is unstable.

#include <cstdio>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace disturbances {

namespace rc = ricochet;
using parameters = rc::fluid_parameters;

const rc::no_slip wall;

bool warns(const auto& flow) {
    const std::vector<std::string> all = flow.warnings();
    return std::any_of(all.begin(), all.end(),
                       [](const std::string& each) { return each.find("unstable") != std::string::npos; });
}

TEST_CASE("the slowest disturbance of a channel at rest is half a sine wave") {
    rc::stepper flow{rc::grid{6, 16}, rc::mrt<>{}, rc::bottom_top(wall, wall)};
    const rc::disturbance found = rc::leading_disturbance(flow);
    const double k = std::numbers::pi / 16;
    CHECK_THAT(found.growth_rate, test::WithinRel(-k * k / 12, 3e-3));
    CHECK(found.frequency == 0);
    CHECK(test::worst(flow, [&](int i, int j) {
              return std::abs(found.cosine[6 * j + i].x) - std::sin(k * (j + 0.5)) / std::sin(k * 7.5);
          }) < 3e-3);
    CHECK(flow.time() == 0);
    CHECK(test::worst(flow, [&](int i, int j) { return test::length(flow.at(i, j).momentum); }) == 0);

    flow.initialize(test::rough_state);
    CHECK_THAT(test::error_of([&] { return rc::leading_disturbance(flow); }),
               test::mentions("call solve_steady first"));
}

rc::stepper<rc::mrt<>> steady_wake(double reynolds) {
    const auto profile = [](double, double y) { return rc::vec2{0.3 * y / 41 * (1 - y / 41), 0}; };
    rc::stepper flow{rc::grid{130, 41}, rc::mrt<>{parameters::with_viscosity(0.5 / reynolds)},
                     rc::left_right(rc::inlet(profile), rc::quiet_outflow()), rc::bottom_top(wall, wall),
                     rc::obstacle{rc::circle({20, 20}, 5), wall}};
    rc::solve_steady(flow, {.tolerance = 1e-11});
    return flow;
}

/// The growth rate and the frequency in a long plain run after a kick, from the last peaks of the wake's
/// swing.
rc::vec2 rates_in_run(rc::stepper<rc::mrt<>>& flow) {
    const double steady = flow.at(40, 20).velocity.y;
    flow.initialize([&](double x, double y) {
        const rc::node_state s = flow.at(static_cast<int>(x), static_cast<int>(y));
        const double kick = 1e-6 * std::exp(-(std::pow(x - 32, 2) + std::pow(y - 20, 2)) / 20);
        return rc::initial_state{s.density, s.momentum + kick * rc::vec2{20 - y, x - 32}, s.stress};
    });
    flow.run(8000);
    std::vector<rc::vec2> peaks;
    std::array<double, 3> swing{};
    flow.run(8000, 4, [&] {
        swing = {swing[1], swing[2], flow.at(40, 20).velocity.y - steady};
        if (swing[0] > 0 && swing[1] > std::max(swing[0], swing[2])) {
            peaks.push_back({static_cast<double>(flow.time()), std::log(swing[1])});
        }
    });
    const rc::vec2 change = peaks.back() - peaks.front();
    return {change.y / change.x, static_cast<double>(peaks.size() - 1) / change.x};
}

TEST_CASE("a wake begins to shed where plain runs do, and is warned of from there on", "[validation][slow]") {
    std::array<double, 2> found{};
    std::array<double, 2> in_run{};
    for (const int k : {0, 1}) {
        auto flow = steady_wake(k == 0 ? 48 : 54);
        CHECK(warns(flow) == (k == 1));
        const rc::disturbance leading = rc::leading_disturbance(flow);
        CHECK(warns(flow) == (k == 1));
        const rc::vec2 rates = rates_in_run(flow);
        CHECK_THAT(leading.frequency, test::WithinRel(rates.y, 3e-3));
        found[k] = leading.growth_rate;
        in_run[k] = rates.x;
    }
    const auto onset = [](std::array<double, 2> growth) {
        return 48 + 6 * growth[0] / (growth[0] - growth[1]);
    };
    std::printf("Shedding begins at Re %.2f, and in plain runs at %.2f\n", onset(found), onset(in_run));
    CHECK_THAT(onset(found), test::WithinRel(onset(in_run), 3e-3));
    CHECK(warns(steady_wake(200)));
}

/// From one height to three.
rc::stepper<rc::mrt<>> steady_expansion(double reynolds) {
    constexpr double h = 12;
    const auto profile = [](double, double y) {
        return rc::vec2{std::max(0.0, 0.4 * (y / h - 1) * (2 - y / h)), 0};
    };
    rc::stepper flow{rc::grid{240, 36}, rc::mrt<>{parameters::with_viscosity(0.1 * h / reynolds)},
                     rc::left_right(rc::inlet(profile), rc::quiet_outflow()), rc::bottom_top(wall, wall),
                     rc::obstacle{rc::box({0, 0}, {2 * h, h}) | rc::box({0, 2 * h}, {2 * h, 3 * h}), wall}};
    rc::solve_steady(flow, {.tolerance = 1e-10});
    return flow;
}

TEST_CASE("a sudden expansion loses its symmetry at the published Reynolds number", "[validation][slow]") {
    auto below = steady_expansion(78);
    auto above = steady_expansion(86);
    CHECK((!warns(below) && warns(above)));
    const rc::disturbance dying = rc::leading_disturbance(below);
    const rc::disturbance growing = rc::leading_disturbance(above);
    const double onset = 78 + 8 * dying.growth_rate / (dying.growth_rate - growing.growth_rate);
    std::printf("The expansion's pitchfork is at Re %.1f\n", onset);
    CHECK_THAT(onset,
               test::WithinRel(80.9, 0.03));  // Fearn, Mullin and Cliffe (1990): 40.45 for half the height
    CHECK(growing.frequency == 0);
    // It crosses the middle line.
    CHECK_THAT(growing.cosine[240 * 17 + 70].y, test::WithinRel(growing.cosine[240 * 18 + 70].y, 1e-2));
}

}  // namespace disturbances
