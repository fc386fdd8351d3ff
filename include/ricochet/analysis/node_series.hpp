#pragma once

// The moments of one node as series in the derivatives of the flow, next to a bottom wall or in the bulk.

#include <array>
#include <ricochet/analysis/operators.hpp>
#include <ricochet/analysis/wall_matrices.hpp>
#include <span>
#include <vector>

namespace ricochet::detail {

/// Nine moments or populations, each as an operator on one field.
using operator_vector = std::array<differential, d2q9::size>;

inline operator_vector applied(const d2q9::matrix& a, const operator_vector& v) {
    operator_vector av{};
    for (int i = 0; i < d2q9::size; ++i) {
        for (int j = 0; j < d2q9::size; ++j) {
            av[i] += a[i][j] * v[j];
        }
    }
    return av;
}

/// smooth = kept smooth(t - 1) + taken (value + value(t - 1)), solved for smooth. Each round gains one order.
inline differential smoothing_series() {
    const differential back = shift(-1, 0, 0) + -1.0;
    differential smooth = 1;
    for (int order = 0; order < highest_degree; ++order) {
        smooth = 1 + 0.5 * back + smoothing::kept / (1 - smoothing::kept) * (back * smooth);
    }
    return smooth;
}

struct node_step {
    d2q9::matrix collision;
    std::span<const link_stencil> wall{};  ///< empty in the bulk
    double fraction = 0.5;

    /// m(t + 1) less what one step makes of m(t), when the wall's momentum is `data` times the field.
    [[nodiscard]] operator_vector residual(const operator_vector& moments, vec2 data) const {
        const operator_vector f = applied(d2q9::inverse_moment_matrix(), moments);
        const operator_vector relaxed = applied(collision, f);
        operator_vector arriving{};
        for (int i = 0; i < d2q9::size; ++i) {
            arriving[i] = shift(0, -d2q9::velocities[i].x, -d2q9::velocities[i].y) * relaxed[i];
        }
        for (const link_stencil& rule : wall) {
            arriving[rule.direction] = from_wall(rule, relaxed, data);
        }
        return applied(d2q9::moment_matrix(),
                       for_directions([&](int i) { return shift(1, 0, 0) * f[i] + -1.0 * arriving[i]; }));
    }

    /// The moments that leave no residual in the rows that `inverse` inverts; the others keep their values.
    /// The residual is a matrix times m plus derivatives of m, so each correction gains one order.
    [[nodiscard]] operator_vector solved(operator_vector moments, const d2q9::matrix& inverse,
                                         vec2 data) const {
        for (int order = 0; order <= highest_degree; ++order) {
            const operator_vector excess = applied(inverse, residual(moments, data));
            for (int k = 0; k < d2q9::size; ++k) {
                moments[k] += -1.0 * excess[k];
            }
        }
        return moments;
    }

private:
    [[nodiscard]] differential from_wall(const link_stencil& rule, const operator_vector& relaxed,
                                         vec2 data) const {
        const auto of_nodes = [&](const std::vector<link_stencil::node_term>& nodes) {
            differential all;
            for (const auto& node : nodes) {
                differential read;
                for (int i = 0; i < d2q9::size; ++i) {
                    read += node.weights[i] * relaxed[i];
                }
                all += shift(0, node.from_node.x, node.from_node.y) * read;
            }
            return all;
        };
        differential sum = of_nodes(rule.nodes) + smoothing_series() * of_nodes(rule.smoothed);
        for (const auto& given : rule.data) {
            sum += dot(given.weights, data) *
                   shift(given.tau, given.along - fraction * d2q9::velocities[given.direction].x, 0);
        }
        return sum;
    }
};

/// The first cell's momentum, and what its mass row requires to vanish, from the wall's J and the cell's
/// density.
struct first_cell {
    std::array<field_sum, 2> momentum{};
    field_sum compatibility{};
};

inline first_cell first_cell_of(const node_step& step, const wall_matrices& matrices) {
    first_cell cell;
    for (std::size_t field = 0; field < all_fields.size(); ++field) {
        const vec2 data{field == 0 ? 1.0 : 0, field == 1 ? 1.0 : 0};
        const operator_vector moments = step.solved({field == 2 ? 1.0 : 0}, matrices.Sigma, data);
        cell.momentum[0][field] = moments[d2q9::jx];
        cell.momentum[1][field] = moments[d2q9::jy];
        cell.compatibility[field] = step.residual(moments, data)[d2q9::rho];
    }
    return cell;
}

/// What the bulk's mass row requires to vanish: rho_t + div j, and the scheme's errors.
inline field_sum mass_balance_of(const d2q9::matrix& collision) {
    const node_step step{collision};
    const d2q9::matrix inverse = reduced_inverse(identity_less(on_moments(collision)), d2q9::e);
    constexpr std::array conserved{d2q9::jx, d2q9::jy, d2q9::rho};
    field_sum balance{};
    for (std::size_t field = 0; field < conserved.size(); ++field) {
        operator_vector moments{};
        moments[conserved[field]] = 1;
        balance[field] = step.residual(step.solved(moments, inverse, {}), {})[d2q9::rho];
    }
    return balance;
}

}  // namespace ricochet::detail
