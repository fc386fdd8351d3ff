#pragma once

// The scheme as its equations read: whole populations in two arrays, the matrix M as the paper prints
// it, and the rules in the grid's own frame. It shares no arithmetic with the library.

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <ricochet/collision/node_state.hpp>
#include <vector>

namespace test::plain {

namespace rc = ricochet;
using nine = std::array<double, 9>;

inline constexpr std::array<int, 9> ex{0, 1, 0, -1, 0, 1, -1, -1, 1};
inline constexpr std::array<int, 9> ey{0, 0, 1, 0, -1, 1, 1, -1, -1};
inline constexpr std::array<int, 9> back{0, 3, 4, 1, 2, 7, 8, 5, 6};
inline constexpr std::array<nine, 9> paper_m{{{1, 1, 1, 1, 1, 1, 1, 1, 1},
                                              {0, 1, 0, -1, 0, 1, -1, -1, 1},
                                              {0, 0, 1, 0, -1, 1, 1, -1, -1},
                                              {-4, -1, -1, -1, -1, 2, 2, 2, 2},
                                              {0, 1, -1, 1, -1, 0, 0, 0, 0},
                                              {0, 0, 0, 0, 0, 1, -1, 1, -1},
                                              {0, -2, 0, 2, 0, 1, -1, -1, 1},
                                              {0, 0, -2, 0, 2, 1, 1, -1, -1},
                                              {4, -2, -2, -2, -2, 1, 1, 1, 1}}};

inline nine moments(const nine& f) {
    nine m{};
    for (int n = 0; n < 81; ++n) {
        m[n / 9] += paper_m[n / 9][n % 9] * f[n % 9];
    }
    return m;
}

inline nine from_moments(const nine& m) {
    constexpr nine norms{9, 6, 6, 36, 4, 4, 12, 12, 36};
    nine f{};
    for (int n = 0; n < 81; ++n) {
        f[n % 9] += paper_m[n / 9][n % 9] * m[n / 9] / norms[n / 9];
    }
    return f;
}

enum class inertia { none, incompressible, compressible };

struct fluid {
    rc::fluid_parameters p;
    inertia terms = inertia::none;

    [[nodiscard]] double inverse_density(double rho) const {
        return terms == inertia::none ? 0 : terms == inertia::compressible ? 1 / rho : 1;
    }

    [[nodiscard]] nine equilibrium(double rho, double jx, double jy) const {
        const double c = inverse_density(rho);
        const double j2 = c * (jx * jx + jy * jy);
        return {rho,         jx,  jy,  p.alpha * rho + 3 * j2, c * (jx * jx - jy * jy),
                c * jx * jy, -jx, -jy, p.beta * rho - 3 * j2};
    }

    [[nodiscard]] nine source(double rho, double jx, double jy, rc::vec2 g) const {
        const double ux = inverse_density(rho) * jx;
        const double uy = inverse_density(rho) * jy;
        const double q = 2 * (p.alpha + p.beta) / (p.alpha + 4);
        const double power = 6 * (ux * g.x + uy * g.y);
        return {0, g.x, g.y, power, 2 * (ux * g.x - uy * g.y), ux * g.y + uy * g.x, q * g.x, q * g.y, -power};
    }

    [[nodiscard]] nine relax(const nine& f, rc::vec2 g) const {
        nine m = moments(f);
        const nine target = equilibrium(m[0], m[1] + g.x / 2, m[2] + g.y / 2);
        const nine added = source(m[0], target[1], target[2], g);
        const nine sigma{1, 1, 1, p.sigma3, p.sigma4, p.sigma4, p.sigma7, p.sigma7, p.sigma8};
        for (int k = 0; k < 9; ++k) {
            m[k] += added[k] / 2;
            m[k] += (target[k] - m[k]) / (sigma[k] + 0.5) + added[k] / 2;
        }
        return from_moments(m);
    }
};

struct side {
    enum { periodic, wall, plain_pressure, corrected_pressure } kind = periodic;
    double a2 = 0, a5 = 0, k2 = 0, k5 = 0, tau = 0.5;
    std::function<rc::vec2(double, double, double)> momentum = [](double, double, double) {
        return rc::vec2{};
    };
    double density = 1;
};

/// Corners between two walls go to the horizontal one.
class scheme {
public:
    scheme(int nx, int ny, const fluid& given, const std::array<side, 4>& bottom_top_left_right,
           rc::vec2 force = {})
        : nx_(nx),
          ny_(ny),
          fluid_(given),
          sides_(bottom_top_left_right),
          force_(force),
          f_(static_cast<std::size_t>(nx) * ny) {}

    /// Any stress in the state is ignored.
    void initialize(const std::function<rc::initial_state(double, double)>& state_at) {
        for (int n = 0; n < nx_ * ny_; ++n) {
            const int j = n / nx_;
            const rc::initial_state s = state_at(n % nx_ + 0.5, j + 0.5);
            nine m = fluid_.equilibrium(s.density, s.momentum.x, s.momentum.y);
            const nine added = fluid_.source(s.density, s.momentum.x, s.momentum.y, force_);
            for (int k = 0; k < 9; ++k) {
                m[k] -= added[k] / 2;
            }
            f_[n] = from_moments(m);
        }
    }

    void step() {
        relaxed_ = f_;
        for (nine& f : relaxed_) {
            f = fluid_.relax(f, force_);
        }
        for (int n = 0; n < nx_ * ny_ * 9; ++n) {
            f_[n / 9][n % 9] = incoming(n / 9 % nx_, n / 9 / nx_, n % 9);
        }
        ++time_;
    }

