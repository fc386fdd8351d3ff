#pragma once

// The flow between nodes. On several ranks, all of them make each call and all get the answer.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <ricochet/core/least_squares.hpp>
#include <ricochet/links/link_exchange.hpp>
#include <ricochet/stepper/stepper.hpp>
#include <span>
#include <vector>

namespace ricochet {
namespace detail {

/// A square of nodes around a point, gathered from whichever ranks have them.
class probe_window {
public:
    /// `radius` nodes each way from the point.
    template <precision T>
    probe_window(const engine<T>& flow, vec2 point, int radius)
        : width_(2 * radius),
          first_{static_cast<int>(std::floor(point.x + 0.5)) - radius,
                 static_cast<int>(std::floor(point.y + 0.5)) - radius},
          point_(point),
          values_(static_cast<std::size_t>(width_) * width_ * stride) {
        const domain& layout = flow.layout();
        flow.ranks().together([&] {
            for (int k = 0; k < size(); ++k) {
                const offset node = node_of(k);
                const offset on_grid = layout.original(node);
                if (layout.has(node) && layout.owned.contains(on_grid.y) &&
                    !flow.solids().is_solid(on_grid)) {
                    const node_state s = flow.state(on_grid);
                    const std::array<double, stride> all{1.0 * flags_of(flow.solids(), on_grid, -apart(k)),
                                                         s.density - 1 + layout.density_jump({}, node),
                                                         s.momentum.x,
                                                         s.momentum.y,
                                                         s.velocity.x,
                                                         s.velocity.y,
                                                         s.stress.xx,
                                                         s.stress.xy,
                                                         s.stress.yy};
                    std::copy(all.begin(), all.end(), &values_[k * stride]);
                }
            }
        });
        flow.ranks().sum(values_);
    }

    [[nodiscard]] int width() const { return width_; }
    [[nodiscard]] int size() const { return width_ * width_; }
    [[nodiscard]] bool is_fluid(int k) const { return has_flag(k, fluid_flag); }

    /// Whether node k is within a cell of the point, with no wall between them.
    [[nodiscard]] bool sees_point(int k) const { return has_flag(k, sees_point_flag); }

    /// Whether a wall with no solid node stands between the nodes k and n, and they are neighbours.
    [[nodiscard]] bool is_cut(int k, int n) const {
        const offset e = node_of(k) - node_of(n);
        return k != n && dot(e, e) <= 2 && has_flag(k, d2q9::direction_of(e));
    }

    /// The k of a node in the square.
    [[nodiscard]] int number_of(offset node) const { return (node - first_).x + width_ * (node - first_).y; }

    /// From the point to node k.
    [[nodiscard]] vec2 apart(int k) const { return position_of(node_of(k).x, node_of(k).y) - point_; }

    [[nodiscard]] node_state combined(const std::vector<double>& weights, double sound_speed_squared) const {
        std::array<double, stride> v{};
        for (std::size_t k = 0; k < values_.size(); ++k) {
            v[k % stride] += weights[k / stride] * values_[k];
        }
        return {1 + v[1], sound_speed_squared * v[1], {v[2], v[3]}, {v[4], v[5]}, {v[6], v[7], v[8]}};
    }

private:
    static constexpr std::size_t stride = 9;  ///< flags, then the node's values

    /// The flags 1 to 8 mark links that are cut.
    static constexpr int fluid_flag = 0;
    static constexpr int sees_point_flag = d2q9::size;

    static int flags_of(const solid_map& solids, offset node, vec2 to_point) {
        int flags = 1 << fluid_flag;
        for (int direction = 1; direction < d2q9::size; ++direction) {
            flags |= solids.is_cut(node, direction) ? 1 << direction : 0;
        }
        const bool near = std::abs(to_point.x) <= 1 && std::abs(to_point.y) <= 1;
        const segment sight{position_of(node.x, node.y), (1 - 1e-6) * to_point};
        const bool hidden = near && solids.first_hit && to_point != vec2{} && solids.first_hit(sight);
        return flags | (near && !hidden ? 1 << sees_point_flag : 0);
    }

    [[nodiscard]] bool has_flag(int k, int flag) const {
        return (static_cast<int>(values_[k * stride]) >> flag & 1) != 0;
    }

    [[nodiscard]] offset node_of(int k) const { return first_ + offset{k % width_, k / width_}; }

