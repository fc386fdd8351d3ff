// Every public name that <ricochet/analysis.hpp> adds. Add to this file, but change nothing in it.

#include <ricochet/analysis.hpp>

#include "support/catch.hpp"
// After Catch2.
#include <ricochet/analysis/matchers.hpp>

namespace analysis_surface {

namespace rc = ricochet;

constexpr rc::fluid_parameters fluid{};
constexpr rc::first_order_bounce_back wall;

// These are only named, not called: Eigen's solvers are slow to compile, and tests/analysis runs them.
constexpr rc::parameter_request request{
    .viscosity = 0.1, .goal = rc::accuracy_goal::exact_poiseuille, .alpha = -2, .beta = 1, .gap = 8};
static_assert(request.goal != rc::accuracy_goal::third_order);
static_assert(std::same_as<decltype(rc::choose_parameters(request)), rc::parameter_choice>);
static_assert(std::same_as<decltype(rc::parameter_choice::fluid), rc::fluid_parameters> &&
              std::same_as<decltype(rc::parameter_choice::wall), rc::generalized_bounce_back>);
static_assert(std::same_as<decltype(rc::bulk_stability(fluid, {4, 4})), rc::stability_report>);
static_assert(std::same_as<decltype(rc::channel_stability(fluid, wall, wall, {4, 4})), rc::stability_report>);

TEST_CASE("the expansion's names") {
    const rc::wall_expansion e = rc::expand(fluid, rc::third_order_wall(fluid));
    CHECK_THAT(e, rc::matchers::has_sound_order(2) && rc::matchers::has_steady_order(3) &&
                      rc::matchers::is_exact_for_poiseuille());
    CHECK((e.sound_order == 2 && e.steady_order == 3 && e.poiseuille_offset(8) == 0 &&
           e.steady_defect.terms().empty() && !e.defect.terms().empty()));
    CHECK_THAT(rc::third_order_sigma7(fluid), test::WithinRel(fluid.sigma7));
    const rc::wall_matrices& m = e.matrices;
    CHECK((m.J0 != m.T && m.U != m.K && m.Sigma != m.K && m.kernel != m.left_kernel));

    namespace form = rc::closed_form;
    const rc::derivatives slope{
        .value = 0, .t = 0, .x = 0, .y = 2, .tt = 0, .tx = 0, .ty = 0, .xx = 0, .xy = 0, .yy = 0};
    for (const rc::momentum_series& series :
         {e.raw, e.time_free, form::proposition1(fluid), form::proposition2(fluid), form::proposition4(fluid),
          form::proposition5(fluid), form::proposition6(fluid, 1, 1), form::proposition7(fluid, 1, 1)}) {
        CHECK_THAT(series.evaluate(rc::field_derivatives{.Jx = slope, .Jy = {}, .rho = {}}, 1).x,
                   test::WithinAbs(series.jx.Jx.y + series.jy.Jy.y, 1e-13));
    }
    const rc::series_term first = e.raw.terms().front();
    CHECK((first.component == "jx" && first.field == "Jx" && first.derivative.empty() &&
           first.coefficient > 0));
    for (const std::string& printed :
         {rc::to_text(e.raw), rc::to_latex(e.raw), rc::to_json(e.raw), rc::to_text(e.compatibility)}) {
        CHECK_THAT(printed, test::mentions("J"));
    }
    CHECK_THAT(
        (rc::stability_report{.spectral_radius = 1, .eigenvalue = {1, 0}, .wave_number = {}, .shape = {}}),
        rc::matchers::is_stable());
}

TEST_CASE("the test flows' names") {
    const rc::convergence_options options{
        .meshes = {8, 16}, .threads = 1, .accelerate = true, .progress = [](int, std::int64_t) {}};
    const std::vector<rc::accordion_errors> steady = rc::measure_accordion(fluid, wall, options);
    const std::vector<rc::wave_errors> sound = rc::measure_wave<double>(fluid, wall, options);
    CHECK((steady[0].nx == 8 && steady[0].steps > 0 && steady[1].jx[0] > steady[1].jy[3] &&
           rc::convergence_rate(steady) > 2));
    CHECK((sound[0].nx == 8 && sound[0].steps > 0 &&
           rc::convergence_rate(sound, &rc::wave_errors::first_cell_error) > 0));

    const rc::accordion_flow accordion{{8, 4}, fluid, 0.01};
    const rc::wave_flow wave{accordion.size(), fluid, accordion.amplitude()};
    CHECK_THAT(accordion.momentum(1, 1).x, test::WithinRel(accordion.state(1, 1).momentum.x, 1e-12));
    CHECK_THAT(wave.momentum(1, 1, wave.period()).x, test::WithinRel(wave.state(1, 1, 0).momentum.x, 1e-12));
    CHECK(accordion.derivatives_at(1, 1).Jx.t == 0);
    CHECK(std::abs(wave.derivatives_at(1, 1, 0).Jx.t) > 0.01 * wave.amplitude());
    const auto driven =
        rc::moving(wall, [&](double x, double y, double t) { return wave.momentum(x, y, t); });
    rc::stepper flow{wave.size(), rc::mrt<double, rc::linear>{fluid}, rc::bottom_top(driven, driven)};
    CHECK(rc::errors_of(flow, accordion, rc::expand(fluid, wall)).l2_error == 1);
    const double error = rc::run_until_periodic(flow, wave).l2_error;
    CHECK_THAT(error, test::WithinRel(rc::errors_of(flow, wave).l2_error, 1e-12));

    const rc::flow_fields all = rc::fields_of(flow);
    for (const Eigen::ArrayXXd& each :
         {all.density, all.pressure, all.jx, all.jy, all.ux, all.uy, all.vorticity, all.stream_function}) {
        CHECK(each.size() == all.solid.size());
    }
}

}  // namespace analysis_surface