    /// Density, jx and jy.
    [[nodiscard]] std::array<double, 3> at(int i, int j) const {
        const nine m = moments(f_[j * nx_ + i]);
        return {m[0], m[1] + force_.x / 2, m[2] + force_.y / 2};
    }

private:
    [[nodiscard]] const nine& node(int i, int j) const {
        return relaxed_[(j + ny_) % ny_ * nx_ + (i + nx_) % nx_];
    }

    /// A population after relaxation, extrapolated past a side.
    [[nodiscard]] double population(int e, int i, int j) const {
        const int di = sides_[2].kind == side::periodic ? 0 : i < 0 ? 1 : i >= nx_ ? -1 : 0;
        const int dj = sides_[0].kind == side::periodic ? 0 : j < 0 ? 1 : j >= ny_ ? -1 : 0;
        return 2 * node(i + di, j + dj)[e] - node(i + 2 * di, j + 2 * dj)[e];
    }

    /// The same for a moment, before the second half of the force.
    [[nodiscard]] double moment(int k, int i, int j) const {
        nine f{};
        for (int e = 0; e < 9; ++e) {
            f[e] = population(e, i, j);
        }
        return moments(f)[k] - fluid_.source(1, 0, 0, force_)[k] / 2;
    }

    [[nodiscard]] double incoming(int i, int j, int e) const {
        const std::array<bool, 4> crosses{j - ey[e] < 0, j - ey[e] >= ny_, i - ex[e] < 0, i - ex[e] >= nx_};
        for (int s = 0; s < 4; ++s) {
            if (crosses[s] && sides_[s].kind == side::wall) {
                return from_wall(sides_[s], i, j, e);
            }
        }
        for (int s = 0; s < 4; ++s) {
            if (crosses[s] && sides_[s].kind != side::periodic) {
                return from_pressure(sides_[s], s < 2, i, j, e);
            }
        }
        return node(i - ex[e], j - ey[e])[e];
    }

    [[nodiscard]] double from_wall(const side& s, int i, int j, int e) const {
        const rc::vec2 data = s.momentum(i + 0.5 - ex[e] / 2.0, j + 0.5 - ey[e] / 2.0, time_ + s.tau);
        const double flux =
            ex[e] * (moment(6, i, j) + moment(1, i, j)) + ey[e] * (moment(7, i, j) + moment(2, i, j));
        const double drop = moment(0, i, j) - moment(0, i + ex[e], j + ey[e]) +
                            (ex[e] * force_.x + ey[e] * force_.y) * 6 / (fluid_.p.alpha + 4);
        const double push = ex[e] * data.x + ey[e] * data.y;
        return node(i, j)[back[e]] + (e < 5 ? 2 * push / 3 - s.a2 * flux / 3 + s.k2 * drop / 36
                                            : push / 6 + s.a5 * flux / 6 + s.k5 * drop / 36);
    }

    [[nodiscard]] double from_pressure(const side& s, bool horizontal, int i, int j, int e) const {
        // The momentum into the fluid and along the side, k nodes further along.
        const int in = horizontal ? ey[e] : ex[e];
        const int lean = horizontal ? ex[e] : ey[e];
        const auto normal = [&](int k) {
            return in * (horizontal ? moment(2, i + k, j) : moment(1, i, j + k));
        };
        const auto tangential = [&](int k) { return horizontal ? moment(1, i + k, j) : moment(2, i, j + k); };
        const auto pair = [&](double jn, double jt) {
            const nine eq = from_moments(
                fluid_.equilibrium(s.density, horizontal ? jt : in * jn, horizontal ? in * jn : jt));
            return eq[e] + eq[back[e]];
        };
        const rc::fluid_parameters& p = fluid_.p;
        const double shear =
            s.kind == side::corrected_pressure ? p.sigma4 / 6 * (normal(0) - normal(-lean)) : 0;
        if (s.kind == side::plain_pressure || fluid_.terms == inertia::none) {
            return pair(normal(0), tangential(0)) - node(i, j)[back[e]] - shear;
        }
        const auto kept = [&](int k) {
            return std::copysign(std::max(0.0, std::abs(tangential(k)) - 4 * std::max(0.0, normal(k))),
                                 tangential(k));
        };
        const double kappa = p.sigma3 / 2 + p.sigma4 / 6 + p.sigma8 / 3;
        const double factor = lean == 0 ? (p.sigma4 - kappa) * p.sigma7 / 3 : (4 * kappa * p.sigma7 - 1) / 24;
        const double curvature =
            std::pow(normal(-1), 2) - 2 * std::pow(normal(0), 2) + std::pow(normal(1), 2);
        const double bounced = (pair(normal(0), kept(0)) + pair(normal(-lean), kept(-lean))) / 2 -
                               node(i, j)[back[e]] - shear + factor * curvature;

        const double speed =
            std::max(-(normal(0) + normal(-lean)) / 2, 4 * std::abs(tangential(0) + tangential(-lean)));
        const double share = std::clamp((speed / (p.sigma4 / 3) - 4) / 4, 0.0, 1.0);
        const int yi = horizontal ? i - lean : i;
        const int yj = horizontal ? j : j - lean;
        const double weight = from_moments(fluid_.equilibrium(1, 0, 0))[e];
        const double extrapolated =
            population(e, yi, yj) + weight * (2 * s.density - moment(0, i, j) - moment(0, yi, yj));
        return (1 - share) * bounced + share * extrapolated;
    }

    int nx_;
    int ny_;
    fluid fluid_;
    std::array<side, 4> sides_;
    rc::vec2 force_;
    std::vector<nine> f_;
    std::vector<nine> relaxed_;
    int time_ = 0;
};

}  // namespace test::plain
