// The steady solver on grids that are large enough for its preconditioner.

#include <random>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace preconditioned {

namespace rc = ricochet;
using parameters = rc::fluid_parameters;

const rc::classical_bounce_back plain;
const rc::conservative_bounce_back wall;

/// Grains with dead ends, sealed pores and gaps of one cell between them.
rc::mask rock(rc::grid size, unsigned seed) {
    std::mt19937 random{seed};
    rc::mask grains{size};
    for (int k = 0; k < size.nx * size.ny / 14; ++k) {
        const auto i = static_cast<int>(random() % size.nx);
        const auto j = static_cast<int>(random() % size.ny);
        for (int n = 0; n < 6; ++n) {
            grains.set_solid((i + n % 3) % size.nx, (j + n / 3) % size.ny);
        }
    }
    return grains;
}

double speed_of(const auto& flow) {
    return test::worst(flow, [&](int i, int j) { return test::length(flow.at(i, j).velocity); });
}

/// Solves, and checks the result by what defines it: plain steps leave it alone.
template <class Fluid>
rc::steady_result check_steady(const std::function<rc::stepper<Fluid>()>& make, std::int64_t most_steps) {
    auto flow = make();
    const rc::steady_result result = rc::solve_steady(flow);
    CHECK(result.method == rc::steady_method::preconditioned);
    CHECK(result.steps < most_steps);
    CHECK(flow.time() == result.steps);
    auto later = make();
    rc::solve_steady(later);
    later.run(1001);
    CHECK(test::difference_of_flows(flow, later) < 1e-9 * speed_of(flow));
    return result;
}

template <class Fluid>
void check_parts(const Fluid& fluid, std::int64_t most_steps, const auto&... parts) {
    check_steady<Fluid>([&] { return rc::stepper{rc::grid{53, 30}, fluid, parts...}; }, most_steps);
}

TEST_CASE("without blur, the model's solve is the inverse of a step with walls that only reflect") {
    const auto remains = [](rc::grid size, const auto&... parts) {
        const rc::obstacle solids{rock(size, 1) | rc::plate({{2.2, -1}, {4.1, 3.7}}), plain};
        rc::stepper flow{size, test::stokes{test::odd_fluid}, rc::body_force{1e-3, 2e-3}, solids, parts...};
        auto& engine = rc::detail::engine_of(flow);
        engine.restore(0, [&](int, double* row) { std::fill_n(row, 9 * size.nx, 0); });
        flow.run(1);
        std::vector<float> field;
        for (int n = 0; n < size.nx * size.ny; ++n) {
            for (const double f : engine.values().node({n % size.nx, n / size.nx}, 1)) {
                field.push_back(flow.is_solid(n % size.nx, n / size.nx) ? 0 : static_cast<float>(f));
            }
        }
        std::vector<bool> drained(engine.mass().regions().all().size());
        const auto kind_at = [&](rc::offset at) {
            rc::detail::node_kind kind{
                links_of(engine.layout(), engine.solids(), engine.walls().rules().sides, at), {}};
            if (!flow.is_solid(at.x, at.y)) {
                const int region = engine.mass().regions().region_at(at);
                kind.flow.is_drain = engine.mass().is_closed(region) && !drained[region];
                drained[region] = true;
            }
            return kind;
        };
        rc::detail::dissection{engine.layout(), {.rates = test::odd_fluid}, 2, kind_at, 1}.solve(
            field.data());
        engine.restore(0, [&](int j, double* row) {
            for (int n = 0; n < 9 * size.nx; ++n) {
                row[n] = field[9 * (j * size.nx + n % size.nx) + n / size.nx];
            }
        });
        return rc::solve_steady(flow, {.tolerance = 1, .max_steps = 1, .accelerate = false}).residual;
    };
    const auto open = rc::pressure(0, rc::anti_bounce_back{});
    CHECK(remains({37, 29}) < 1e-5);
    CHECK(remains({11, 6}, rc::bottom_top(rc::free_slip{}, plain)) < 1e-5);
    CHECK(remains({13, 18}, rc::left_right(open, open), rc::bottom_top(plain, rc::free_slip{})) < 1e-5);
    CHECK(remains({9, 21}, rc::left_right(rc::free_slip{}, plain), rc::bottom_top(rc::free_slip{}, open)) <
          1e-5);
}

TEST_CASE("the steps do not grow with the grid", "[slow]") {
    for (const int n : {48, 101, 256}) {
        CAPTURE(n);
        check_steady<test::stokes>(
            [&] {
                return rc::stepper{rc::grid{n, n}, test::stokes{parameters::trt(1.0 / 6)},
                                   rc::body_force{1e-6, 0}, rc::obstacle{rock({n, n}, 2), plain}};
            },
            330);
    }
}

