#pragma once

// What set-up makes of every side, corner, joint and obstacle: a plain record for each link.

#include <cstdint>
#include <ricochet/collision/fluid_model.hpp>
#include <ricochet/geometry/domain.hpp>
#include <ricochet/geometry/side.hpp>
#include <ricochet/links/erased_rule.hpp>

namespace ricochet::detail {

/// How a node that a rule reads is made from two real ones: near + distance (near - far), with the density
/// raised by `drho`. That covers a node past a corner or an obstacle, and an image across a seam.
struct node_recipe {
    int near = 0;
    int far = near;
    int distance = 0;
    double drho = 0;

    /// If not 0, it is the mirror image of `near`, this far from it along x.
    int mirror_shift = 0;

    friend bool operator==(const node_recipe&, const node_recipe&) = default;

    [[nodiscard]] bool is_real() const { return distance == 0 && drho == 0 && mirror_shift == 0; }

    /// The populations of each node lie `stride` apart. A force towards a mirror goes on beyond it, so what
    /// it adds to a fluid at rest is not mirrored.
    template <precision T>
    RICOCHET_NOINLINE void make(const T* a, const T* b, T* to, std::ptrdiff_t stride,
                                const fluid_model<T>& fluid, T force_x) const {
        const auto times = static_cast<T>(distance);
        const auto rise = static_cast<T>(drho);
        for (std::ptrdiff_t i = 0, n = 0; i < d2q9::size && mirror_shift == 0; ++i, n += stride) {
            to[n] = a[n] + times * (a[n] - b[n]) + static_cast<T>(fluid.weights[i]) * rise;
        }
        for (int i = 0; i < d2q9::size && mirror_shift != 0; ++i) {
            const offset e = d2q9::velocities[i];
            const T slope = force_x / static_cast<T>(fluid.parameters.sound_speed_squared());
            to[i * stride] = a[d2q9::direction_of({-e.x, e.y}) * stride] +
                             fluid.weight(i) * slope * static_cast<T>(mirror_shift + e.x);
        }
    }
};

/// A node that a rule may read besides the link's own. Copies are counted from that of the link's own node.
struct node_read {
    int place;        ///< in `link_inputs`
    int copy;         ///< if it is a real node
    int recipe = -1;  ///< if it is not
};

/// Two sides of equal rank share the link through their corner, which gets the mean of their values.
enum class link_share : std::uint8_t { whole, first_half, second_half };

template <precision T>
class link_owner;

template <precision T>
struct link_record {
    offset node;                      ///< which the link enters
    const link_owner<T>* owner;       ///< with the rule
    std::uint8_t direction;           ///< on the grid
    std::uint8_t turned = direction;  ///< as the rule sees it
    std::uint8_t depth = max_reach;   ///< these three are as `link` has them
    std::int8_t beside = 0;
    place_on_wall place{};

    link_share share = link_share::whole;
    bool push_changes = false;
    bool falls_back = false;  ///< always, since it lacks a node or a mirror ends there
    mutable fallback_rule fallback = fallback_rule::none;

    int copy = 0;      ///< of its own node, in the table
    range reads{};     ///< in the table
    int datum = 0;     ///< in the table, if the data are steady
    offset periods{};  ///< from its crossing to where the boundary was given
    T fraction = T(0.5);
    T push = 0;                   ///< what it gets beyond its rule, where an inlet or a moving wall ends
    const T* in_strip = nullptr;  ///< where a strip has left the rule's value, if one has

    [[nodiscard]] offset e() const { return d2q9::velocities[direction]; }
    [[nodiscard]] double weight() const { return share == link_share::whole ? 1 : 0.5; }
    [[nodiscard]] int obstacle() const { return owner->number - first_obstacle; }

    [[nodiscard]] vec2 crossing(const domain& layout) const {
        return layout.position(node) - double{fraction} * convert<double>(e());
    }
    [[nodiscard]] T push_at(std::int64_t time) const {
        return push_changes ? owner->push(*this, time) : push;
    }
};

/// A stretch of a side, or an obstacle, as its links need it once they are set up.
template <precision T>
class link_owner {
public:
    link_owner(const erased_rule<T>& given, int among_all, side turned_as, grid size)
        : rule(given), number(among_all), turn(turned_as, size), has_steady_data(given.data.is_steady()) {}
    virtual ~link_owner() = default;

    /// As `link_data` describes it, in the rule's frame.
    [[nodiscard]] virtual basic_vec2<T> datum(const link_record<T>& link, int turned, double time) const = 0;
    [[nodiscard]] virtual T push(const link_record<T>& /*link*/, std::int64_t /*time*/) const { return 0; }

    /// Throws unless the rule may ask for that node.
    virtual void require_in_reach(const link_record<T>& link, offset node) const = 0;

    const erased_rule<T>& rule;
    int number;
    side_frame turn;  ///< into the rule's frame. An obstacle has the bottom side's, which turns nothing
    bool has_steady_data;
};

}  // namespace ricochet::detail
