#pragma once

// The weights that give a square's numbers from the momentum of the nodes and of the wall near it. They come
// from a polynomial stream function, fitted by weighted least squares.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <ricochet/collision/parameters.hpp>
#include <ricochet/no_slip/fit_stencil.hpp>
#include <vector>

namespace ricochet::detail {

/// The order of a wall whose fit has this degree.
inline constexpr int full_order = 4;

/// The first three numbers of a fit are the `square_numbers`. The others are for a flow that is not linear.
enum fit_number {
    psi_number,
    diagonal_x,
    diagonal_y,
    shear_strain,
    normal_strain,
    per_magic_x,
    per_magic_y,
    momentum_x,
    momentum_y
};
inline constexpr int linear_numbers = 3;
inline constexpr int all_numbers = 9;

struct fit_weights {
    int order = 1;
    std::vector<std::array<vec2, all_numbers>> of_samples;
};

class stream_fit {
public:
    stream_fit(const fit_stencil& stencil, const fluid_parameters& fluid) : stencil_(stencil), fluid_(fluid) {
        std::array<polynomial, terms> gram{};
        for (int n = 0; n < stencil.size(); ++n) {
            const fit_sample& each = stencil.samples[n];
            const double near = 1 / (1 + dot(each.place, each.place));
            const double weight = each.share * near * near * (n < stencil.nodes ? 1 : 6 * near);
            const row& made =
                rows_.emplace_back(row{derivative(0, 1, each.place), derivative(1, 0, each.place), weight});
            for (int a = 0; a < terms; ++a) {
                for (int b = 0; b < terms; ++b) {
                    gram[a][b] += weight * (made.by_y[a] * made.by_y[b] + made.by_x[a] * made.by_x[b]);
                }
            }
        }
        factorise(gram);
    }

    /// That the samples determine.
    [[nodiscard]] int highest_order() const {
        int order = full_order;
        while (terms_up_to(order) > determined_) {
            --order;
        }
        return order;
    }

    [[nodiscard]] fit_weights of_order(int order) const {
        fit_weights found{order, std::vector<std::array<vec2, all_numbers>>(rows_.size())};
        const std::array<polynomial, all_numbers> wanted = numbers();
        for (int number = 0; number < all_numbers; ++number) {
            const polynomial dual = solved(wanted[number], terms_up_to(order));
            for (std::size_t n = 0; n < rows_.size(); ++n) {
                vec2 sum{};
                for (int k = 0; k < terms; ++k) {
                    sum = sum + dual[k] * vec2{rows_[n].by_y[k], -rows_[n].by_x[k]};
                }
                found.of_samples[n][number] = rows_[n].weight * sum;
            }
        }
        return found;
    }

    /// A uniform stream with the wall's own momentum, which makes the wall a staircase.
    [[nodiscard]] fit_weights from_wall_alone() const {
        fit_weights found{1, std::vector<std::array<vec2, all_numbers>>(rows_.size())};
        const polynomial psi = numbers()[psi_number];
        double total = 0;
        for (std::size_t n = stencil_.nodes; n < rows_.size(); ++n) {
            total += rows_[n].weight;
        }
        for (std::size_t n = stencil_.nodes; n < rows_.size(); ++n) {
            const double share = rows_[n].weight / total;
            found.of_samples[n] = {share * vec2{psi[1], -psi[0]}, vec2{share / 6, 0}, vec2{0, share / 6}};
        }
        return found;
    }

private:
    /// The coefficients of x, y, x^2, x y, y^2 and so on, or a linear function of those.
    static constexpr int terms_up_to(int degree) { return (degree + 1) * (degree + 2) / 2 - 1; }
    static constexpr int terms = (full_order + 1) * (full_order + 2) / 2 - 1;
    using polynomial = std::array<double, terms>;

    struct row {
        polynomial by_y, by_x;
        double weight;
    };