TEST_CASE("nor do they with the width of a medium between two pressures", "[slow]") {
    const rc::mask disc{rc::grid{200, 160},
                        [](double x, double y) { return std::hypot(x - 90, y - 70) < 15; }};
    CHECK(rc::permeability(disc, {.sides = rc::medium_sides::closed, .along = rc::flow_axes::x}).steps < 330);
}

TEST_CASE("a flow that diverges from a guess is solved by plain steps", "[slow]") {
    const double rate = 0.006;  // at the wall, where the viscosity is 0.05
    rc::stepper flow{rc::grid{48, 20},
                     rc::shear_dependent(rc::power_law{0.05 / std::pow(rate, -0.6), 0.4, 1e-3}),
                     rc::bottom_top(wall, wall), rc::body_force{0.005 * rate, 0}};
    rc::solve_steady(flow, {.max_steps = 40000});
    CHECK_THAT(flow.at(0, 10).velocity.x, test::WithinRel(0.4 / 1.4 * rate * 10, 0.04));
}

TEST_CASE("the model stops growing where there is no room") {
    const rc::mask grains = rock({64, 64}, 1);
    const rc::stepper flow{grains.size(), test::stokes{}, rc::obstacle{grains, plain}};
    const auto& engine = rc::detail::engine_of(flow);
    const auto bytes_with = [&](double room) {
        const auto kind_at = [&](rc::offset at) {
            return rc::detail::node_kind{
                links_of(engine.layout(), engine.solids(), engine.walls().rules().sides, at), {}};
        };
        return rc::detail::dissection{engine.layout(), {.rates = {}, .drag = 0.01}, 8, kind_at, 1, room}
            .bytes();
    };
    const double whole = bytes_with(1e12);
    CHECK(bytes_with(whole / 2) > whole / 2);
    CHECK(bytes_with(whole / 2) < 0.6 * whole);
}

TEST_CASE("the preconditioned state is the one that plain steps reach, with each region's mass", "[slow]") {
    const auto make = [](bool hold_mass) {
        rc::stepper flow{rc::grid{48, 17}, rc::mrt<>{parameters::trt(1.0 / 6)}, rc::body_force{1e-5, 1e-6},
                         rc::obstacle{rock({48, 17}, 3), plain}, rc::stepper_options{.hold_mass = hold_mass}};
        flow.initialize(
            [](double x, double y) { return rc::initial_state{.density = 1 + 1e-4 * x + 1e-3 * y}; });
        return flow;
    };
    for (const bool hold_mass : {true, false}) {
        auto fast = make(hold_mass);
        auto even = make(hold_mass);
        auto odd = make(hold_mass);
        CHECK(rc::solve_steady(fast).method == rc::steady_method::preconditioned);
        even.run(60000);
        odd.run(60001);
        // Plain steps keep a small mode that flips at every step.
        CHECK(test::worst(fast, [&](int i, int j) {
                  return fast.at(i, j).density - (even.at(i, j).density + odd.at(i, j).density) / 2;
              }) < 1e-7);
    }
}

TEST_CASE("a short, wide channel at Re 150 ends in its parabola", "[slow]") {
    rc::stepper half{rc::grid{53, 30}, rc::mrt<>{parameters::with_viscosity(0.08)},
                     rc::left_right(wall, rc::free_slip{}),
                     rc::bottom_top(rc::pressure(2e-4), rc::pressure(0))};
    const rc::steady_result result = rc::solve_steady(half);
    CHECK(result.method == rc::steady_method::preconditioned);
    CHECK(result.steps < 3000);
    CHECK_THAT(half.at(52, 15).velocity.y, test::WithinRel(2e-4 / 30 / (2 * 0.08) * 52.5 * 53.5, 2e-4));
}

