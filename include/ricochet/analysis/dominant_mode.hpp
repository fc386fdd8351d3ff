#pragma once

// The eigenvalue of largest modulus of a complex matrix. Eigen's QR iteration does the work. The steps
// before and after it are written out, because ComplexEigenSolver takes four times as long to compile.
// These are templates so that they are compiled where they are used, not wherever they are included.

#include <ricochet/analysis/needs_eigen.hpp>
#include <ricochet/core/compiler.hpp>

// With AVX-512, g++ 12 takes its own intrinsics inside Eigen for uninitialized values.
RICOCHET_WARNINGS(push)
#ifndef __clang__
RICOCHET_WARNINGS(ignored "-Wmaybe-uninitialized")
#endif
#include <Eigen/Eigenvalues>
RICOCHET_WARNINGS(pop)

#include <complex>
#include <concepts>
#include <limits>
#include <ricochet/core/errors.hpp>
#include <vector>

namespace ricochet::detail {

struct eigenpair {
    std::complex<double> value{};
    std::vector<std::complex<double>> vector{};  ///< of any length; empty unless asked for
};

/// The eigenvector of U T U* for the n-th diagonal entry of T, by back substitution.
template <std::same_as<Eigen::MatrixXcd> Matrix>
std::vector<std::complex<double>> eigenvector_of(const Matrix& t, const Matrix& u, Eigen::Index n) {
    std::vector<std::complex<double>> of_t(n + 1);
    std::vector<std::complex<double>> vector(u.rows());
    of_t[n] = 1;
    for (Eigen::Index i = n; i >= 0; --i) {
        const std::complex<double> gap = t(n, n) - t(i, i);
        for (Eigen::Index j = i + 1; j <= n; ++j) {
            of_t[i] += t(i, j) * of_t[j] / (gap == 0.0 ? std::numeric_limits<double>::epsilon() : gap);
        }
        for (Eigen::Index row = 0; row < u.rows(); ++row) {
            vector[row] += u(row, i) * of_t[i];
        }
    }
    return vector;
}

template <std::same_as<Eigen::MatrixXcd> Matrix>
eigenpair dominant_mode(Matrix a, bool with_vector) {
    const Eigen::Index size = a.rows();
    Matrix basis = Matrix::Identity(size, size);
    // Rotate to Hessenberg form.
    for (Eigen::Index column = 0; column + 2 < size; ++column) {
        for (Eigen::Index row = size - 1; row > column + 1; --row) {
            if (a(row, column) == 0.0) {
                continue;
            }
            Eigen::JacobiRotation<typename Matrix::Scalar> rotation;
            rotation.makeGivens(a(row - 1, column), a(row, column));
            a.rightCols(size - column).applyOnTheLeft(row - 1, row, rotation.adjoint());
            a.applyOnTheRight(row - 1, row, rotation);
            a(row, column) = 0;
            if (with_vector) {
                basis.applyOnTheRight(row - 1, row, rotation);
            }
        }
    }
    Eigen::ComplexSchur<Matrix> schur;
    if (schur.computeFromHessenberg(a, basis, with_vector).info() != Eigen::Success) {
        throw convergence_error("the eigenvalues of one step were not found");
    }
    const Matrix& t = schur.matrixT();
    Eigen::Index largest = 0;
    for (Eigen::Index n = 1; n < size; ++n) {
        largest = std::norm(t(n, n)) > std::norm(t(largest, largest)) ? n : largest;
    }
    eigenpair found{t(largest, largest)};
    if (with_vector) {
        found.vector = eigenvector_of(t, schur.matrixU(), largest);
    }
    return found;
}

#ifdef RICOCHET_COMPILED
extern template eigenpair dominant_mode(Eigen::MatrixXcd, bool);
#endif

}  // namespace ricochet::detail