    /// Of each term, `by_x` times by x and `by_y` times by y.
    static polynomial derivative(int by_x, int by_y, vec2 at = {}) {
        const auto of_powers = [](int times, double x) {
            std::array<double, full_order + 1> all{};
            double power = 1;
            for (int n = times; n <= full_order; ++n, power *= x) {
                all[n] = power;
                for (int k = 0; k < times; ++k) {
                    all[n] *= n - k;
                }
            }
            return all;
        };
        const auto of_x = of_powers(by_x, at.x);
        const auto of_y = of_powers(by_y, at.y);
        polynomial all{};
        for (int degree = 1, n = 0; degree <= full_order; ++degree) {
            for (int power = 0; power <= degree; ++power) {
                all[n++] = of_x[degree - power] * of_y[power];
            }
        }
        return all;
    }

    /// Cholesky's method. The factor of a lower degree is a corner of that of a higher one.
    void factorise(const std::array<polynomial, terms>& gram) {
        for (int a = 0; a < terms; ++a, ++determined_) {
            for (int b = 0; b <= a; ++b) {
                double rest = gram[a][b];
                for (int k = 0; k < b; ++k) {
                    rest -= factor_[a][k] * factor_[b][k];
                }
                if (a == b && rest <= 1e-6 * gram[0][0]) {
                    return;
                }
                factor_[a][b] = a == b ? std::sqrt(rest) : rest / factor_[b][b];
            }
        }
    }

    [[nodiscard]] polynomial solved(polynomial x, int count) const {
        std::fill(x.begin() + count, x.end(), 0.0);
        for (int a = 0; a < count; ++a) {
            for (int k = 0; k < a; ++k) {
                x[a] -= factor_[a][k] * x[k];
            }
            x[a] /= factor_[a][a];
        }
        for (int a = count; a-- > 0;) {
            x[a] /= factor_[a][a];
            for (int k = 0; k < a; ++k) {
                x[k] -= factor_[a][k] * x[a];
            }
        }
        return x;
    }

    /// In steady flow a link carries 6 w (e.j + (magic - 1/8) (e.grad)^2 e.j) less what the pressure and the
    /// force drive along it, and the momentum equation turns that into a multiple of e . Laplacian(j).
    [[nodiscard]] std::array<polynomial, all_numbers> numbers() const {
        const double magic = fluid_.sigma4 * fluid_.sigma7;
        const double pressure = (4 + 2 * fluid_.alpha + fluid_.beta) / (9 * fluid_.sound_speed_squared());
        std::array<polynomial, all_numbers> all{};
        const auto add = [&](fit_number to, double factor, const polynomial& term) {
            for (int n = 0; n < terms; ++n) {
                all[to][n] += factor * term[n];
            }
        };
        for (const fit_sample& each : stencil_.samples) {
            if (each.is_reference) {
                add(psi_number, -1.0 / stencil_.references(), derivative(0, 0, each.place));
            }
        }
        for (const int axis : {0, 1}) {
            // For y, the roles of x and y are swapped, and the sign with them.
            const auto of = [&](int along, int across) {
                return axis == 0 ? derivative(along, across) : derivative(across, along);
            };
            const double sign = axis == 0 ? 1 : -1;
            const fit_number diagonal = axis == 0 ? diagonal_x : diagonal_y;
            const fit_number per_magic = axis == 0 ? per_magic_x : per_magic_y;
            add(psi_number, -1.0 / 24, of(2, 0));
            add(shear_strain, sign, of(0, 2));
            add(per_magic, sign * (1 - pressure) / 6, of(0, 3));
            add(per_magic, -sign * (1 + pressure) / 6, of(2, 1));
            add(axis == 0 ? momentum_x : momentum_y, sign, of(0, 1));
            add(diagonal, sign / 6, of(0, 1));
            add(diagonal, -sign / 48, of(0, 3));
            add(diagonal, sign / 48, of(2, 1));
            add(diagonal, magic, all[per_magic]);
        }
        add(normal_strain, 2, derivative(1, 1));
        return all;
    }

    const fit_stencil& stencil_;
    const fluid_parameters& fluid_;
    std::vector<row> rows_;
    std::array<polynomial, terms> factor_{};
    int determined_ = 0;  ///< how many of the terms the samples tell apart
};

}  // namespace ricochet::detail