TEST_CASE("each wall, side, force and collision is preconditioned", "[slow]") {
    const rc::mrt<> fluid{parameters::with_viscosity(0.08)};
    const rc::shape disc = rc::circle({20.3, 13.1}, 6.2);
    const rc::body_force push{1e-5, -3e-6};
    const rc::first_order_bounce_back leaky;
    const auto lid = rc::bottom_top(leaky, rc::moving(leaky, {0.05, 0}));
    const auto walls = rc::bottom_top(wall, wall);
    const auto stream = rc::inlet({0.04, 0});

    check_parts(fluid, 1200, push, rc::obstacle{disc, rc::cubic_interpolation{}});
    check_parts(fluid, 900, rc::bottom_top(rc::periodic{1e-4}),
                rc::obstacle{disc, rc::bouzidi_interpolation{}});
    check_parts(fluid, 900, rc::body_force{[](double, double y) {
                    return rc::vec2{1e-6 * y, 0};
                }},
                rc::bottom_top(rc::free_slip{}, wall), rc::obstacle{rc::plate({{8, -1}, {14, 17}}), plain});
    check_parts(fluid, 1200, rc::left_right(leaky, leaky), lid);
    check_parts(fluid, 1500, walls, rc::left_right(stream, rc::outflow()));
    const auto half_channel = rc::left_right(wall, rc::free_slip{});
    const auto ends = rc::bottom_top(rc::pressure(0), rc::pressure(2e-4));
    check_parts(test::stokes{fluid.parameters()}, 3000, half_channel, ends);
    check_parts(fluid, 3000, half_channel, rc::bottom_top(rc::pressure(0), rc::pressure(1e-4)));
    check_parts(fluid, 1200, rc::bottom_top(rc::free_slip{}, rc::free_slip{}),
                rc::left_right(stream, rc::quiet_outflow()),
                rc::obstacle{disc, rc::parabolic_interpolation{}});
    check_parts(test::stokes{test::odd_fluid}, 900, rc::left_right(wall, wall), lid, push);
    check_parts(rc::mrt<>{parameters::with_viscosity(2)}, 1500, push, rc::obstacle{disc, plain});
    check_parts(rc::cumulant{0.02}, 4000, walls, rc::left_right(stream, rc::pressure(0)));
    check_parts(rc::mrt<double, rc::compressible>{}, 1200, walls, push, rc::obstacle{disc, plain});
    check_parts(rc::shear_dependent(rc::power_law{.consistency = 0.004, .index = 0.5, .most = 1}), 1200,
                rc::bottom_top(plain, plain), push);
    const rc::no_slip tight;
    check_parts(rc::mrt<double, rc::compressible>{}, 1500, rc::left_right(tight, tight),
                rc::bottom_top(tight, rc::moving(tight, {0.05, 0})));
}

TEST_CASE("a compressible flow that leaks is steady just if each step gives the leak back", "[slow]") {
    const rc::first_order_bounce_back leaky;
    const auto solved = [&] {
        rc::stepper flow{rc::grid{53, 30}, rc::mrt<double, rc::compressible>{}, rc::left_right(leaky, leaky),
                         rc::bottom_top(leaky, rc::moving(leaky, {0.05, 0}))};
        const rc::steady_result result = rc::solve_steady(flow);
        CHECK((result.method == rc::steady_method::preconditioned && result.steps < 1500));
        return flow;
    };
    const auto steady = solved();
    auto each_step = solved();
    each_step.run(1001, 1, [&] { rc::detail::engine_of(each_step).restore_mass(); });
    CHECK(test::difference_of_flows(steady, each_step) < 1e-9 * speed_of(steady));

    // Plain steps give it back every 32 steps, and this fluid feels the density in between.
    auto plainly = solved();
    plainly.run(1001);
    CHECK(test::difference_of_flows(steady, plainly) < 1e-4 * speed_of(steady));
}

TEMPLATE_TEST_CASE("the estimate of the error is near the true one", "[slow]", double, float) {
    const parameters p = parameters::with_viscosity(0.1);
    const auto check = [&](rc::grid size, rc::steady_options options, rc::steady_method method,
                           double too_high) {
        CAPTURE(size.nx, *options.tolerance, options.accelerate);
        const double gradient = 0.01 / size.ny / size.ny;
        rc::stepper flow{
            size, rc::mrt<TestType, rc::linear>{p}, rc::bottom_top(wall, wall),
            rc::left_right(rc::pressure(gradient * size.nx / 2), rc::pressure(-gradient * size.nx / 2))};
        const rc::steady_result result = rc::solve_steady(flow, options);
        const double error = test::velocity_error(flow, [&](double, double y) {
            return rc::vec2{gradient / (2 * p.viscosity()) * y * (size.ny - y), 0};
        });
        CHECK(result.method == method);
        CHECK(result.velocity_error > error / 3);
        CHECK(result.velocity_error < too_high * error);
    };
    for (const double tolerance : {1e-4, 1e-5, 1e-8, 1e-10}) {
        if (sizeof(TestType) == 8 || tolerance > 1e-6) {
            check({90, 60}, {.tolerance = tolerance}, rc::steady_method::preconditioned, 3);
            check({20, 24}, {.tolerance = tolerance}, rc::steady_method::anderson, 100);
            check({20, 24}, {.tolerance = tolerance, .accelerate = false}, rc::steady_method::plain_steps,
                  10);
        }
    }
}

