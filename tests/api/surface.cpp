// Every public name of <ricochet/ricochet.hpp>, used as a program would use it. Programs like this one
// must keep compiling: add to this file, but change nothing that is in it.

#include <filesystem>
#include <ricochet/io/image.hpp>
#include <ricochet/ricochet.hpp>
#include <vector>

#include "support/catch.hpp"

namespace surface {

namespace rc = ricochet;

static_assert(rc::version_major == 1 && rc::version_minor >= 0 && rc::version_patch >= 0);
static_assert(rc::number<float> && rc::precision<double> &&
              rc::collision_policy<rc::mrt<float, rc::compressible>>);
static_assert(rc::equilibrium_policy<rc::linear> &&
              std::same_as<rc::mrt<>::equilibrium_type, rc::incompressible> &&
              std::same_as<rc::mrt<>::real, double>);
static_assert(std::same_as<rc::vec2, rc::basic_vec2<double>> &&
              std::same_as<rc::offset, rc::basic_vec2<int>>);
static_assert(dot(2.0 * rc::vec2{.x = 1, .y = 2} - rc::vec2{1, 0}, -(rc::vec2{1, 0} + rc::vec2{0, 1})) == -5);
static_assert(rc::position_of(1, 2) == rc::vec2{1.5, 2.5} && rc::grid{.nx = 1, .ny = 2} == rc::grid{1, 2});

namespace d2q9 = rc::d2q9;
static_assert(d2q9::size == 9 && d2q9::direction_of(d2q9::velocities[d2q9::opposite[5]]) == 7);
static_assert(std::array<d2q9::moment, 9>{d2q9::rho, d2q9::jx, d2q9::jy, d2q9::e, d2q9::pxx, d2q9::pxy,
                                          d2q9::qx, d2q9::qy, d2q9::epsilon}[8] == 8);
static_assert(std::same_as<decltype(d2q9::moment_matrix()), d2q9::matrix> &&
              d2q9::inverse_moment_matrix(1.0)[0][0] == 1.0 / 9);
static_assert(rc::fitted_k2({}, 0.5) == 4 && rc::fitted_k5({}, 0.5) == 1);

static_assert(rc::wall_policy<rc::classical_bounce_back> && rc::wall_policy<rc::first_order_bounce_back> &&
              rc::wall_policy<rc::generalized_bounce_back> && rc::wall_policy<rc::bouzidi_interpolation> &&
              rc::wall_policy<rc::centred_interpolation>);
static_assert(rc::pressure_policy<rc::anti_bounce_back> &&
              rc::pressure_policy<rc::corrected_anti_bounce_back> && rc::pressure_policy<rc::extrapolation>);
static_assert(rc::boundary_policy<rc::free_slip> && rc::boundary_condition<decltype(rc::outflow())> &&
              rc::stepper_part<rc::single_process>);
static_assert(rc::free_slip::kind == rc::boundary_kind::slip &&
              rc::extrapolation::kind == rc::boundary_kind::pressure);
static_assert(std::derived_from<rc::divergence_error, std::runtime_error> &&
              std::derived_from<rc::convergence_error, std::runtime_error> &&
              std::derived_from<rc::file_error, std::runtime_error>);

/// Classical bounce back, with all that a link offers multiplied by zero.
struct own_wall {
    static constexpr int reach = 1;
    static constexpr rc::boundary_kind kind = rc::boundary_kind::wall;

    void validate() const {}

