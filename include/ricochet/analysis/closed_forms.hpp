#pragma once

// The paper's expansions with their misprints corrected (docs/misprints.md). `expand` derives the same
// numbers for any wall and does not use these.

#include <ricochet/analysis/series.hpp>
#include <ricochet/boundary/generalized_bounce_back.hpp>
#include <type_traits>

namespace ricochet {
namespace detail {

/// The parameters as the formulas use them: alpha, beta, the four sigmas, g and alpha + 4.
struct closed_form_symbols {
    double a, b, s3, s4, s7, s8, g, c;
};

constexpr closed_form_symbols symbols_of(const fluid_parameters& p) {
    if (!std::is_constant_evaluated()) {
        p.validate();
    }
    return {p.alpha, p.beta, p.sigma3, p.sigma4, p.sigma7, p.sigma8, anisotropy(p), p.alpha + 4};
}

/// a5 and a2 enter only through u and v, which are sigma7 - a (sigma7 - 1/2). n and d are N and D.
struct fitted_symbols {
    double u, v, n, d;
};

constexpr fitted_symbols symbols_of(double sigma7, double a2, double a5) {
    const double u = sigma7 - a5 * (sigma7 - 0.5);
    const double v = sigma7 - a2 * (sigma7 - 0.5);
    const double d = -4 * u - 2 * v - 3;
    if (!(d < 0 || d > 0)) {
        reject({"a2 = ", a2, " and a5 = ", a5, " give K a larger kernel at sigma7 = ", sigma7});
    }
    return {u, v, -2 * v - 1, d};
}

}  // namespace detail

namespace closed_form {

/// Classical bounce back, with time derivatives.
constexpr momentum_series proposition1(const fluid_parameters& p) {
    const auto [a, b, s3, s4, s7, s8, g, c] = detail::symbols_of(p);
    const double rho_tx = a * s3 * (3 - 2 * s7) + 5 * a + b + 22 - 4 * b * s7 * s8 -
                          6 * s7 * s7 * (a + 2 * b - 4) + s7 * (3 * a - 6 * b + 40);
    const double rho_xy =
        g * s3 * s7 * (2 * s7 - 3) - 3 * s4 * (2 * s7 + 1) * (s7 * (a + 2 * b - 4) + 2 * c) +
        2 * s7 * s8 * (4 * s7 * (a + b) - c) - s7 * (29 * a + 6 * b + 92) - c * (4 * s7 * s7 + 9);
    const double rho_yy = 2 * s4 * (s7 * (a + 2 * b - 4) - c) - 2 * g * s3 * s7 - 5 * c * (2 * s7 + 1);
    return {.jx = {.Jx = {.value = 1,
                          .t = -(4 * s7 + 3) / 2,
                          .y = 0.5,
                          .tt = 6 * s7 * (s7 + 1) + 13.0 / 8,
                          .ty = -(3 * s4 + 2 * s7 + 3) / 2,
                          .xx = (12 * s4 * (2 * s7 + 1) + 8 * s7 * (s8 + 1) + 15) / 24,
                          .yy = (2 * s4 + 1) / 4},
                   .Jy = {.tx = (6 * s4 * (2 * s7 + 1) - 4 * s7 * (s8 + 1) - 9) / 12,
                          .xy = (4 * s7 * (s8 + 1 - 3 * s4) + 9) / 12},
                   .rho = {.x = (g * s7 - c * (2 * s7 + 1.5)) / 6,
                           .tx = rho_tx / 12,
                           .xy = rho_xy / (36 * (2 * s7 + 1))}},
            .jy = {.Jx = {.tx = -(2 * s4 + 1) / 4, .xy = 0.25},
                   .Jy = {.value = 1,
                          .t = -0.5,
                          .y = 0.5,
                          .tt = 0.125,
                          .ty = -(s4 + 4) / 6,
                          .xx = (4 * s4 + 1) / 24,
                          .yy = (2 * s4 + 5) / 12},
                   .rho = {.y = -c / 12,
                           .ty = (2 * a * s3 + a + 8) / 24,
                           .xx = -c * (2 * s4 + 1) / 24,
                           .yy = rho_yy / (72 * (2 * s7 + 1))}}};
}

/// Classical bounce back, without time derivatives.
constexpr momentum_series proposition2(const fluid_parameters& p) {
    const auto [a, b, s3, s4, s7, s8, g, c] = detail::symbols_of(p);
    const double shared = s7 * (24 * a * s3 + 12 * g * (2 * s7 + 1) + 16 * s8 * (b + 1)) - 7 * a - 4 * b;
    const double rho_xy = 2 * g * s7 * (s3 * (2 * s7 - 3) - 3 * s4 * (2 * s7 + 1) + 4 * s7 * s8) +
                          12 * s7 * (a - b + 8) + c * (24 * s7 * s7 + 9);
    return {.jx = {.Jx = {.value = 1,
                          .y = 0.5,
                          .xx = (shared + 16 * s4 * s7 - 6) / 48,
                          .yy = (3 - 8 * s4 * s7) / 12},
                   .Jy = {.xy = shared / 48 - s4 * s7},
                   .rho = {.x = g * s7 / 6, .xy = rho_xy / (72 * (2 * s7 + 1))}},
            .jy = {.Jx = {.xy = -a / 48},
                   .Jy = {.value = 1, .y = 0.5, .xx = 1.0 / 24, .yy = (8 - a) / 48},
                   .rho = {.yy = c / 24 + g * s7 * (s4 - s3) / (36 * (2 * s7 + 1))}}};
}

/// First-order bounce back, with time derivatives.
constexpr momentum_series proposition4(const fluid_parameters& p) {
    const auto [a, b, s3, s4, s7, s8, g, c] = detail::symbols_of(p);
    return {.jx = {.Jx = {.value = 1,
                          .t = -3,
                          .y = 0.5,
                          .tt = 7.5,
                          .ty = (4 * s7 - 6 * s4 - 11) / 4,
                          .xx = (24 * s4 + 4 * s8 + 19) / 24,
                          .yy = (2 * s4 + 1) / 4},
                   .Jy = {.tx = (12 * s4 - 2 * s8 - 11) / 12, .xy = (2 * s8 - 6 * s4 + 11) / 12},
                   .rho = {.x = -c / 2,
                           .tx = (2 * a * s3 - 2 * b * s8 + 17 * a + b + 72) / 12,
                           .xy = -(c * (3 * s4 + s8) + 12 * s7 * (a + b) + 28 * a + 6 * b + 88) / 36}},
            .jy = {.Jx = {.tx = (4 * s7 - 6 * s4 - 5) / 12, .xy = 0.25},
                   .Jy = {.value = 1,
                          .t = -1,
                          .y = 0.5,
                          .tt = 0.5,
                          .ty = -(2 * s4 + 11) / 12,
                          .xx = (4 * s4 + 1) / 24,
                          .yy = (2 * s4 + 5) / 12},
                   .rho = {.y = -c / 6,
                           .ty = (2 * a * s3 + 3 * a + 16) / 24,
                           .xx = -(3 * c * s4 + s7 * (a + 2 * b - 4) + 5 * a + b + 16) / 36,
                           .yy = -c * (2 * s4 + 11) / 72}}};
}

/// First-order bounce back, without time derivatives.
constexpr momentum_series proposition5(const fluid_parameters& p) {
    const auto [a, b, s3, s4, s7, s8, g, c] = detail::symbols_of(p);
    const double along = 4 * a * s3 + 2 * s8 * (b + 1) - 2 * a - b;
    const double across = a * (2 * s3 - 1);
    return {.jx = {.Jx = {.value = 1, .y = 0.5, .xx = (2 * along - 5) / 24, .yy = (1 - 2 * s4) / 4},
                   .Jy = {.xy = (along - 6 * s4 - 1) / 12},
                   .rho = {.xy = -(g * s7 + a + b) / 6}},
            .jy = {.Jx = {.xy = (across - 2) / 24},
                   .Jy = {.value = 1, .y = 0.5, .xx = (1 - 4 * s4) / 24, .yy = (across - 4 * s4 + 2) / 24},
                   .rho = {.xx = -(2 * g * s7 + g + 2 * c) / 72}}};
}

/// Generalized bounce back with a6 = a5 and the fitted k, with time derivatives.
constexpr momentum_series proposition6(const fluid_parameters& p, double a2, double a5) {
    const auto [a, b, s3, s4, s7, s8, g, c] = detail::symbols_of(p);
    const auto [u, v, n, d] = detail::symbols_of(s7, a2, a5);
    const double mixed = 4 * u * (3 * s4 - s8 - 1);
    const double flux = s7 * (a + 2 * b - 4);
    const double rho_tx = 3 * a * s3 + 7 * a + b + 30 + flux + 8 * c * u * u -
                          2 * u * (a * s3 + flux + 2 * b * s8 - 8 * a - 34);
    const double rho_xy =
        2 * u * (c * (3 * s4 - s8) - 13 * a - 6 * b - 28) - c * (6 * s4 + 15) - 12 * s7 * (a + b);
    const double rho_ty = 2 * u * (2 * a * s3 + 4 * g * s7 + 4 * b * s8 - 3 * a + 2 * b - 24) -
                          4 * v * (4 * a * s3 + 2 * g * s7 + 2 * b * s8 + 3 * c + b) - 6 * a * s3 - 9 * a -
                          48;
    const double rho_yy = 2 * u * (c * (6 * s4 + 2 * s8) - 6 * g * s7 + 29 * a + 6 * b + 92) +
                          4 * v * (3 * g * s7 - c * s8 + 2 * a - 3 * b + 20) + c * (6 * s4 + 33);
    return {.jx = {.Jx = {.value = 1,
                          .t = -2 * (u + 1),
                          .y = 0.5,
                          .tt = 4 * u * u + 2 * u * (s7 + 4) - s7 + 2.5,
                          .ty = (4 * s7 - 6 * s4 - 8 * u - 7) / 4,
                          .xx = (12 * s4 + 8 * u * (3 * s4 + s8 + 1) + 15) / 24,
                          .yy = (2 * s4 + 1) / 4},
                   .Jy = {.tx = (6 * s4 + mixed - 9) / 12, .xy = (9 - mixed) / 12},
                   .rho = {.x = -c * (u + 1) / 3, .tx = rho_tx / 12, .xy = rho_xy / 36}},
            .jy = {.Jx = {.tx = (4 * s7 - 4 * u - 6 * s4 - 3) * n / (4 * d),
                          .xy = (mixed - 2 * v * (6 * s4 - 2 * s8 + 7) - 9) / (12 * d)},
                   .Jy = {.value = 1,
                          .t = -1,
                          .y = 0.5,
                          .tt = 0.5,
                          .ty = (6 * s4 + 4 * u * (3 * s4 + s8 + 10) - 2 * v * (2 * s8 - 13) + 33) / (12 * d),
                          .xx = (4 * s4 + 1) * n / (8 * d),
                          .yy = (2 * v * (2 * s8 - 7) - 6 * s4 - 4 * u * (3 * s4 + s8 + 4) - 15) / (12 * d)},
                   .rho = {.y = -c / 6,
                           .ty = rho_ty / (24 * d),
                           .xx = -(c * (6 * s4 + 5) + 2 * flux + 2 * u * (g + 2 * c)) * n / (24 * d),
                           .yy = rho_yy / (72 * d)}}};
}

/// Generalized bounce back with a6 = a5 and the fitted k, without time derivatives.
constexpr momentum_series proposition7(const fluid_parameters& p, double a2, double a5) {
    const auto [a, b, s3, s4, s7, s8, g, c] = detail::symbols_of(p);
    const auto [u, v, n, d] = detail::symbols_of(s7, a2, a5);
    const double along = a * s3 - 2 * a - b - g * s7 + 2 * u * (3 * a * s3 + g * s7 + 2 * s8 * (b + 1));
    const double higher = 2 * g * s7 + 2 * s8 * (b + 1) + b;
    const double across = 4 * v * (2 * a * (s3 + 1) + higher + 1) - 2 * u * (a * (10 * s3 + 1) + 2 * higher) +
                          3 * a * (1 - 2 * s3);
    return {.jx = {.Jx = {.value = 1,
                          .y = 0.5,
                          .xx = (2 * along + 4 * s4 * (2 * u - 1) - 5) / 24,
                          .yy = (3 - 2 * s4 * (4 * u + 1)) / 12},
                   .Jy = {.xy = (along - 12 * s4 * u - 1) / 12},
                   .rho = {.xy = -(g * s7 + 2 * u * (a + b)) / 6}},
            .jy = {.Jx = {.xy = (across + 24 * s4 * (u - v) + 8 * u + 6) / (24 * d)},
                   .Jy = {.value = 1,
                          .y = 0.5,
                          .xx = (4 * s4 * (8 * u - 2 * v + 3) + 3 * n) / (24 * d),
                          .yy = (across + 4 * s4 * (2 * u + 4 * v + 3) - 16 * u - 6) / (24 * d)},
                   .rho = {.xx = -(c + g * (s7 + u)) * n / (12 * d),
                           .yy = g * (2 * s7 - 1) * (v - u) / (12 * d)}}};
}

}  // namespace closed_form
}  // namespace ricochet
