// A stepper's boundaries on arrays that are not ours, in any pattern of streaming and in blocks.

#include <limits>
#include <vector>

#include "support/busy_case.hpp"
#include "support/catch.hpp"

namespace boundary_set {

namespace rc = ricochet;

constexpr rc::grid size{29, 22};
constexpr rc::stepper_options leaking{.threads = 1, .hold_mass = false};

/// Full of NaN, so that a value which was never set shows.
template <class T>
struct arrays {
    explicit arrays(rc::grid nodes, int ghosts = 0, bool deviations = false, bool by_node = false)
        : values(std::size_t{9} * (nodes.nx + 2 * ghosts) * (nodes.ny + 2 * ghosts),
                 std::numeric_limits<T>::quiet_NaN()),
          layout{.size = nodes, .ghost_layers = ghosts, .deviations = deviations} {
        layout.x_stride = by_node ? 9 : 1;
        layout.y_stride = layout.x_stride * (nodes.nx + 2 * ghosts);
        layout.population_stride = by_node ? 1 : std::ssize(values) / 9;
    }

    rc::population_view<T> view() {
        return {values.data() + layout.ghost_layers * (layout.x_stride + layout.y_stride), layout};
    }

    std::vector<T> values;
    rc::array_layout layout;
};

void for_populations(rc::grid nodes, int ghosts, const std::function<void(int, int, int)>& visit) {
    for (int j = -ghosts; j < nodes.ny + ghosts; ++j) {
        for (int i = -ghosts; i < nodes.nx + ghosts; ++i) {
            for (int e = 0; e < 9; ++e) {
                visit(i, j, e);
            }
        }
    }
}

template <class Fluid>
auto stored(const rc::stepper<Fluid>& flow, rc::offset node) {
    return rc::detail::engine_of(flow).values().node(node, flow.time());
}

template <class Fluid, class T>
double mismatch(const rc::stepper<Fluid>& flow, const rc::population_view<T>& f, rc::offset first = {}) {
    double total = 0;
    for_populations(f.layout().size, 0, [&](int i, int j, int e) {
        const T at_rest = f.layout().deviations ? 0 : flow.fluid().weight(e);
        const rc::offset node = first + rc::offset{i, j};
        total += flow.is_solid(node.x, node.y) ? 0 : std::abs(f(i, j, e) - at_rest - stored(flow, node)[e]);
    });
    return total / (f.layout().size.nx * f.layout().size.ny);
}

rc::boundary_set<double> busy_walls(int number, rc::sub_block block) {
    return test::from_busy_parts(number, size, [&](const auto&... parts) {
        return rc::boundary_set{size, block, rc::mrt<>{test::busy_rates}, parts...};
    });
}

/// Of the four sides and then the obstacles, with 0 for those that are not there.
std::vector<rc::surface_load> loads_of(const auto& flow) {
    std::vector<rc::surface_load> all(6);
    for (int k = 0; k < 6; ++k) {
        test::error_of([&] {
            all[k] = k < 4 ? rc::load_on_side(flow, rc::detail::all_sides[k], {3, 1})
                           : rc::load_on_obstacle(flow, k - 4, {3, 1});
        });
    }
    return all;
}

struct block_solver {
    block_solver(int number, rc::sub_block part) : block(part), walls(busy_walls(number, part)) {}

    /// From the state of `flow`, as a solver that has exchanged its ghosts would. Solids stay NaN.
    void step_from(const rc::stepper<rc::mrt<>>& flow) {
        const auto& engine = rc::detail::engine_of(flow);
        const auto relaxed_at = [&](int i, int j, int e) {
            const rc::offset image = block.first + rc::offset{i, j};
            const rc::offset node = engine.layout().original(image);
            return engine.solids().is_fluid(image)
                       ? flow.fluid().relax(stored(flow, node), engine.force().at(node, flow.time()))[e]
                       : std::numeric_limits<double>::quiet_NaN();
        };
        arrays<double> relaxed{block.size, walls.ghost_layers(), true, true};
        for_populations(block.size, walls.ghost_layers(),
                        [&, f = relaxed.view()](int i, int j, int e) { f(i, j, e) = relaxed_at(i, j, e); });
        for_populations(block.size, 0, [&, f = next.view()](int i, int j, int e) {
            const rc::offset v = rc::d2q9::velocities[e];
            f(i, j, e) = relaxed_at(i - v.x, j - v.y, e) + flow.fluid().weight(e);
        });
        walls.apply(relaxed.view(), next.view(), flow.time());
    }

