#pragma once

// Linear stability of a uniform flow: the eigenvalues of one step, one Fourier mode at a time.

#include <algorithm>
#include <complex>
#include <numbers>
#include <ricochet/analysis/dominant_mode.hpp>
#include <ricochet/analysis/stencil.hpp>
#include <ricochet/geometry/grid.hpp>
#include <vector>

namespace ricochet {

/// The mode that grows fastest or decays slowest. After t steps its population i at node (m, n) is the
/// real part of eigenvalue^t shape[n][i] exp(i wave_number . (m, n)).
struct stability_report {
    double spectral_radius = 0;
    std::complex<double> eigenvalue{};
    vec2 wave_number{};  ///< y is 0 in a channel
    /// The largest entry is 1. In the bulk there is one row, which stands for all.
    std::vector<std::array<std::complex<double>, d2q9::size>> shape{};

    /// A fluid at rest with any density is a mode that stays, so the spectral radius is at least 1.
    [[nodiscard]] bool is_stable() const { return spectral_radius <= 1 + 1e-9; }
};

namespace detail {

/// At this height the dense eigenproblem takes many seconds a mode.
inline constexpr int max_channel_height = 128;

/// One step for one Fourier mode, on the populations of a column of nodes.
class mode_matrix {
public:
    /// With a `margin` of 1, the rows -1 and `rows` hold what the walls remember.
    mode_matrix(const d2q9::matrix& collision, int rows, vec2 wave_number, int margin = 0)
        : collision_(collision),
          wave_number_(wave_number),
          margin_(margin),
          size_((rows + 2 * margin) * d2q9::size),
          step_(Eigen::MatrixXcd::Zero(size_, size_)) {}

    /// f_to(row) gains weight f*_from(source), read at `away` from its own node.
    void add(int row, int to, double weight, int source, int from, offset away) {
        const std::complex<double> factor = weight * std::polar(1.0, dot(away, wave_number_));
        for (int i = 0; i < d2q9::size; ++i) {
            step_(unknown(row, to), unknown(source, i)) += factor * collision_[from][i];
        }
    }

    /// f_i(row) gains weight f_i(source), which is not relaxed.
    void carry(int row, int i, double weight, int source) {
        step_(unknown(row, i), unknown(source, i)) += weight;
    }

    /// Replaces `worst` if this step has a larger eigenvalue.
    template <std::same_as<Eigen::MatrixXcd> Matrix = Eigen::MatrixXcd>
    void keep_worst(stability_report& worst) const {
        // Modes that are even and odd about mid-channel are two problems of an eighth of the cost.
        const bool halves = is_symmetric();
        const int size = halves ? size_ / 2 : size_;
        for (const double parity : halves ? std::vector{1.0, -1.0} : std::vector{0.0}) {
            Matrix part(size, size);
            for (int column = 0; column < size; ++column) {
                for (int row = 0; row < size; ++row) {
                    part(row, column) = step_(row, column) + parity * step_(row, mirror(column));
                }
            }
            if (worst.shape.empty() ||
                std::abs(dominant_mode(part, false).value) > worst.spectral_radius + 1e-12) {
                worst = report_of(dominant_mode(part, true), parity);
            }
        }
    }

private:
    [[nodiscard]] int unknown(int row, int i) const { return (row + margin_) * d2q9::size + i; }

    /// The unknown that faces unknown n across mid-channel.
    [[nodiscard]] int mirror(int n) const {
        constexpr std::array<int, d2q9::size> reflected{0, 1, 4, 3, 2, 8, 7, 6, 5};
        return size_ - d2q9::size * (n / d2q9::size + 1) + reflected[n % d2q9::size];
    }

    [[nodiscard]] bool is_symmetric() const {
        for (int column = 0; column < size_; ++column) {
            for (int row = 0; row < size_; ++row) {
                if (std::norm(step_(row, column) - step_(mirror(row), mirror(column))) > 1e-26) {
                    return false;
                }
            }
        }
        return size_ % 2 == 0;
    }

    [[nodiscard]] stability_report report_of(const eigenpair& mode, double parity) const {
        stability_report report{std::abs(mode.value), mode.value, wave_number_};
        const auto entry = [&](int n) {
            return n < static_cast<int>(mode.vector.size()) ? mode.vector[n]
                                                            : parity * mode.vector[mirror(n)];
        };
        const int first = unknown(0, 0);
        std::complex<double> largest = 0;
        for (int n = first; n < size_ - first; ++n) {
            largest = std::norm(entry(n)) > std::norm(largest) ? entry(n) : largest;
        }
        for (int n = first; n < size_ - first; n += d2q9::size) {
            report.shape.push_back(for_directions([&](int i) { return entry(n + i) / largest; }));
        }
        return report;
    }