TEST_CASE("float is preconditioned too", "[slow]") {
    const auto solved = [](auto fluid) {
        rc::stepper flow{rc::grid{96, 96}, fluid, rc::body_force{1e-6, 0},
                         rc::obstacle{rc::circle({48, 48}, 25), rc::centred_interpolation{}}};
        const rc::steady_result result = rc::solve_steady(flow);
        CHECK(result.method == rc::steady_method::preconditioned);
        CHECK(result.steps < 1500);
        return rc::averages_of(flow).velocity.x;
    };
    CHECK_THAT(solved(rc::mrt<float>{}), test::WithinRel(solved(rc::mrt<>{}), 1e-3));
}

auto past_cylinder(double reynolds, int threads = 1) {
    const auto profile = [](double, double y) { return rc::vec2{0.3 * y / 41 * (1 - y / 41), 0}; };
    return rc::stepper{rc::grid{130, 41},
                       rc::mrt<>{parameters::with_viscosity(0.5 / reynolds)},
                       rc::left_right(rc::inlet(profile), rc::quiet_outflow()),
                       rc::bottom_top(plain, plain),
                       rc::obstacle{rc::circle({20, 20}, 5), rc::centred_interpolation{}},
                       rc::stepper_options{.threads = threads}};
}

TEST_CASE("a steady wake that would shed vortices gets a warning", "[slow]") {
    const auto warns = [](const auto& flow) {
        const std::vector<std::string> all = flow.warnings();
        return std::any_of(all.begin(), all.end(), [](const std::string& each) {
            return each.find("unstable") != std::string::npos;
        });
    };
    auto calm = past_cylinder(35);
    auto shedding = past_cylinder(100);
    rc::solve_steady(calm);
    rc::solve_steady(shedding);
    CHECK(!warns(calm));
    CHECK(warns(shedding));

    // The warning belongs to the state, and not to the time.
    rc::solve_steady(shedding);
    CHECK(warns(shedding));
    const std::int64_t time = shedding.time();
    shedding.run(1);
    CHECK(!warns(shedding));
    shedding.initialize([](double, double) { return rc::initial_state{}; });
    shedding.run(time);
    CHECK(!warns(shedding));
}

TEST_CASE("the preconditioner gives the same bits on any number of threads", "[threads]") {
    auto one = past_cylinder(8);
    auto several = past_cylinder(8, test::most_threads);
    CHECK(rc::solve_steady(one, {.tolerance = 1e-5}).method == rc::steady_method::preconditioned);
    rc::solve_steady(several, {.tolerance = 1e-5});
    CHECK(test::same_bits(one, several));
}

TEST_CASE("the options and the failures hold with the preconditioner", "[slow]") {
    auto flow = past_cylinder(8);
    CHECK_THAT(test::error_of<rc::convergence_error>([&] { rc::solve_steady(flow, {.max_steps = 90}); }),
               test::mentions("after 90 steps"));
    int calls = 0;
    const auto watch = [&](const rc::steady_result& so_far) {
        calls += flow.time() == 90 + so_far.steps ? 1 : -99;
    };
    rc::solve_steady(flow, {.history = 1, .progress = watch});
    CHECK(calls > 5);
    CHECK(rc::solve_steady(flow).steps < 200);

    // With no wall the momentum is the start's.
    rc::stepper free{rc::grid{48, 20}, rc::mrt<>{}, rc::bottom_top(rc::free_slip{}, rc::free_slip{})};
    free.initialize([](double, double y) { return rc::initial_state{.momentum = {1e-3 * y, 0}}; });
    CHECK(rc::solve_steady(free).method == rc::steady_method::anderson);
    CHECK_THAT(free.at(3, 2).momentum.x, test::WithinAbs(0.01, 1e-10));

    const rc::first_order_bounce_back leaky;
    const auto box = [&](const auto& fluid, double lid, bool hold_mass) {
        return rc::stepper{rc::grid{48, 20}, fluid, rc::left_right(leaky, leaky),
                           rc::bottom_top(leaky, rc::moving(leaky, {lid, 0})),
                           rc::stepper_options{.hold_mass = hold_mass}};
    };
    auto leaking = box(rc::mrt<>{}, 0.1, false);
    CHECK_THROWS_AS(rc::solve_steady(leaking), rc::convergence_error);
    auto thin = box(rc::mrt<>{parameters::bgk(1e-4)}, 0.3, true);
    CHECK_THROWS_AS(rc::solve_steady(thin), rc::divergence_error);

    auto dying = box(rc::mrt<>{}, 0, true);
    dying.initialize([](double x, double y) {
        return rc::initial_state{.momentum = {1e-3 * std::sin(x * y), 0}};
    });
    CHECK(rc::solve_steady(dying).steps < 1000);
    CHECK(speed_of(dying) < 1e-13);
}

}  // namespace preconditioned
