#pragma once

#include <array>
#include <ricochet/boundary/link_inputs.hpp>
#include <ricochet/geometry/grid.hpp>
#include <ricochet/lattice/d2q9.hpp>

namespace ricochet {

enum class side { bottom, top, left, right };

namespace detail {

inline constexpr std::array<side, 4> all_sides{side::bottom, side::top, side::left, side::right};

/// That one side may have.
inline constexpr int most_stretches = 64;

/// Boundaries are numbered with the stretches of the four sides first, and then the obstacles.
inline constexpr int first_obstacle = 4 * most_stretches;

constexpr int boundary_number(side which, int stretch) {
    return static_cast<int>(which) * most_stretches + stretch;
}
constexpr side side_of(int boundary) { return all_sides[boundary / most_stretches]; }
constexpr int stretch_of(int boundary) { return boundary % most_stretches; }

/// Whether a side imposes a pressure at its node s.
using openings = basic_function_ref<bool, side, int>;

constexpr side facing(side which) { return all_sides[static_cast<int>(which) ^ 1]; }

/// A side turned to be the bottom one. Its nodes are counted by `s`, which is i or j, and by their
/// layer, which is 0 next to the side.
class side_frame {
public:
    constexpr side_frame(side which, grid size) : which_(which), size_(size) {
        constexpr std::array<offset, 4> normals{{{0, 1}, {0, -1}, {1, 0}, {-1, 0}}};
        normal_ = normals[static_cast<int>(which)];
        for (int i = 0; i < d2q9::size; ++i) {
            directions_[i] = d2q9::direction_of(to_grid(d2q9::velocities[i]));
        }
    }

    [[nodiscard]] constexpr side which() const { return which_; }
    [[nodiscard]] constexpr const char* name() const {
        return std::array{"the bottom side", "the top side", "the left side",
                          "the right side"}[static_cast<int>(which_)];
    }

    [[nodiscard]] constexpr bool is_horizontal() const { return normal_.x == 0; }
    [[nodiscard]] constexpr int length() const { return is_horizontal() ? size_.nx : size_.ny; }
    [[nodiscard]] constexpr int depth() const { return is_horizontal() ? size_.ny : size_.nx; }

    /// Into the fluid, and towards a higher s.
    [[nodiscard]] constexpr offset normal() const { return normal_; }
    [[nodiscard]] constexpr offset tangent() const { return is_horizontal() ? offset{1, 0} : offset{0, 1}; }

    /// The step in s that one step along the frame's x makes.
    [[nodiscard]] constexpr int sense() const { return normal_.y - normal_.x; }

    /// The side that meets this one below s = 0, or beyond its last node.
    [[nodiscard]] constexpr side neighbour(bool beyond) const {
        return all_sides[(is_horizontal() ? 2 : 0) + (beyond ? 1 : 0)];
    }

    [[nodiscard]] constexpr side_frame neighbour_frame(bool beyond) const {
        return {neighbour(beyond), size_};
    }

    [[nodiscard]] constexpr offset node(int s, int layer) const {
        const int across = normal_.x + normal_.y > 0 ? layer : depth() - 1 - layer;
        return is_horizontal() ? offset{s, across} : offset{across, s};
    }

    /// The point of the side that is `along` from node s.
    [[nodiscard]] constexpr vec2 point(int s, double along) const {
        return crossing(s, entering[0]) + along * convert<double>(tangent());
    }

    /// Where the link `direction` of node s crosses the side.
    [[nodiscard]] constexpr vec2 crossing(int s, int direction) const {
        const offset at = node(s, 0);
        return position_of(at.x, at.y) - 0.5 * convert<double>(d2q9::velocities[directions_[direction]]);
    }

    /// The s of the node that the link comes from, which past an end means through a corner.
    [[nodiscard]] constexpr int origin(int s, int direction) const {
        return s - sense() * d2q9::velocities[direction].x;
    }

    /// The grid's number of the frame's direction.
    [[nodiscard]] constexpr int direction(int in_frame) const { return directions_[in_frame]; }

    /// The populations of a node in the frame's order.
    template <precision T>
    [[nodiscard]] constexpr populations<T> turned(const populations<T>& f) const {
        return for_directions([&](int k) RICOCHET_INLINE_LAMBDA { return f[directions_[k]]; });
    }

    template <number V>
    [[nodiscard]] constexpr basic_vec2<V> to_grid(basic_vec2<V> v) const {
        return {dot(offset{normal_.y, normal_.x}, v), dot(offset{-normal_.x, normal_.y}, v)};
    }

    template <number V>
    [[nodiscard]] constexpr basic_vec2<V> to_frame(basic_vec2<V> v) const {
        return {dot(offset{normal_.y, -normal_.x}, v), dot(normal_, v)};
    }

private:
    side which_;
    grid size_;
    offset normal_{};
    std::array<int, d2q9::size> directions_{};
};

constexpr bool is_in_reach_of_side(int reach, offset node) {
    return node.y >= 0 && is_within_reach(reach, node);
}

/// Throws unless a rule that reads `reach` nodes away fits on the side.
inline void require_room(const side_frame& frame, int reach, bool periodic_along) {
    const int least_length = reach > 0 && !periodic_along ? 2 : 1;
    if (frame.depth() <= reach || frame.length() < least_length) {
        reject({"the grid is too small for the rule on ", frame.name(), ": it needs ", least_length,
                " nodes along it and ", reach + 1, " across, and has ", frame.length(), " and ",
                frame.depth()});
    }
}

}  // namespace detail
}  // namespace ricochet
