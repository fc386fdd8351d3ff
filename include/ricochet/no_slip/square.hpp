#pragma once

// The four nodes round a corner of the cells make a square. It has twelve links, three into each node, and
// three numbers give them fluxes that leave no mass at any node.

#include <array>
#include <ricochet/lattice/d2q9.hpp>

namespace ricochet::detail {

/// Each is taken at the middle of the square. The flux is that of a stream function psi, with
/// j = (d psi / dy, -d psi / dx), and is 0 at the wall.
template <precision T>
struct square_numbers {
    T psi = 0;  ///< psi less a 24th of its Laplacian

    /// A diagonal e carries e . diagonal. To the lowest order this is j / 6.
    basic_vec2<T> diagonal{};
};

/// A link is numbered 3 corner + 0 along x, + 1 along y, or + 2 on the diagonal.
inline constexpr int links_a_square = 12;

/// Twice the way from the middle to the node that the link enters.
constexpr offset corner_of(int link) { return {2 * (link / 3 % 2) - 1, 2 * (link / 6) - 1}; }

/// That node, from the vertex (i, j) at the middle, which is at x = i and y = j.
constexpr offset node_of_link(int link) { return {link / 3 % 2 - 1, link / 6 - 1}; }

constexpr bool is_diagonal(int link) { return link % 3 == 2; }

constexpr offset velocity_of_link(int link) {
    return {link % 3 == 1 ? 0 : corner_of(link).x, link % 3 == 0 ? 0 : corner_of(link).y};
}

/// 1 if the middle is on the left of a link along an axis, -1 if it is on the right, and 0 for a diagonal.
constexpr int hand_of(int link) {
    return is_diagonal(link) ? 0 : (link % 3 == 0 ? -1 : 1) * corner_of(link).x * corner_of(link).y;
}

/// A link with the factors of the three numbers in its flux.
template <precision T>
struct square_link {
    offset node;
    int direction;
    square_numbers<T> factors;

    [[nodiscard]] constexpr T flux(const square_numbers<T>& given) const {
        return factors.psi * given.psi + dot(factors.diagonal, given.diagonal);
    }
};

template <precision T>
inline constexpr std::array<square_link<T>, links_a_square> square_links = [] {
    std::array<square_link<T>, links_a_square> all{};
    for (int link = 0; link < links_a_square; ++link) {
        const offset e = velocity_of_link(link);
        all[link] = {node_of_link(link),
                     d2q9::direction_of(e),
                     {static_cast<T>(hand_of(link)), convert<T>(is_diagonal(link) ? e : -e)}};
    }
    return all;
}();

}  // namespace ricochet::detail
