// The stepper against the independent trajectories and the plain scheme.

#include <numbers>

#include "support/catch.hpp"
#include "support/flows.hpp"
#include "support/plain_scheme.hpp"
#include "support/reference.hpp"

namespace against_references {

namespace rc = ricochet;
namespace plain = test::plain;

template <class Fluid>
void check_trajectory(const std::string& name, const std::string& layout, const auto& wall) {
    constexpr double k = std::numbers::pi / 3;
    const Fluid fluid{test::case_named(name).fluid};
    const auto walls = rc::bottom_top(
        rc::moving(wall,
                   [](double x, double, double t) {
                       return rc::vec2{0.02 * std::cos(k * x + t / 5), 0.01 * std::sin(k * x - t / 7)};
                   }),
        rc::moving(wall, [](double x, double, double t) {
            return rc::vec2{0.03 + 0.001 * t, 0.005 * std::cos(k * x)};
        }));
    const double p = 0.01 * fluid.parameters().sound_speed_squared();
    const auto ends =
        rc::left_right(rc::pressure(p, rc::anti_bounce_back{}), rc::pressure(-p, rc::anti_bounce_back{}));
    auto flow = layout == "pressure"
                    ? rc::stepper{rc::grid{6, 5}, fluid, walls, ends}
                    : rc::stepper{rc::grid{6, 5}, fluid, walls, rc::stepper_options{.hold_mass = false}};
    flow.initialize([](double x, double y) {
        return rc::initial_state{1 + 0.01 * std::sin(x + 2 * y),
                                 {0.02 * std::cos(2 * x - y), 0.015 * std::sin(x * y)}};
    });
    flow.run(10);
    int compared = 0;
    for (const test::csv_row& row : test::read_reference("trajectory.csv")) {
        if (row.text("case") == name && row.text("layout") == layout) {
            const rc::node_state node =
                flow.at(static_cast<int>(row.number("i")), static_cast<int>(row.number("j")));
            CAPTURE(name, layout, row.text("i"), row.text("j"));
            CHECK(std::abs(node.density - row.number("rho")) +
                      test::length(node.momentum - rc::vec2{row.number("jx"), row.number("jy")}) <
                  1e-14);
            ++compared;
        }
    }
    CHECK(compared == 30);
}

TEST_CASE("ten steps match the independent trajectories") {
    const auto all_layouts = [](const std::string& name, const auto& wall) {
        check_trajectory<test::stokes>(name, "periodic", wall);
        check_trajectory<test::stokes>(name, "pressure", wall);
        check_trajectory<rc::mrt<>>(name, "navier-stokes", wall);
    };
    all_layouts("odd-classical", rc::classical_bounce_back{});
    all_layouts("odd-first-order", rc::first_order_bounce_back{});
    all_layouts("odd-free", test::case_named("odd-free").wall);
}

rc::initial_state unstressed(double x, double y) {
    return {test::rough_state(x, y).density, test::rough_state(x, y).momentum};
}

rc::vec2 wavy(double x, double y) { return {0.02 * std::cos(x - y), 0.01 * std::sin(0.7 * x + y)}; }

/// One layout of sides, for the library and for the plain scheme.
template <class Fluid>
void check_layout(rc::grid size, const std::array<plain::side, 4>& sides, rc::vec2 force,
                  const auto&... parts) {
    using equilibrium = typename Fluid::equilibrium_type;
    const plain::inertia terms = std::is_same_v<equilibrium, rc::linear> ? plain::inertia::none
                                 : std::is_same_v<equilibrium, rc::compressible>
                                     ? plain::inertia::compressible
                                     : plain::inertia::incompressible;
    plain::scheme expected{size.nx, size.ny, {test::odd_fluid, terms}, sides, force};
    rc::stepper flow{size, Fluid{test::odd_fluid}, rc::stepper_options{.hold_mass = false}, parts...};
    expected.initialize(unstressed);
    flow.initialize(unstressed);
    for (int step = 0; step < 6; ++step) {
        CAPTURE(size.nx, size.ny, step, sides[0].kind, sides[2].kind);
        CHECK(test::worst(flow, [&](int i, int j) {
                  const std::array<double, 3> node = expected.at(i, j);
                  return std::abs(flow.at(i, j).density - node[0]) +
                         test::length(flow.at(i, j).momentum - rc::vec2{node[1], node[2]});
              }) < (sizeof(typename Fluid::real) == 8 ? 1e-14 : 1e-7));
        flow.run(1);
        expected.step();
    }
}

template <class Fluid>
void check_wall(const auto& wall, plain::side resting) {
    resting.kind = plain::side::wall;
    plain::side moving = resting;
    moving.momentum = [](double x, double y, double) { return wavy(x, y); };
    const auto slides = rc::moving(wall, wavy);
    const plain::side high{.kind = plain::side::corrected_pressure, .density = 1.02};
    const plain::side low{.kind = plain::side::plain_pressure, .density = 0.99};
    const auto inflow = rc::pressure(0.01);
    const auto outflow = rc::pressure(-0.005, rc::anti_bounce_back{});
    const rc::vec2 g{1e-3, -2e-3};

    check_layout<Fluid>({1, 2}, {moving, resting, {}, {}}, {}, rc::bottom_top(slides, wall));
    check_layout<Fluid>({2, 1}, {plain::side{}, {}, resting, moving}, {}, rc::left_right(wall, slides));
    for (const rc::grid size : {rc::grid{2, 2}, {3, 7}, {8, 3}, {17, 9}, {16, 19}}) {
        check_layout<Fluid>(size, {moving, resting, {}, {}}, g, rc::bottom_top(slides, wall),
                            rc::body_force{g});
        check_layout<Fluid>(size, {plain::side{}, {}, resting, moving}, {}, rc::left_right(wall, slides));
        check_layout<Fluid>(size, {resting, moving, high, low}, {}, rc::bottom_top(wall, slides),
                            rc::left_right(inflow, outflow));
        check_layout<Fluid>(size, {low, high, moving, resting}, g, rc::left_right(slides, wall),
                            rc::bottom_top(outflow, inflow), rc::body_force{g});
        check_layout<Fluid>(size, {moving, moving, moving, moving}, {}, rc::left_right(slides, slides),
                            rc::bottom_top(slides, slides));
    }
}

const rc::generalized_bounce_back free_wall{.a2 = 0.25, .a5 = 0.6, .k2 = 2, .k5 = 0.3};
const plain::side plain_free_wall{.a2 = 0.25, .a5 = 0.6, .k2 = 2, .k5 = 0.3, .tau = 0};

TEST_CASE("every wall equals the plain scheme on awkward grids") {
    check_wall<test::stokes>(rc::classical_bounce_back{}, {});
    check_wall<test::stokes>(rc::first_order_bounce_back{}, {.a2 = 1, .a5 = 1, .k2 = 4, .k5 = 2.5, .tau = 0});
    check_wall<test::stokes>(free_wall, plain_free_wall);
    check_wall<test::stokes>(rc::generalized_bounce_back{.a2 = 0.5, .a5 = -0.5},
                             {.a2 = 0.5, .a5 = -0.5, .k2 = 29.0 / 7, .k5 = 16.0 / 7, .tau = 0});
}

TEST_CASE("every equilibrium and precision equals the plain scheme") {
    check_wall<rc::mrt<>>(free_wall, plain_free_wall);
    check_wall<rc::mrt<double, rc::compressible>>(free_wall, plain_free_wall);
    check_wall<rc::mrt<float>>(free_wall, plain_free_wall);
}

TEST_CASE("a periodic box equals the plain scheme down to one node") {
    for (const rc::grid size : {rc::grid{1, 1}, {1, 2}, {2, 1}, {7, 2}, {8, 8}, {33, 5}}) {
        check_layout<rc::mrt<>>(size, {}, {});
        const rc::vec2 g{1e-3, 2e-3};
        check_layout<rc::mrt<>>(size, {}, g, rc::body_force{[=](double, double) { return g; }});
        check_layout<rc::mrt<>>(size, {}, g, rc::body_force{[=](double, double, double) { return g; }});
    }
}

}  // namespace against_references
