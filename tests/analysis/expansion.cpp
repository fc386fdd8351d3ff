#include <ricochet/analysis/expansion.hpp>
#include <ricochet/analysis/flows/exact_flows.hpp>
#include <ricochet/analysis/print.hpp>
#include <ricochet/analysis/third_order.hpp>

#include "analysis/walls.hpp"
#include "support/catch.hpp"

namespace analysis_test::expansion {

using rc::d2q9::matrix;
using test::mentions;

void check_matrix(const matrix& found, const matrix& expected) {
    for (int i = 0; i < 9; ++i) {
        for (int j = 0; j < 9; ++j) {
            CAPTURE(i, j);
            CHECK_THAT(found[i][j], test::WithinAbs(expected[i][j], 1e-13));
        }
    }
}

TEST_CASE("the matrices of classical bounce back are the paper's") {
    const auto [s3, s4, s7, s8] = odd.rates();
    const double a = odd.alpha;
    const double b = odd.beta;
    const rc::wall_matrices m = rc::expand(odd, rc::classical_bounce_back{}).matrices;
    check_matrix(m.J0, {{{1},
                         {0, 1},
                         {0, 0, 1},
                         {a * s3, 0, 0, 1 - s3},
                         {0, 0, 0, 0, 1 - s4},
                         {0, 0, 0, 0, 0, 1 - s4},
                         {0, -s7, 0, 0, 0, 0, 1 - s7},
                         {0, 0, -s7, 0, 0, 0, 0, 1 - s7},
                         {b * s8, 0, 0, 0, 0, 0, 0, 0, 1 - s8}}});
    matrix t{};
    t[2][4] = t[5][7] = t[6][8] = 1;
    check_matrix(m.T, t);
    matrix u{};
    u[0][0] = u[1][1] = u[3][3] = u[4][4] = u[7][7] = u[8][8] = 1;
    check_matrix(m.U, u);
    check_matrix(m.K, {{{0, 0, 1},
                        {0, (2 - s7) / 3, 0, 0, 0, 0, (1 - s7) / 3},
                        {0, 0, 1},
                        {-s3 * a, 0, 1 - s7, s3, 0, 0, 0, 1 - s7},
                        {0, 0, -(1 + s7) / 3, 0, s4, 0, 0, (1 - s7) / 3},
                        {0, (2 - s7) / 3, 0, 0, 0, s4, (1 - s7) / 3},
                        {0, 2 * (1 + s7) / 3, 0, 0, 0, 0, (1 + 2 * s7) / 3},
                        {0, 0, 0, 0, 0, 0, 0, 1},
                        {-b * s8, 0, -s7, 0, 0, 0, 0, 1 - s7, s8}}});
    check_matrix(m.Sigma, {{{},
                            {0, 2 + 1 / s7, 0, 0, 0, 0, 1 - 1 / s7},
                            {0, 0, 1},
                            {0, 0, (s7 - 1) / s3, 1 / s3, 0, 0, 0, (s7 - 1) / s3},
                            {0, 0, (1 + s7) / (3 * s4), 0, 1 / s4, 0, 0, (s7 - 1) / (3 * s4)},
                            {0, -1 / s4, 0, 0, 0, 1 / s4},
                            {0, -2 * (1 + 1 / s7), 0, 0, 0, 0, 2 / s7 - 1},
                            {0, 0, 0, 0, 0, 0, 0, 1},
                            {0, 0, s7 / s8, 0, 0, 0, 0, (s7 - 1) / s8, 1 / s8}}});
    check_matrix({m.kernel, m.left_kernel}, {{{1, 0, 0, a, 0, 0, 0, 0, b}, {1, 0, -1}}});
}

TEST_CASE("T of the generalized wall is the paper's") {
    const double a2 = 0.3;
    const double a5 = -0.6;
    const double a6 = 0.9;
    matrix t{};
    t[2] = {0, 0, a2 / 3, 0, 1 - a2 / 3, -2 * a2 / 3, -2 * a2 / 3, 2 * a2 / 3, 2 * a2 / 3};
    t[5] = {0, -a5 / 6, -a5 / 6, a5 / 6, a5 / 6, 2 * a5 / 3, 0, 1 - 2 * a5 / 3, 0};
    t[6] = {0, a6 / 6, -a6 / 6, -a6 / 6, a6 / 6, 0, 2 * a6 / 3, 0, 1 - 2 * a6 / 3};
    check_matrix(rc::expand(odd, rc::generalized_bounce_back{.a2 = a2, .a5 = a5, .a6 = a6}).matrices.T, t);
}

TEST_CASE("at first order the compatibility relation is mass less normal momentum") {
    const rc::field_derivatives c = rc::expand(odd, rc::first_order_bounce_back{}).compatibility;
    const auto first_order = [](const rc::derivatives& d) { return rc::derivatives{d.value, d.t, d.x, d.y}; };
    CHECK(distance(
              {first_order(c.Jx), first_order(c.Jy), first_order(c.rho)},
              {.Jx = {.x = 1}, .Jy = {.t = -1, .y = 1}, .rho = {.t = 1, .y = -odd.sound_speed_squared()}}) <
          1e-13);
}

/// Streams from a node behind the wall, which it fills from parabolas through the wall and the fluid.
/// That is exact to second order in any flow. The wall is taken to lie `gap` from the node.
struct extrapolating_wall {
    double gap = 0.5;

