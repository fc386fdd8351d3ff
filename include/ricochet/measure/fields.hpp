#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <ricochet/measure/vorticity.hpp>
#include <ricochet/stepper/stepper.hpp>
#include <span>

namespace ricochet {

/// The flow in arrays of nx by ny, indexed (i, j). On several ranks they have this rank's rows, and
/// the index is (i, j - first_row()).
struct flow_fields {
    Eigen::ArrayXXd density, pressure;
    Eigen::ArrayXXd jx, jy;
    Eigen::ArrayXXd ux, uy;
    Eigen::ArrayXXd vorticity;

    /// jx = d/dy and jy = -d/dx of it, by the trapezoidal rule, from 0 at the bottom left corner.
    Eigen::ArrayXXd stream_function;

    Eigen::Array<bool, Eigen::Dynamic, Eigen::Dynamic> solid;
};

namespace detail {

/// Integrates along the bottom row and then up each column, through the ranks below this one.
template <collision_policy Fluid>
Eigen::ArrayXXd stream_function_of(const stepper<Fluid>& flow, const flow_fields& fields) {
    partition& ranks = engine_of(flow).ranks();
    const Eigen::Index nx = fields.jx.rows();
    Eigen::ArrayXXd steps = Eigen::ArrayXXd::Zero(nx, ranks.size() + 1);
    // Eigen's own sums would make g++ 12 warn of its intrinsics for AVX-512.
    for (Eigen::Index j = 0; j < fields.jx.cols(); ++j) {
        steps.col(ranks.rank() + 1) += fields.jx.col(j);
    }
    double passed = 0;
    for (Eigen::Index i = 0; i < nx && ranks.rank() == 0; ++i) {
        // From the first row, where the integral of jy is taken, down to the side.
        steps(i, 0) = (fields.jx(0, 0) - fields.jx(i, 0) - fields.jy(i, 0)) / 2 - passed;
        passed += fields.jy(i, 0);
    }
    ranks.sum({steps.data(), static_cast<std::size_t>(steps.size())});
    Eigen::ArrayXd below = steps.col(0);
    for (int rank = 0; rank < ranks.rank(); ++rank) {
        below += steps.col(rank + 1);
    }
    Eigen::ArrayXXd psi(nx, fields.jx.cols());
    for (Eigen::Index j = 0; j < psi.cols(); ++j) {
        psi.col(j) = below + fields.jx.col(j) / 2;
        below += fields.jx.col(j);
    }
    return psi;
}

}  // namespace detail

/// On several ranks, all of them make the call.
template <collision_policy Fluid>
flow_fields fields_of(const stepper<Fluid>& flow) {
    const int nx = flow.size().nx;
    const int rows = flow.end_row() - flow.first_row();
    flow_fields all;
    detail::engine_of(flow).ranks().together([&] {
        for (Eigen::ArrayXXd* each :
             {&all.density, &all.pressure, &all.jx, &all.jy, &all.ux, &all.uy, &all.vorticity}) {
            each->resize(nx, rows);
        }
        all.solid.resize(nx, rows);
        for (int n = 0; n < rows; ++n) {
            for (int i = 0, j = flow.first_row() + n; i < nx; ++i) {
                const node_state node = flow.at(i, j);
                all.density(i, n) = node.density;
                all.pressure(i, n) = node.pressure;
                all.jx(i, n) = node.momentum.x;
                all.jy(i, n) = node.momentum.y;
                all.ux(i, n) = node.velocity.x;
                all.uy(i, n) = node.velocity.y;
                all.vorticity(i, n) = vorticity(flow, i, j);
                all.solid(i, n) = flow.is_solid(i, j);
            }
        }
    });
    all.stream_function = detail::stream_function_of(flow, all);
    return all;
}

}  // namespace ricochet
