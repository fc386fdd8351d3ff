#pragma once

// The paper's Taylor expansion of one step at the node next to a bottom wall, for any linear policy.

#include <algorithm>
#include <cmath>
#include <ricochet/analysis/series.hpp>
#include <ricochet/analysis/stencil.hpp>
#include <utility>

namespace ricochet {

/// The paper's matrices. T and U act on populations, the rest on moments.
struct wall_matrices {
    d2q9::matrix J0{};                  ///< relaxation: m* = J0 m
    d2q9::matrix T{};                   ///< the wall's rule in a uniform flow
    d2q9::matrix U{};                   ///< picks the populations that stream as in the bulk
    d2q9::matrix K{};                   ///< I - M (T + U) M^-1 J0
    d2q9::matrix Sigma{};               ///< the inverse of K without its mass row and density column
    populations<double> kernel{};       ///< K kernel = 0, with density 1
    populations<double> left_kernel{};  ///< K m = g can be solved if left_kernel . g = 0
};

/// What a wall imposes. x runs along the wall and y into the fluid.
struct wall_expansion {
    /// The momentum of the first cell, from the wall's J and the cell's density (Propositions 1, 4, 6).
    momentum_series raw{};
    /// The same with the flow's equations in place of time derivatives (Propositions 2, 5, 7).
    momentum_series time_free{};
    /// The fluid's momentum at the wall less the wall's, from the flow's derivatives at the wall.
    /// It is zero when the first cell holds the true Taylor series, J + J_y / 2 + J_yy / 8.
    momentum_series defect{};
    /// What is left of `defect` in steady Stokes flow, which is free of the density and of Jy_y.
    momentum_series steady_defect{};
    /// The order of the first term of `defect`, and of `steady_defect`. 3 means 3 or more.
    int sound_order = 0;
    int steady_order = 0;
    /// The sum that the mass row requires to vanish.
    field_derivatives compatibility{};
    wall_matrices matrices{};