    int width_;
    offset first_;
    vec2 point_;
    std::vector<double> values_;
};

/// Lagrange's polynomial through a window of 2 or 4 nodes each way, at this distance from a node.
inline double lagrange_weight(int width, double apart) {
    const double d = std::abs(apart);
    return width == 2 ? 1 - d : (1 - d) * (2 - d) * (d <= 1 ? (1 + d) / 2 : (3 - d) / 6);
}

/// Bilinear or bicubic. Empty if a node that would have weight is not fluid, or if a wall parts it from
/// another.
inline std::vector<double> lagrange_weights(const probe_window& window) {
    std::vector<double> weights;
    for (int k = 0; k < window.size(); ++k) {
        weights.push_back(lagrange_weight(window.width(), window.apart(k).x) *
                          lagrange_weight(window.width(), window.apart(k).y));
        if (weights.back() != 0 && !window.is_fluid(k)) {
            return {};
        }
        for (int n = 0; n < k; ++n) {
            if (weights[k] != 0 && weights[n] != 0 && window.is_cut(k, n)) {
                return {};
            }
        }
    }
    return weights;
}

/// The fluid node nearest the point, on the point's side of any wall if there is one; or -1 if the
/// point is deep in a solid.
inline int nearest_fluid(const probe_window& window) {
    int nearest = -1;
    double least = unbounded;
    for (int k = 0; k < window.size(); ++k) {
        const double squared = dot(window.apart(k), window.apart(k));
        const double rank = squared + (window.sees_point(k) ? 0 : 3);
        if (window.is_fluid(k) && squared < 2.01 && rank < least) {
            nearest = k;
            least = rank;
        }
    }
    return nearest;
}

/// The fluid nodes joined to the node `first`, so that a fit does not reach through a thin wall. Nor does it
/// reach round the edge of a plate: where links are cut, it only goes outwards.
inline std::vector<int> nearby_fluid(const probe_window& window, int first) {
    if (first < 0) {
        return {};
    }
    const auto steps_between = [&](int k, int n) {
        return std::lround(std::abs(window.apart(k).x - window.apart(n).x) +
                           std::abs(window.apart(k).y - window.apart(n).y));
    };
    const auto joined = [&](bool outwards_only, bool& met_cut) {
        std::vector<int> found{first};
        for (std::size_t next = 0; next < found.size(); ++next) {
            for (int k = 0, from = found[next]; k < window.size(); ++k) {
                if (!window.is_fluid(k) || steps_between(k, from) != 1) {
                    continue;
                }
                met_cut = met_cut || window.is_cut(k, from);
                const bool allowed = !outwards_only || steps_between(k, first) > steps_between(from, first);
                if (allowed && !window.is_cut(k, from) &&
                    std::find(found.begin(), found.end(), k) == found.end()) {
                    found.push_back(k);
                }
            }
        }
        return found;
    };
    bool met_cut = false;
    const std::vector<int> all = joined(false, met_cut);
    return met_cut ? joined(true, met_cut) : all;
}

struct polynomial_fit {
    int degree = 2;    ///< up to 3
    double width = 1;  ///< of the Gaussian by which nodes count, in cells
};

/// Weights that give the value at the point of a polynomial fitted to `nodes`. Terms that they cannot
/// determine are left out.
inline std::vector<double> fitted_weights(const probe_window& window, const std::vector<int>& nodes,
                                          polynomial_fit fit) {
    const auto terms = static_cast<std::size_t>((fit.degree + 1) * (fit.degree + 2) / 2);
    const auto basis = [&](int k) {
        const auto [x, y] = window.apart(k);
        return std::array{1.0, x, y, x * x, x * y, y * y, x * x * x, x * x * y, x * y * y, y * y * y};
    };
    const auto importance = [&](int k) {
        return std::exp(-dot(window.apart(k), window.apart(k)) / (2 * fit.width * fit.width));
    };
    std::vector<double> gram(terms * terms);
    for (const int k : nodes) {
        for (std::size_t n = 0; n < gram.size(); ++n) {
            gram[n] += importance(k) * basis(k)[n / terms] * basis(k)[n % terms];
        }
    }
    std::vector<double> constant_term(terms);
    constant_term[0] = 1;
    const std::vector<double> first_row = solve_normal_equations(gram, constant_term, 1e-9);
    std::vector<double> weights(window.size());
    for (const int k : nodes) {
        for (std::size_t n = 0; n < terms; ++n) {
            weights[k] += importance(k) * first_row[n] * basis(k)[n];
        }
    }
    return weights;
}

inline void require_inside(grid size, vec2 point) {
    if (!(point.x >= 0 && point.x <= size.nx && point.y >= 0 && point.y <= size.ny)) {
        reject({"the point (", point.x, ", ", point.y, ") is outside the domain [0, ", size.nx, "] x [0, ",
                size.ny, "]"});
    }
}

/// What the midpoint rule misses of the flux along a side of third order, for a line that ends square on it.
template <precision T>
vec2 flux_missed_at(engine<T>& flow, vec2 end, vec2 along_line) {
    std::array<double, 2> missed{};
    for (const side which : all_sides) {
        const side_frame frame{which, flow.layout().size};
        const std::vector<side_rule<T>>& stretches = flow.walls().rules().sides.of(which);
        const bool completes = std::any_of(stretches.begin(), stretches.end(),
                                           [](const side_rule<T>& each) { return each.rule.completes_flux; });
        const vec2 tangent = convert<double>(frame.tangent());
        if (!completes || dot(tangent, along_line) != 0 ||
            dot(frame.normal(), end - frame.point(0, 0)) != 0) {
            continue;
        }
        const double place = std::clamp(dot(tangent, end), 0.5, frame.length() - 0.5);
        flow.ranks().together([&] {
            measure_links(flow, true, [&](const link_exchange& link) {
                const double share = 1 - std::abs(dot(tangent, link.crossing) - place);
                if (link.boundary < first_obstacle && side_of(link.boundary) == which && share > 0) {
                    missed = {missed[0] + share * link.missed_momentum.x,
                              missed[1] + share * link.missed_momentum.y};
                }
            });
        });
        flow.ranks().sum(missed);
    }
    return {missed[0], missed[1]};
}

}  // namespace detail

/// The flow at any point: bilinear between four fluid nodes, and near a side or a surface from a
/// quadratic fitted to the fluid nodes around, so that it holds up to the wall. In a flow with
/// `no_slip` both are cubic, so that it has that wall's order.
template <collision_policy Fluid>
node_state probe(const stepper<Fluid>& flow, vec2 point) {
    detail::require_inside(flow.size(), point);
    const double c2 = flow.fluid().parameters().sound_speed_squared();
    const bool is_cubic = detail::engine_of(flow).walls().correction() != nullptr;
    const detail::probe_window near{detail::engine_of(flow), point, is_cubic ? 2 : 1};
    if (const std::vector<double> weights = detail::lagrange_weights(near); !weights.empty()) {
        return near.combined(weights, c2);
    }
    const detail::probe_window wide{detail::engine_of(flow), point, 4};
    return wide.combined(detail::fitted_weights(wide, detail::nearby_fluid(wide, detail::nearest_fluid(wide)),
                                                {.degree = is_cubic ? 3 : 2}),
                         c2);
}

/// The mass that crosses a straight line in a step, towards the right of one who walks along it:
/// the midpoint rule on pieces of at most one cell, of which those in solid cells count as 0. Where the line
/// ends square on a side of third order, it adds what that rule misses there.
template <collision_policy Fluid>
double flux(const stepper<Fluid>& flow, vec2 from, vec2 to) {
    detail::require_inside(flow.size(), from);
    detail::require_inside(flow.size(), to);
    const int pieces = std::max(1, static_cast<int>(std::ceil(std::hypot(to.x - from.x, to.y - from.y))));
    const vec2 piece{(to.x - from.x) / pieces, (to.y - from.y) / pieces};
    double total = 0;
    for (int k = 0; k < pieces; ++k) {
        const vec2 point = from + (k + 0.5) * piece;
        const vec2 cell = position_of(std::min(static_cast<int>(point.x), flow.size().nx - 1),
                                      std::min(static_cast<int>(point.y), flow.size().ny - 1));
        if (!detail::lagrange_weights({detail::engine_of(flow), cell, 1}).empty()) {
            total += dot(probe(flow, point).momentum, vec2{piece.y, -piece.x});
        }
    }
    if (from == to) {
        return total;
    }
    const vec2 right = (1 / std::hypot(piece.x, piece.y)) * vec2{piece.y, -piece.x};
    auto& engine = detail::engine_of(flow);
    return total + dot(right, detail::flux_missed_at(engine, from, piece) +
                                  detail::flux_missed_at(engine, to, piece));
}

}  // namespace ricochet