    d2q9::matrix collision_;
    vec2 wave_number_;
    int margin_;
    int size_;
    Eigen::MatrixXcd step_;
};

/// Adds a wall's links. `turn` is 1 at the bottom and -1 at the top, which is the bottom turned by half.
inline void add_wall(mode_matrix& matrix, const wall_stencil& wall, int ny, int turn) {
    const auto turned = [&](int direction) { return turn > 0 ? direction : d2q9::opposite[direction]; };
    const int row = turn > 0 ? 0 : ny - 1;
    const int memory = row - turn;
    for (const link_stencil& rule : wall) {
        const int to = turned(rule.direction);
        const auto add_nodes = [&](const std::vector<link_stencil::node_term>& nodes, int in_row,
                                   double factor) {
            int rows = 0;
            for (const auto& node : nodes) {
                rows = std::max(rows, node.from_node.y + 1);
            }
            if (rows > ny) {
                reject({"ny = ", ny, " is too small for a wall that reads ", rows, " rows"});
            }
            for (const auto& node : nodes) {
                const offset away = turn * node.from_node;
                for (int i = 0; i < d2q9::size; ++i) {
                    matrix.add(in_row, to, factor * node.weights[i], row + away.y, turned(i), away);
                }
            }
        };
        add_nodes(rule.nodes, row, 1);
        if (to == 0) {
            matrix.add(row, 0, -1, row, 0, {});  // the rule replaces the population that stayed
        }
        if (!rule.smoothed.empty()) {
            add_nodes(rule.smoothed, row, smoothing::taken);
            add_nodes(rule.smoothed, memory, (1 + smoothing::kept) * smoothing::taken);
            matrix.carry(row, to, 1, memory);
            matrix.carry(memory, to, smoothing::kept, memory);
        }
    }
}

/// The wave numbers from 0 to pi of n periodic nodes. A step is real, so -k has the conjugate eigenvalues.
inline std::vector<double> wave_numbers_of(int n) {
    std::vector<double> all;
    for (int mode = 0; mode <= n / 2; ++mode) {
        all.push_back(2 * std::numbers::pi * mode / n);
    }
    return all;
}

template <std::same_as<Eigen::MatrixXcd> Matrix = Eigen::MatrixXcd>
stability_report worst_in_channel(const linearised_fluid& fluid, const wall_stencil& bottom,
                                  const wall_stencil& top, int ny, const std::vector<double>& wave_numbers) {
    require_count("ny", ny, 1, max_channel_height);
    const bool remembers = !bottom[0].smoothed.empty() || !top[0].smoothed.empty();
    stability_report worst;
    for (const double k : wave_numbers) {
        mode_matrix matrix{fluid.collision, ny, {k, 0}, remembers ? 1 : 0};
        for (int row = 0; row < ny; ++row) {
            for (int i = 0; i < d2q9::size; ++i) {
                if (const offset e = d2q9::velocities[i]; range{0, ny}.contains(row - e.y)) {
                    matrix.add(row, i, 1, row - e.y, i, -e);
                }
            }
        }
        add_wall(matrix, bottom, ny, 1);
        add_wall(matrix, top, ny, -1);
        matrix.keep_worst<Matrix>(worst);
    }
    return worst;
}

template <std::same_as<Eigen::MatrixXcd> Matrix = Eigen::MatrixXcd>
stability_report worst_in_bulk(const linearised_fluid& fluid, grid size, bool at_rest) {
    require_valid(size);
    // A fluid at rest is its own mirror image, so there one quadrant holds every eigenvalue.
    std::vector<double> across = wave_numbers_of(size.ny);
    for (int mode = 1; 2 * mode < size.ny && !at_rest; ++mode) {
        across.push_back(-across[mode]);
    }
    stability_report worst;
    for (const double kx : wave_numbers_of(size.nx)) {
        for (const double ky : across) {
            mode_matrix matrix{fluid.collision, 1, {kx, ky}};
            for (int i = 0; i < d2q9::size; ++i) {
                matrix.add(0, i, 1, 0, i, -d2q9::velocities[i]);
            }
            matrix.keep_worst<Matrix>(worst);
        }
    }
    return worst;
}

}  // namespace detail

/// The stability of a uniform stream on a grid that is periodic both ways.
template <collision_policy Fluid>
[[nodiscard]] stability_report bulk_stability(const Fluid& fluid, grid size = {32, 32}, vec2 velocity = {}) {
    return detail::worst_in_bulk(detail::linearise(fluid, velocity), size, velocity == vec2{});
}

/// The same for `mrt` with the incompressible equilibrium. (The template only defers compiling the solver.)
template <std::same_as<Eigen::MatrixXcd> Matrix = Eigen::MatrixXcd>
[[nodiscard]] stability_report bulk_stability(const fluid_parameters& fluid, grid size = {32, 32},
                                              vec2 velocity = {}) {
    return detail::worst_in_bulk<Matrix>(detail::linearise(mrt<>{fluid}, velocity), size, velocity == vec2{});
}

/// The stability of a channel at rest that is periodic in x, with both walls `fraction` of a cell from the
/// nodes. The time it takes grows as nx ny^3.
template <collision_policy Fluid, boundary_policy Bottom, boundary_policy Top>
[[nodiscard]] stability_report channel_stability(const Fluid& fluid, const Bottom& bottom, const Top& top,
                                                 grid size = {16, 8}, double fraction = 0.5) {
    detail::require_valid(size);
    return detail::worst_in_channel(
        detail::linearise(fluid), detail::stencil_of(bottom, fluid.parameters(), fraction),
        detail::stencil_of(top, fluid.parameters(), fraction), size.ny, detail::wave_numbers_of(size.nx));
}

/// The same for `mrt`.
template <boundary_policy Bottom, boundary_policy Top>
[[nodiscard]] stability_report channel_stability(const fluid_parameters& fluid, const Bottom& bottom,
                                                 const Top& top, grid size = {16, 8}, double fraction = 0.5) {
    return channel_stability(detail::linear_fluid{fluid}, bottom, top, size, fraction);
}

}  // namespace ricochet