    /// Where Poiseuille flow across `ny` cells comes to rest, in cells from the wall into the fluid.
    [[nodiscard]] double poiseuille_offset(int ny) const {
        // The parabola (y - d)(h - d - y) has the value -d (h - d), the slope h and the curvature -2.
        const auto h = static_cast<double>(detail::require_count("ny", ny, 1));
        const double at_wall = steady_defect.jx.Jx.y * h - 2 * steady_defect.jx.Jx.yy;
        if (h * h + 4 * at_wall < 0) {
            detail::reject({"with this wall, Poiseuille flow across ny = ", ny, " cells is nowhere at rest"});
        }
        return -2 * at_wall / (h + std::sqrt(h * h + 4 * at_wall));
    }
};

namespace detail {

/// Below this, relative to the largest coefficient, a coefficient is rounding error.
inline constexpr double expansion_noise = 1e-11;

inline d2q9::matrix matrix_product(const d2q9::matrix& a, const d2q9::matrix& b) {
    d2q9::matrix ab{};
    for (int i = 0; i < d2q9::size; ++i) {
        for (int k = 0; k < d2q9::size; ++k) {
            for (int j = 0; j < d2q9::size; ++j) {
                ab[i][j] += a[i][k] * b[k][j];
            }
        }
    }
    return ab;
}

/// Sigma, by Gauss-Jordan elimination on the rows and columns 1 to 8 of K.
inline d2q9::matrix reduced_inverse(d2q9::matrix k) {
    d2q9::matrix inverse{};
    for (int i = 1; i < d2q9::size; ++i) {
        inverse[i][i] = 1;
    }
    for (int column = 1; column < d2q9::size; ++column) {
        int pivot = column;
        for (int row = column; row < d2q9::size; ++row) {
            pivot = std::abs(k[row][column]) > std::abs(k[pivot][column]) ? row : pivot;
        }
        if (std::abs(k[pivot][column]) < expansion_noise) {
            reject(
                {"the policy cannot be analysed: without its mass row, K has a larger kernel than the "
                 "density alone, so the wall leaves some other moment free"});
        }
        std::swap(k[column], k[pivot]);
        std::swap(inverse[column], inverse[pivot]);
        const populations<double> k_row = k[column];
        const populations<double> inverse_row = inverse[column];
        for (int row = 1; row < d2q9::size; ++row) {
            const double keep = row == column ? 0 : 1;
            const double factor = (row == column ? -1 : k[row][column]) / k_row[column];
            for (int j = 1; j < d2q9::size; ++j) {
                k[row][j] = keep * k[row][j] - factor * k_row[j];
                inverse[row][j] = keep * inverse[row][j] - factor * inverse_row[j];
            }
        }
    }
    return inverse;
}

inline wall_matrices matrices_of(const wall_stencil& wall, const d2q9::matrix& collision) {
    const auto on_moments = [](const d2q9::matrix& a) {
        return matrix_product(d2q9::moment_matrix(), matrix_product(a, d2q9::inverse_moment_matrix()));
    };
    wall_matrices m{.J0 = on_moments(collision)};
    for (int i = 0; i < d2q9::size; ++i) {
        m.U[i][i] = d2q9::velocities[i].y > 0 ? 0 : 1;
    }
    d2q9::matrix both = m.U;
    for (const link_stencil& rule : wall) {
        for (const auto& node : rule.nodes) {
            for (int i = 0; i < d2q9::size; ++i) {
                m.T[rule.direction][i] += node.weights[i];
            }
        }
        both[rule.direction] = m.T[rule.direction];
    }
    const d2q9::matrix step = matrix_product(on_moments(both), m.J0);
    for (int i = 0; i < d2q9::size; ++i) {
        for (int j = 0; j < d2q9::size; ++j) {
            m.K[i][j] = (i == j ? 1 : 0) - step[i][j];
        }
    }
    m.Sigma = reduced_inverse(m.K);
    const d2q9::matrix right = matrix_product(m.Sigma, m.K);
    const d2q9::matrix left = matrix_product(m.K, m.Sigma);
    m.kernel[0] = m.left_kernel[0] = 1;
    for (int i = 1; i < d2q9::size; ++i) {
        m.kernel[i] = -right[i][0];
        m.left_kernel[i] = -left[0][i];
    }
    return m;
}

/// Nine moments or populations, each as an operator on one field.
using operator_vector = std::array<derivatives, d2q9::size>;

inline operator_vector applied(const d2q9::matrix& a, const operator_vector& v) {
    operator_vector av{};
    for (int i = 0; i < d2q9::size; ++i) {
        for (int j = 0; j < d2q9::size; ++j) {
            add(av[i], a[i][j], v[j]);
        }
    }
    return av;
}

/// m(t + 1) less what one step at the wall node makes of m(t), when the wall's momentum is `data`
/// times the field.
inline operator_vector step_residual(const wall_stencil& wall, const d2q9::matrix& collision,
                                     const operator_vector& moments, vec2 data) {
    static constexpr d2q9::matrix to_moments = d2q9::moment_matrix();
    static constexpr d2q9::matrix to_populations = d2q9::inverse_moment_matrix();
    const operator_vector f = applied(to_populations, moments);
    const operator_vector relaxed = applied(collision, f);
    operator_vector residual{};
    for (int i = 0; i < d2q9::size; ++i) {
        residual[i] = product(shift(1, 0, 0), f[i]);
        if (const offset e = d2q9::velocities[i]; e.y <= 0) {
            add(residual[i], -1, product(shift(0, -e.x, -e.y), relaxed[i]));
        }
    }
    for (const link_stencil& rule : wall) {
        for (const auto& node : rule.nodes) {
            derivatives read{};
            for (int i = 0; i < d2q9::size; ++i) {
                add(read, node.weights[i], relaxed[i]);
            }
            add(residual[rule.direction], -1, product(shift(0, node.from_node.x, node.from_node.y), read));
        }
        for (const auto& given : rule.data) {
            const double crossing = -0.5 * d2q9::velocities[rule.direction].x;
            add(residual[rule.direction], -dot(given.weights, data), shift(given.tau, crossing, 0));
        }
    }
    return applied(to_moments, residual);
}

/// Replaces time derivatives by the equivalent equations: rho_t = -div J and
/// J_t = -c0^2 grad rho + nu laplace J + zeta grad div J.
inline field_derivatives without_time(const field_derivatives& sum, const fluid_parameters& p) {
    const double c2 = p.sound_speed_squared();
    const double nu = p.viscosity();
    const double zeta = p.bulk_viscosity();
    const std::array<field_derivatives, 3> rates{
        {{.Jx = {.xx = nu + zeta, .yy = nu}, .Jy = {.xy = zeta}, .rho = {.x = -c2}},
         {.Jx = {.xy = zeta}, .Jy = {.xx = nu, .yy = nu + zeta}, .rho = {.y = -c2}},
         {.Jx = {.x = -1}, .Jy = {.y = -1}}}};
    field_derivatives result{};
    for (std::size_t n = 0; n < rates.size(); ++n) {
        const derivatives& d = sum.*all_fields[n].member;
        add(result.*all_fields[n].member, 1,
            {.value = d.value, .x = d.x, .y = d.y, .xx = d.xx, .xy = d.xy, .yy = d.yy});
        add(result, {.value = d.t, .x = d.tx, .y = d.ty}, rates[n]);
        add(result, {.value = d.tt}, substitute(rates[n], rates));
    }
    return result;
}

/// Uses div J = 0 and c0^2 grad rho = nu laplace J, by which second derivatives of rho are third order.
inline field_derivatives in_steady_flow(const field_derivatives& d, const fluid_parameters& p) {
    const double along_x = d.rho.x * p.viscosity() / p.sound_speed_squared();
    const double along_y = d.rho.y * p.viscosity() / p.sound_speed_squared();
    return {.Jx = {.x = d.Jx.x - d.Jy.y,
                   .y = d.Jx.y,
                   .xx = d.Jx.xx - d.Jy.xy + along_x,
                   .xy = d.Jx.xy - d.Jy.yy - along_y,
                   .yy = d.Jx.yy + along_x},
            .Jy = {.x = d.Jy.x, .xx = d.Jy.xx + along_y}};
}

/// The fluid's momentum at the wall less the wall's J, with time derivatives.
inline momentum_series defect_of(const momentum_series& raw) {
    // Move the cell's momentum and density down to the wall. That gives the defect in terms of J.
    const auto lowered = [](const field_derivatives& sum) {
        field_derivatives at_wall{};
        add(at_wall, shift(0, 0, -0.5), sum);
        at_wall.rho = sum.rho;
        at_wall.Jx.value = at_wall.Jy.value = 0;
        return at_wall;
    };
    const momentum_series from_data{lowered(raw.jx), lowered(raw.jy)};
    // J is the fluid's momentum less that defect, and only the fluid's obeys the flow's equations.
    std::array<field_derivatives, 3> data{{{.Jx = {1}}, {.Jy = {1}}, {.rho = {1}}}};
    add(data[0], {-1}, from_data.jx);
    add(data[1], {-1}, from_data.jy);
    return {substitute(from_data.jx, data), substitute(from_data.jy, data)};
}

inline void drop_noise(field_derivatives& sum, double noise) {
    for (const auto& field : all_fields) {
        for (const auto& derivative : all_derivatives) {
            double& coefficient = sum.*field.member.*derivative.member;
            coefficient = std::abs(coefficient) < noise ? 0 : coefficient;
        }
    }
}

inline int leading_order(const momentum_series& defect) {
    std::size_t order = 3;
    for (const series_term& term : defect.terms()) {
        order = std::min(order, term.derivative.size());
    }
    return static_cast<int>(order);
}

/// Throws unless a uniform flow with the wall's momentum, and any density, is steady.
inline void require_consistent(const wall_expansion& e, double noise) {
    const auto differs = [&](double a, double b) { return std::abs(a - b) > noise; };
    if (differs(e.compatibility.rho.value, 0) || differs(e.raw.jx.rho.value, 0) ||
        differs(e.raw.jy.rho.value, 0)) {
        reject(
            {"the policy cannot be analysed: a fluid at rest with a uniform density is not in the "
             "kernel of K, so it does not stay at rest"});
    }
    if (differs(e.raw.jx.Jx.value, 1) || differs(e.raw.jx.Jy.value, 0) || differs(e.raw.jy.Jx.value, 0) ||
        differs(e.raw.jy.Jy.value, 1) || differs(e.compatibility.Jx.value, 0) ||
        differs(e.compatibility.Jy.value, 0)) {
        reject(
            {"the policy cannot be analysed: it does not impose the wall's momentum on a uniform flow, "
             "but jx = ",
             e.raw.jx.Jx.value, " Jx + ", e.raw.jx.Jy.value, " Jy and jy = ", e.raw.jy.Jx.value, " Jx + ",
             e.raw.jy.Jy.value, " Jy, with the mass defect ", e.compatibility.Jx.value, " Jx + ",
             e.compatibility.Jy.value, " Jy"});
    }
}

inline wall_expansion expand_stencil(const wall_stencil& wall, const linearised_fluid& fluid) {
    const fluid_parameters& p = fluid.parameters;
    const d2q9::matrix& collision = fluid.collision;
    wall_expansion e{.matrices = matrices_of(wall, collision)};

    // The residual is K m plus derivatives of m, so each correction by Sigma gains one order.
    const auto solve_for = [&](derivatives field_derivatives::*field, vec2 data, double density) {
        operator_vector m{};
        m[d2q9::rho].value = density;
        for (int order = 0; order <= 2; ++order) {
            const operator_vector excess = applied(e.matrices.Sigma, step_residual(wall, collision, m, data));
            for (int k = 0; k < d2q9::size; ++k) {
                add(m[k], -1, excess[k]);
            }
        }
        e.raw.jx.*field = m[d2q9::jx];
        e.raw.jy.*field = m[d2q9::jy];
        e.compatibility.*field = step_residual(wall, collision, m, data)[d2q9::rho];
    };
    solve_for(&field_derivatives::Jx, {1, 0}, 0);
    solve_for(&field_derivatives::Jy, {0, 1}, 0);
    solve_for(&field_derivatives::rho, {0, 0}, 1);

    double noise = 0;
    for (const series_term& term : e.raw.terms()) {
        noise = std::max(noise, expansion_noise * std::abs(term.coefficient));
    }
    require_consistent(e, std::max(noise, expansion_noise));

    const momentum_series defect = defect_of(e.raw);
    e.time_free = {without_time(e.raw.jx, p), without_time(e.raw.jy, p)};
    e.defect = {without_time(defect.jx, p), without_time(defect.jy, p)};
    e.steady_defect = {in_steady_flow(e.defect.jx, p), in_steady_flow(e.defect.jy, p)};
    for (momentum_series* series : {&e.raw, &e.time_free, &e.defect, &e.steady_defect}) {
        drop_noise(series->jx, noise);
        drop_noise(series->jy, noise);
    }
    drop_noise(e.compatibility, noise);
    e.sound_order = leading_order(e.defect);
    e.steady_order = leading_order(e.steady_defect);
    return e;
}

}  // namespace detail

/// Expands the momentum next to a flat wall that lies half a cell from the nodes. Throws
/// std::invalid_argument if the policy is not linear or does not determine that momentum.
template <collision_policy Fluid, wall_policy Wall>
[[nodiscard]] wall_expansion expand(const Fluid& fluid, const Wall& wall) {
    const detail::wall_stencil stencil = detail::stencil_of(wall, fluid.parameters());
    return detail::expand_stencil(stencil, detail::linearise(fluid));
}

/// The same for `mrt`.
template <wall_policy Wall>
[[nodiscard]] wall_expansion expand(const fluid_parameters& fluid, const Wall& wall) {
    return expand(detail::linear_fluid{fluid}, wall);
}

}  // namespace ricochet