    [[nodiscard]] double incoming(const rc::link_view auto& link) const {
        const auto near = link.node();
        const auto next = link.node(link.e());
        const auto far = link.node(2 * link.e());
        const auto odd_part = [&](auto j) { return link.fluid().equilibrium(link.direction(), 0, j); };
        const double from_wall =
            (2 * odd_part(link.wall_momentum(0)) - 2 * (1 - gap * gap) * odd_part(near.j) +
             gap * (1 - gap) * odd_part(next.j)) /
            (gap * (1 + gap));
        const auto rest = [&](const auto& node) { return node.f[link.direction()] - odd_part(node.j); };
        return from_wall + 3 * rest(near) - 3 * rest(next) + rest(far);
    }
};

TEST_CASE("a wall that extrapolates parabolas has no defect in any flow") {
    draws random{7};
    for (int n = 0; n < 10; ++n) {
        const rc::wall_expansion e = rc::expand(random.fluid(), extrapolating_wall{});
        CHECK(rc::to_text(e.defect) == "jx = 0\njy = 0");
        CHECK(e.sound_order == 3);
        CHECK(e.steady_order == 3);
    }
}

TEST_CASE("the time-free form has terms in the density even for a wall without defect") {
    // The paper puts the first cell's density into the equation of the wall's momentum.
    const rc::wall_expansion e = rc::expand(odd, extrapolating_wall{});
    const double half = odd.sound_speed_squared() / 2;
    CHECK(std::abs(e.raw.jx.Jx.t) > 1);
    CHECK(distance(e.time_free,
                   {{.Jx = {.value = 1, .y = 0.5, .yy = 0.125}, .rho = {.xy = -half * e.raw.jx.Jx.t}},
                    {.Jy = {.value = 1, .y = 0.5, .yy = 0.125}, .rho = {.yy = -half * e.raw.jy.Jy.t}}}) <
          1e-12);
}

TEST_CASE("a wall in the wrong place is found where it is") {
    const rc::wall_expansion e = rc::expand(odd, extrapolating_wall{0.3});
    // J = j(0.2) = j + 0.2 j_y + 0.02 j_yy, where j is the fluid's momentum at y = 0.
    CHECK_THAT(e.steady_defect.jx.Jx.y, test::WithinAbs(-0.2, 1e-12));
    CHECK_THAT(e.steady_defect.jx.Jx.yy, test::WithinAbs(-0.02, 1e-12));
    CHECK(e.steady_order == 1);
    CHECK_THAT(e.poiseuille_offset(5), test::WithinAbs(0.2, 1e-12));
}

TEST_CASE("the steady defect is the defect in a Stokes flow") {
    rc::field_derivatives flow = rc::accordion_flow{{12, 7}, odd, 1}.derivatives_at(1.3, 0.4);
    flow.rho.xx = flow.rho.xy = flow.rho.yy = 0;  // these are of third order
    const rc::generalized_bounce_back leaning{.a2 = 0.2, .a5 = 0.7, .a6 = -0.4, .k2 = 1, .k5 = 2, .k6 = 3};
    for (const rc::wall_expansion& e : {rc::expand(odd, extrapolating_wall{0.3}), rc::expand(odd, leaning)}) {
        const rc::vec2 expected = e.defect.evaluate(flow);
        REQUIRE(std::abs(expected.x * expected.y) > 1e-6);
        CHECK_THAT(e.steady_defect.evaluate(flow).x, test::WithinAbs(expected.x, 1e-13));
        CHECK_THAT(e.steady_defect.evaluate(flow).y, test::WithinAbs(expected.y, 1e-13));
    }
}

TEST_CASE("each wall has its known orders") {
    const auto orders = [](const rc::fluid_parameters& p, const rc::generalized_bounce_back& wall) {
        const rc::wall_expansion e = rc::expand(p, wall);
        return std::pair{e.steady_order, e.sound_order};
    };
    const rc::fluid_parameters thin{.sigma4 = 1.0 / 6, .sigma7 = 1};
    CHECK(orders({}, classical) == std::pair{2, 2});
    CHECK(orders(odd, classical) == std::pair{2, 1});
    CHECK(orders({}, {}) == std::pair{3, 2});
    CHECK(orders(odd, {}) == std::pair{2, 2});
    CHECK(orders(thin, rc::third_order_wall(thin)) == std::pair{3, 1});
    CHECK(orders({}, {.data_time = 0.5}) == std::pair{3, 1});
}

TEST_CASE("the conditions for exact Poiseuille flow and for third order cancel their defects") {
    draws random{11};
    for (int n = 0; n < 50; ++n) {
        rc::fluid_parameters p = random.fluid();
        CAPTURE(n);
        REQUIRE(rc::expand(p, rc::third_order_wall(p)).steady_order == 3);
        const double a5 = rc::exact_poiseuille_a5(p);
        REQUIRE(rc::expand(p, rc::generalized_bounce_back{.a5 = a5}).poiseuille_offset(8) == 0);
        REQUIRE(rc::expand(p, rc::generalized_bounce_back{.a5 = a5 + 0.01}).steady_defect.jx.Jx.yy != 0);
        p.beta /= 2;
        p.sigma7 = -3 * (p.alpha + 4) / (8 * (p.alpha + 2 * p.beta - 4) * p.sigma4);
        REQUIRE(rc::expand(p, classical).poiseuille_offset(8) == 0);
    }
}

TEST_CASE("classical bounce back widens a channel as the two-relaxation-time theory says") {
    // The width squared is ny^2 + 16 sigma4 sigma7 / 3 - 1.
    const rc::wall_expansion e = rc::expand({.sigma4 = 1, .sigma7 = 0.75}, classical);
    CHECK_THAT(e.poiseuille_offset(6), test::WithinAbs((6 - std::sqrt(39.0)) / 2, 1e-13));
    CHECK_THAT(test::error_of([&] { return e.poiseuille_offset(0); }), mentions("ny = 0"));
}

enum class flaw { square, limiter, branch, constant, not_finite, too_far, behind, half_push, leak };

struct flawed_wall {
    static constexpr int reach = 1;
    flaw has;