    rc::sub_block block;
    rc::boundary_set<double> walls;
    arrays<double> next{block.size};
};

TEST_CASE("every boundary of the stepper works on arrays, whole or in blocks, with its loads") {
    const int number = GENERATE(range(0, test::busy_cases));
    const bool split = GENERATE(false, true);
    CAPTURE(number, split);
    // A quiet side must stay in one block.
    const bool cuts_rows = split && number != 6 && number != 7 && number != 10 && number != 12;
    const bool cuts_columns = split && number != 7;
    const std::vector<int> xs = cuts_columns ? std::vector{0, 1, 13, size.nx} : std::vector{0, size.nx};
    const std::vector<int> ys = cuts_rows ? std::vector{0, 9, size.ny - 1, size.ny} : std::vector{0, size.ny};
    std::vector<block_solver> blocks;
    for (std::size_t a = 1; a < xs.size(); ++a) {
        for (std::size_t b = 1; b < ys.size(); ++b) {
            blocks.emplace_back(
                number, rc::sub_block{{xs[a - 1], ys[b - 1]}, {xs[a] - xs[a - 1], ys[b] - ys[b - 1]}});
        }
    }
    auto flow = test::busy_case<rc::mrt<>>(number, size, leaking);
    for (int step = 0; step < 3; ++step) {
        std::vector<rc::surface_load> left = loads_of(flow);
        for (block_solver& each : blocks) {
            each.step_from(flow);
            const std::vector<rc::surface_load> share = loads_of(each.walls);
            for (std::size_t k = 0; k < left.size(); ++k) {
                left[k] = {left[k].force - share[k].force, left[k].torque - share[k].torque};
            }
        }
        for (const rc::surface_load& rest : left) {
            CHECK(test::length(rest.force) + std::abs(rest.torque) < 1e-12);
        }
        flow.run(1);
        for (block_solver& each : blocks) {
            CHECK(mismatch(flow, each.next.view(), each.block.first) < 1e-15);
        }
    }
    rc::fallback_counts counts = flow.fallbacks();
    for (const block_solver& each : blocks) {
        counts.classical -= each.walls.fallbacks().classical;
        counts.parabolic -= each.walls.fallbacks().parabolic;
        for_populations(each.block.size, 0, [&](int i, int j, int) {
            counts.classical +=
                each.walls.is_solid(i, j) != flow.is_solid(i + each.block.first.x, j + each.block.first.y)
                    ? 1000
                    : 0;
        });
    }
    CHECK(counts.classical == 0);
    CHECK(counts.parabolic == 0);
}

TEMPLATE_TEST_CASE("push, pull and in-place streaming give the stepper's flow", "", rc::mrt<>,
                   (rc::mrt<float, rc::compressible>)) {
    using real = typename TestType::real;
    const int pattern = GENERATE(0, 1, 2);
    const int ghosts = GENERATE(0, 1);
    const bool by_node = GENERATE(false, true);
    CAPTURE(pattern, ghosts, by_node);
    const TestType fluid{test::busy_rates};
    const rc::vec2 force{1e-4, -2e-4};
    const auto check = [&](const auto&... parts) {
        rc::stepper flow{size, fluid, parts..., rc::body_force{force}, leaking};
        flow.initialize(test::rough_state);
        rc::boundary_set walls{size, fluid, parts..., rc::body_force{force}};
        arrays<real> one{size, ghosts, !by_node, by_node};
        arrays<real> two{size, ghosts, !by_node, false};
        auto now = pattern == 1 ? one.view().pulled() : one.view();
        auto next = std::array{two.view(), two.view().pulled(), one.view().reversed().pulled()}[pattern];
        for_populations(size, 0, [&](int i, int j, int e) {
            now(i, j, e) = stored(flow, {i, j})[e] + (by_node ? fluid.weight(e) : 0);
        });
        for (int time = 0; time < 7; ++time) {
            rc::relax_and_stream(fluid, now, next, force, 5, size.ny);
            rc::relax_and_stream(fluid, now, next, force, 0, 5);
            walls.apply(next.pushed(), next, time);
            std::swap(now, next);
        }
        flow.run(7);
        CHECK(mismatch(flow, now) < 8 * std::numeric_limits<real>::epsilon());
    };
    rc::mask grain{size};
    grain.set_solid(22, 5, true);
    const std::vector solids{rc::obstacle{rc::circle({1, 9}, 4.3), rc::centred_interpolation{}},
                             rc::obstacle{rc::plate({{12, 3}, {17, 15}}), rc::centred_interpolation{}},
                             rc::obstacle{grain, rc::centred_interpolation{}}};
    const rc::first_order_bounce_back wall;
    const auto ends = rc::left_right(rc::inlet({0.02, 0}), rc::pressure(0));
    check(ends, rc::bottom_top(wall, rc::free_slip{}), solids);
    if (ghosts == 0) {  // then the views join the sides
        check(rc::left_right(rc::periodic{1e-3}), rc::bottom_top(rc::periodic{2e-3}), solids);
    }
}

TEST_CASE("arrays that do not fit the boundaries are refused") {
    const auto refuses = [](const char* cause, const std::function<void()>& call) {
        CHECK_THAT(test::error_of(call), test::mentions(cause));
    };
    const rc::sub_block part{{0, 0}, {10, size.ny}};
    arrays<double> one{part.size, 1};
    arrays<double> two{part.size, 1};
    auto walls = busy_walls(1, part);
    CHECK_THROWS_AS(rc::load_on_side(walls, rc::side::left), std::logic_error);
    refuses("set ghost_layers", [&] { walls.apply(one.view().pushed(), one.view(), 0); });
    refuses("the same view", [&] { walls.apply(one.view(), one.view(), 0); });
    refuses("a view has 29 x 22", [&] { walls.apply(one.view(), arrays<double>{size}.view(), 0); });
    refuses("the block's nx", [&] { busy_walls(1, {{20, 0}, part.size}); });
    refuses("all of the top side", [&] { busy_walls(7, part); });
    refuses("in turns", [&] { rc::relax_and_stream(rc::mrt<>{}, one.view(), one.view()); });
    refuses("in turns", [&] { rc::relax_and_stream(rc::mrt<>{}, one.view(), one.view().reversed()); });
    refuses("one node only", [&] { (void)one.view().pulled().pulled(); });
    refuses("must come before", [&] { (void)one.view().pulled().reversed(); });

    auto quiet = busy_walls(6, part);
    quiet.apply(one.view(), two.view(), 4);
    refuses("must be 5", [&] { quiet.apply(one.view(), two.view(), 4); });
}

}  // namespace boundary_set
