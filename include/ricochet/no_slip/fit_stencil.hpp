#pragma once

// The places at which the fit of a square is given the momentum.

#include <algorithm>
#include <array>
#include <cmath>
#include <ricochet/core/least_squares.hpp>
#include <ricochet/core/range.hpp>
#include <ricochet/no_slip/square.hpp>
#include <span>
#include <vector>

namespace ricochet::detail {

/// The 8 x 8 nodes round a vertex, which hold all that its fit reads.
struct fit_box {
    static constexpr int reach = 4;
    static constexpr int size = 4 * reach * reach;

    static constexpr bool has(offset from_vertex) {
        return range{-reach, reach}.contains(from_vertex.x) && range{-reach, reach}.contains(from_vertex.y);
    }
    static constexpr offset node(int k) { return {k % (2 * reach) - reach, k / (2 * reach) - reach}; }
    static constexpr vec2 from_middle(int k) { return convert<double>(node(k)) + vec2{0.5, 0.5}; }
    static constexpr int place_of(offset node) { return (node.y + reach) * 2 * reach + node.x + reach; }
};

/// A fit has the nodes within 3.6 cells of the square's middle. With fewer it is more accurate, but along a
/// row of nodes that all but touch the wall it is unstable.
inline bool is_within_fit(vec2 from_middle) { return dot(from_middle, from_middle) <= 3.6 * 3.6; }

struct fit_sample {
    vec2 place;        ///< from the middle of the square
    double share = 1;  ///< of a whole sample's weight

    bool is_reference = false;

    friend bool operator==(const fit_sample&, const fit_sample&) = default;
};

/// The mean of psi over some of the crossings of a square's own links is 0: on a side those of its diagonals,
/// and else those along the axes. This says whether the link into a node, counted from the vertex, is one of
/// them.
constexpr bool is_reference(offset node, int direction, bool is_on_sides) {
    const auto is_in_square = [](offset at) { return at.x * (at.x + 1) == 0 && at.y * (at.y + 1) == 0; };
    return is_in_square(node) && is_in_square(node - d2q9::velocities[direction]) &&
           (direction >= 5) == is_on_sides;
}

/// All that decides the weights of a square, besides the fluid.
struct fit_stencil {
    std::vector<fit_sample> samples;  ///< the nodes, and then the crossings of the wall
    int nodes = 0;

    [[nodiscard]] int size() const { return static_cast<int>(samples.size()); }
    [[nodiscard]] std::span<const fit_sample> fluid() const { return std::span{samples}.first(nodes); }
    [[nodiscard]] std::span<const fit_sample> wall() const { return std::span{samples}.subspan(nodes); }

    [[nodiscard]] int references() const {
        return static_cast<int>(std::ranges::count(samples, true, &fit_sample::is_reference));
    }

    friend bool operator==(const fit_stencil&, const fit_stencil&) = default;
};

inline vec2 mean_place(std::span<const fit_sample> samples) {
    vec2 sum{};
    for (const fit_sample& each : samples) {
        sum = sum + each.place;
    }
    return (1 / static_cast<double>(samples.size())) * sum;
}

/// Whether the crossings lie within a tenth of a cell of one line, or of one circle with a radius of 2.5
/// cells or more, and the nodes reach more than two cells from it. Not so in a corner or a gap, or on a
/// staircase.
inline bool has_smooth_wall(const fit_stencil& stencil) {
    if (stencil.nodes == 0 || stencil.wall().size() < 4) {
        return false;
    }
    const vec2 inwards = mean_place(stencil.fluid()) - mean_place(stencil.wall());
    const double length = std::sqrt(dot(inwards, inwards));
    if (length < 0.5) {
        return false;
    }
    // On a circle, the height along the normal is a sum of these three terms.
    const vec2 normal = (1 / length) * inwards;
    const auto terms = [&](vec2 at) { return std::array{1.0, cross(normal, at), dot(at, at)}; };
    std::vector<double> gram(9);
    std::vector<double> right(3);
    for (const fit_sample& each : stencil.wall()) {
        const std::array<double, 3> row = terms(each.place);
        for (int a = 0; a < 3; ++a) {
            right[a] += row[a] * dot(normal, each.place);
            for (int b = 0; b < 3; ++b) {
                gram[3 * a + b] += row[a] * row[b];
            }
        }
    }
    const auto circle = solve_normal_equations(gram, right, 1e-9);
    const auto height = [&](const fit_sample& each) {
        const std::array<double, 3> row = terms(each.place);
        return dot(normal, each.place) - circle[0] - circle[1] * row[1] - circle[2] * row[2];
    };
    return std::abs(circle[2]) < 0.2 &&
           std::ranges::all_of(stencil.wall(),
                               [&](const fit_sample& each) { return std::abs(height(each)) <= 0.1; }) &&
           std::ranges::any_of(stencil.fluid(), [&](const fit_sample& each) { return height(each) > 2.05; });
}

}  // namespace ricochet::detail