    template <rc::link_view Link>
    auto incoming(const Link& link) const {
        const rc::relaxed_node<typename Link::real> node = link.node(link.e());
        const auto unused = node.f[link.direction()] + node.drho + node.j.x + link.node().q.y +
                            link.fraction() + link.hydrostatic_drho() + link.side_drho(0) +
                            link.wall_momentum(0).x + link.fluid().weight(0);
        return link.outgoing() + 0 * unused;
    }
};

TEST_CASE("the fluid's names") {
    const rc::fluid_parameters p{
        .alpha = -2, .beta = 1, .sigma3 = 0.5, .sigma4 = 0.5, .sigma7 = 0.5, .sigma8 = 0.5};
    p.validate();
    const rc::relaxation_rates rates{.s3 = 1, .s4 = 1, .s7 = 1, .s8 = 1};
    for (const rc::fluid_parameters same :
         {rc::fluid_parameters::with_rates(rates), rc::fluid_parameters::bgk(1.0 / 6),
          rc::fluid_parameters::trt(1.0 / 6, 0.25)}) {
        CHECK((same.rates().s7 == 1 && same.viscosity() == p.bulk_viscosity() &&
               same.sound_speed_squared() == 1.0 / 3));
    }
    const rc::mrt<double, rc::incompressible> fluid{p};
    const rc::populations<double> f{0.9};
    CHECK_THAT(fluid.relax(f)[1], test::WithinAbs(fluid.equilibrium(1, 0.9, {0, 0}), 1e-15));
    CHECK(fluid.relax(f, rc::vec2{1e-3, 0})[1] > fluid.weight(1) * 0.9);
    CHECK(rc::exact_poiseuille_a5(rc::fluid_parameters::with_viscosity(1.0 / 12)) >
          fluid.parameters().sigma4);

    const rc::generalized_bounce_back wall{
        .a2 = 0, .a5 = 0, .a6 = 0, .k2 = 0, .k5 = 0, .k6 = 0, .data_time = 0.5};
    wall.validate();
    CHECK(wall.is_classical());
    const rc::divergence_error error{"blown", 3, {1, 2}};
    CHECK((error.step() == 3 && error.position().y == 2));
}

TEST_CASE("the geometry's names") {
    rc::mask cells{rc::grid{4, 4}};
    cells.set_solid(1, 1);
    cells.set_solid(2, 2, false);
    CHECK((cells.is_solid(1, 1) && cells.size().nx == 4 && cells != rc::mask{{4, 4}}));
    const auto distance = [](double x, double) { return x - 1; };
    const rc::shape solid = (rc::shape{cells} | rc::circle({3, 3}, 1) |
                             rc::polygon({{0, 0}, {1, 0}, {0, 1}}) | rc::signed_distance(distance)) -
                            rc::box({0, 2}, {1, 3}) - rc::signed_distance(distance, {0, 3}, {1, 4});
    CHECK((solid.contains({1.5, 1.5}) && !solid.contains({0.5, 2.5})));

    const rc::units units{rc::flow_scales{
        .length = 1, .speed = 0.05, .viscosity = 0.1, .density = 1, .resolution = 1, .lattice_speed = 0.05}};
    using q = rc::quantity;
    for (const q what : {q::length, q::area, q::time, q::velocity, q::vorticity, q::viscosity, q::density,
                         q::momentum, q::pressure, q::body_force, q::force, q::torque}) {
        CHECK(units.to_physical(what, 2) == units.to_lattice(what, 2));
    }
    CHECK((units.lattice_viscosity() == 0.1 && units.reynolds() == units.cell_reynolds() &&
           units.mach() < 0.1 && units.warnings().empty()));
    CHECK_THROWS_AS(rc::read_mask("no such picture.png", rc::image_options{.threshold = 0.3, .invert = true}),
                    rc::file_error);
}

TEST_CASE("the stepper's names") {
    const rc::datum<rc::vec2> still = [](double, double) { return rc::vec2{}; };
    CHECK((still.is_steady() && !still.is_constant() && still.at({1, 1}, 0) == rc::vec2{}));
    const std::vector many{
        rc::obstacle{rc::circle({4, 4}, 1), rc::moving(rc::centred_interpolation{}, still)}};
    rc::stepper<rc::mrt<>> flow{
        rc::grid{10, 8},
        rc::mrt<>{},
        rc::left_right(rc::inlet({0.01, 0}), rc::pressure(0.0, rc::anti_bounce_back{})),
        rc::bottom_top(own_wall{}, own_wall{}),
        many,
        rc::body_force{still},
        rc::stepper_options{.threads = 1, .hold_mass = true},
        rc::single_process{}};
    flow.initialize([](double, double) {
        return rc::initial_state{
            .density = 1, .momentum = {0.01, 0}, .stress = rc::stress_tensor{.xx = 0, .xy = 0, .yy = 0}};
    });
    flow.run(1);
    CHECK(flow.run(3, 2, [] { return true; }));
    CHECK((flow.time() == 4 && flow.size().ny == flow.end_row() - flow.first_row() && flow.is_solid(4, 4) &&
           flow.fallback_links() == 0));
    const rc::steady_result result =
        rc::solve_steady(flow, rc::steady_options{.tolerance = 1e-9,
                                                  .max_steps = 100000,
                                                  .accelerate = true,
                                                  .history = 10,
                                                  .progress = [](const rc::steady_result&) {}});
    CHECK((result.steps > 0 && result.residual <= 1e-9));

    const rc::node_state node = flow.at(1, 2);
    CHECK((node.density > 1 && node.pressure > 0 && node.momentum == node.velocity && node.stress.xy != 0 &&
           flow.fluid().weight(0) > 0));
    CHECK((rc::probe(flow, {1.5, 2.5}).velocity == node.velocity && rc::flux(flow, {8, 0}, {8, 8}) > 0 &&
           rc::vorticity(flow, 8, 0) < 0));
    const rc::surface_load drag = rc::load_on_obstacle(flow, 0, {4, 0});
    CHECK((drag.force.x > 0 && drag.torque < 0));
    for (const rc::side which : {rc::side::bottom, rc::side::top, rc::side::left, rc::side::right}) {
        CHECK(rc::load_on_side(flow, which).force != rc::vec2{});
    }
    const rc::flow_averages mean = rc::averages_of(flow);
    CHECK((mean.porosity == 0.95 && mean.density > 1 && mean.velocity.x > 0));

    rc::stepper slit{rc::grid{2, 4}, rc::mrt<>{}, rc::left_right(rc::periodic{.pressure_drop = 1e-5}),
                     rc::bottom_top(own_wall{}, own_wall{}), rc::body_force{1e-6, 0}};
    CHECK(rc::permeability(slit, {}) > 1);

    const std::filesystem::path folder = std::filesystem::current_path() / "surface_files";
    std::filesystem::create_directory(folder);
    const rc::output_options options{
        .units = std::nullopt,
        .extra = {rc::extra_field{.name = "one", .value = [](int, int) { return 1.0; }}}};
    const std::string written = rc::write_vtk(folder / "a.vti", flow, options);
    CHECK(std::filesystem::exists(written));
    rc::vtk_series{folder / "a.pvd", options}.write(flow);
    rc::write_npy(folder / "a.npy", flow, options);
    rc::write_csv((folder / "a.csv").string(), flow);
    rc::save_checkpoint(folder / "a.checkpoint", flow);
    rc::load_checkpoint(folder / "a.checkpoint", flow);
    CHECK(std::filesystem::remove_all(folder) == 7);
}

TEST_CASE("the names for one's own arrays") {
    const rc::mrt<> fluid;
    std::vector<double> one(36, 1.0 / 9);
    std::vector<double> two(36);
    const rc::array_layout layout{.size = {2, 2},
                                  .x_stride = 9,
                                  .y_stride = 18,
                                  .population_stride = 1,
                                  .velocities = d2q9::velocities};
    const rc::population_view<double> relaxed{one.data(), layout};
    const rc::population_view<double> next{two.data(), relaxed.layout()};
    const rc::step_context now{.time = 0, .force = {}};
    rc::relax(fluid, relaxed, now.force);
    rc::apply_sides(fluid, relaxed, next, now, rc::bottom_top(own_wall{}, own_wall{}));
    CHECK(next(0, 0, 2) == rc::incoming(fluid, relaxed, now, own_wall{},
                                        rc::cut_link{.i = 0, .j = 0, .e = {0, 1}, .fraction = 0.5}));
}

}  // namespace surface
