#pragma once

// What a rule is given for one link.

#include <array>
#include <ricochet/core/errors.hpp>
#include <ricochet/core/function_ref.hpp>
#include <ricochet/lattice/d2q9.hpp>
#include <string_view>

namespace ricochet {

/// Where a link is on a side, for a wall that carries mass along itself. Two such nodes may exchange mass if
/// both are inner ones: away from obstacles, and from the ends at which the wall meets another.
struct place_on_wall {
    bool is_inner = true;
    bool carries_before = true;  ///< whether this node and the one at (-1, 0) are both inner ones
    bool carries_after = true;   ///< the same for (1, 0)
    bool passes_corner = false;  ///< whether the link passes through a corner, or a joint with another rule
    int open_end = 0;            ///< -1 or 1 if a pressure side comes next that way along x

    friend constexpr bool operator==(place_on_wall, place_on_wall) = default;
};

namespace detail {

inline constexpr int max_reach = 2;

constexpr bool is_within_reach(int reach, offset node) {
    return node.x >= -reach && node.x <= reach && node.y >= -reach && node.y <= reach;
}

inline void require_within_reach(std::string_view place, int reach, offset node) {
    if (!is_within_reach(reach, node)) {
        reject({"the rule on ", place, " reads the node (", node.x, ", ", node.y, "), beyond its reach of ",
                reach});
    }
}

/// The links that enter the fluid from a side, in the side's frame.
inline constexpr std::array<int, 3> entering{2, 5, 6};

/// The place of a direction in `entering`.
constexpr int entering_number(int direction) { return direction == 2 ? 0 : direction - 4; }

/// All that does not depend on the flow. The members of `link` explain each.
template <precision T>
struct link_geometry {
    int direction = 2;
    T fraction = T(0.5);
    basic_vec2<T> force{};
    bool force_is_uniform = true;
    int depth = max_reach;
    int beside = 0;
    place_on_wall place{};
};

/// What a boundary imposes where the link `direction` of a node crosses it, at the time t + tau: a wall's J,
/// or a pressure side's drho and 0. The direction 0 asks for the latter, on the link itself.
template <precision T>
using link_data = basic_function_ref<basic_vec2<T>, int, double>;

template <precision T>
inline constexpr auto no_data = [](int /*direction*/, double /*tau*/) { return basic_vec2<T>{}; };

/// The nodes and the data of one link. Each rule is compiled for this once, whatever they were gathered from.
template <precision T>
class link_inputs {
public:
    explicit link_inputs(link_data<T> data) : data_(data) {}

    /// Name its type when you assign to it in a template: from a bare list, nvcc drops the designators.
    link_geometry<T> geometry;

    /// Data that do not depend on time may be given in advance: the link's own, and those of the node's three
    /// links on a side.
    const basic_vec2<T>* steady_datum = nullptr;
    const basic_vec2<T>* steady_data_of_node = nullptr;

    /// A node that the rule asked for and did not get, or (0, 0). It got the link's own instead.
    mutable offset missing{};

    static constexpr int place_of(offset node) { return (node.y + max_reach) * width + node.x + max_reach; }

    /// Null takes the node away. The link's own must be there.
    void set_node(int place, const populations<T>* f) { nodes_[place] = f; }
    void set_node(offset node, const populations<T>* f) { set_node(place_of(node), f); }

    /// Gives every node within `reach` the populations `node_at(offset)`, which may be null.
    void set_nodes(int reach, basic_function_ref<const populations<T>*, offset> node_at) {
        for (int y = -reach; y <= reach; ++y) {
            for (int x = -reach; x <= reach; ++x) {
                set_node(offset{x, y}, node_at({x, y}));
            }
        }
    }

    [[nodiscard]] RICOCHET_ALWAYS_INLINE const populations<T>& f(offset node) const {
        const populations<T>* const own = nodes_[place_of({})];
        if (node == offset{}) {
            return *own;
        }
        const populations<T>* const found =
            is_within_reach(max_reach, node) ? nodes_[place_of(node)] : nullptr;
        if (found == nullptr) [[unlikely]] {
            missing = node;
            return *own;
        }
        return *found;
    }

    [[nodiscard]] RICOCHET_ALWAYS_INLINE basic_vec2<T> datum(double tau) const {
        return steady_datum != nullptr ? *steady_datum : data_(geometry.direction, tau);
    }

    [[nodiscard]] RICOCHET_ALWAYS_INLINE basic_vec2<T> datum(double tau, int direction) const {
        const bool is_known =
            steady_data_of_node != nullptr && (direction == 2 || direction == 5 || direction == 6);
        return is_known ? steady_data_of_node[entering_number(direction)] : data_(direction, tau);
    }

    [[nodiscard]] RICOCHET_ALWAYS_INLINE T side_drho(double tau) const {
        return (steady_datum != nullptr ? *steady_datum : data_(0, tau)).x;
    }

    static constexpr int width = 2 * max_reach + 1;
    static constexpr int places = width * width;

private:
    link_data<T> data_;
    std::array<const populations<T>*, places> nodes_{};
};

/// A link on these asks a pressure rule for the response that checkpoints of format 1 recorded. The question
/// travels with the link, so that it also reaches a rule which another one calls.
template <precision T>
struct format_1_inputs : link_inputs<T> {};

}  // namespace detail
}  // namespace ricochet