    [[nodiscard]] double incoming(const rc::link_view auto& link) const {
        const double bounced = rc::classical_bounce_back{}.incoming(link);
        const double jx = link.node().j.x;
        switch (has) {
            case flaw::square:
                return bounced + 1e-3 * jx * link.node().j.y;
            case flaw::limiter:
                return std::min(bounced, 2.0);
            case flaw::branch:
                return jx > 0 ? bounced + link.node(link.e()).drho : bounced;
            case flaw::constant:
                return bounced + 1e-6;
            case flaw::not_finite:
                return bounced / jx;
            case flaw::too_far:
                return link.node({0, 2}).drho;
            case flaw::behind:
                return link.node({0, -1}).drho;
            case flaw::half_push:
                return (bounced + link.outgoing()) / 2;
            case flaw::leak:
                return bounced - 0.01 * link.node().drho;
        }
        return 0;
    }
};

TEST_CASE("a policy that cannot be analysed gets the reason") {
    const auto error = [](flaw has) {
        return test::error_of([&] { return rc::expand({}, flawed_wall{has}); });
    };
    CHECK_THAT(error(flaw::square), mentions("not linear"));
    CHECK_THAT(error(flaw::limiter), mentions("not linear"));
    CHECK_THAT(error(flaw::branch), mentions("what it reads depends on the flow"));
    CHECK_THAT(error(flaw::constant), mentions("does not return 0"));
    CHECK_THAT(error(flaw::not_finite), mentions("not finite"));
    CHECK_THAT(error(flaw::too_far), mentions("(0, 2)"));
    CHECK_THAT(error(flaw::behind), mentions("(0, -1)"));
    CHECK_THAT(error(flaw::half_push), mentions("does not impose the wall's momentum"));
    CHECK_THAT(error(flaw::leak), mentions("does not stay at rest"));

    const auto error_with = [](const rc::fluid_parameters& p, const rc::generalized_bounce_back& wall) {
        return test::error_of([&] { return rc::expand(p, wall); });
    };
    CHECK_THAT(error_with({.sigma4 = 0}, {}), mentions("sigma4 = 0"));
    CHECK_THAT(error_with({}, {.a5 = HUGE_VAL}), mentions("a5 = inf"));
    CHECK_THAT(error_with({.sigma7 = 1}, {.a2 = 3, .a5 = 3}), mentions("larger kernel"));  // D = 0
}

TEST_CASE("a series is evaluated and printed") {
    const rc::momentum_series series{.jx = {.Jx = {.value = 1, .y = 0.5}, .rho = {.xy = -17.0 / 36}},
                                     .jy = {.Jy = {.t = -3, .xx = 1.23456789e-7}}};
    const rc::field_derivatives flow{.Jx = {.value = 2, .y = 4}, .Jy = {.t = 1}, .rho = {.xy = 36}};
    CHECK(series.evaluate(flow, 0) == rc::vec2{2, 0});
    CHECK(series.evaluate(flow, 1) == rc::vec2{4, -3});
    CHECK_THAT(series.evaluate(flow).x, test::WithinAbs(-13, 1e-13));
    CHECK_THAT(test::error_of([&] { return series.evaluate(flow, 3); }), mentions("order = 3"));

    CHECK(rc::to_text(series) == "jx = Jx + 1/2 Jx_y - 17/36 rho_xy\njy = -3 Jy_t + 1.23457e-07 Jy_xx");
    CHECK(rc::to_latex(series) == R"(\begin{aligned}
j_x &= J_x + \frac{1}{2} \partial_{y} J_x - \frac{17}{36} \partial_{xy} \rho \\
j_y &= -3 \partial_{t} J_y + 1.23457 \cdot 10^{-7} \partial_{xx} J_y
\end{aligned})");
    CHECK(rc::to_json(series) == R"({"jx/Jx/": 1, "jx/Jx/y": 0.5, "jx/rho/xy": -0.4722222222222222, )"
                                 R"("jy/Jy/t": -3, "jy/Jy/xx": 1.23456789e-07})");
}

}  // namespace analysis_test::expansion
