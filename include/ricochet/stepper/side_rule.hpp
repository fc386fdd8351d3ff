#pragma once

// The rules on the four sides: which of them owns a link, and the data that each imposes.

#include <array>
#include <ricochet/geometry/side.hpp>
#include <ricochet/stepper/erased_rule.hpp>
#include <ricochet/stepper/side_strip.hpp>

namespace ricochet::detail {

template <collision_policy Fluid>
struct side_rule {
    erased_rule<Fluid> rule;
    side_loop<Fluid> loop = nullptr;

    [[nodiscard]] bool is_periodic() const { return rule.call == nullptr; }

    /// The link through a corner goes to the side with the higher claim. Equal claims share it, as
    /// nothing else is the same after a rotation. Walls come before pressure sides, and mirrors last.
    /// In a cavity, classical bounce back is most accurate when the resting wall has the corner, and
    /// the other walls when the moving one has it.
    [[nodiscard]] int claim() const {
        if (is_periodic()) {
            return no_corner;
        }
        if (rule.kind != boundary_kind::wall) {
            return rule.kind == boundary_kind::pressure ? 1 : 0;
        }
        if (rule.data.is_at_rest()) {
            return rule.classical ? 3 : 4;
        }
        return rule.classical ? 2 : 5;
    }

    static constexpr int no_corner = -1;
};

/// `side` is for links that pass through no corner; the others are for those that do.
enum class link_owner { side, this_side, both, neighbour };

struct corner_claims {
    side_frame frame;
    int mine;
    std::array<int, 2> rivals;  ///< at the low and the high end; negative if the ends are joined

    [[nodiscard]] link_owner owner(int s, int direction) const {
        const int origin = frame.origin(s, direction);
        const int rival = rivals[origin > 0 ? 1 : 0];
        if (rival < 0 || range{0, frame.length()}.contains(origin)) {
            return link_owner::side;
        }
        return mine > rival    ? link_owner::this_side
               : mine == rival ? link_owner::both
                               : link_owner::neighbour;
    }
};

template <collision_policy Fluid>
class side_rules {
public:
    [[nodiscard]] side_rule<Fluid>& operator[](side which) { return rules_[static_cast<int>(which)]; }
    [[nodiscard]] const side_rule<Fluid>& operator[](side which) const {
        return rules_[static_cast<int>(which)];
    }

    [[nodiscard]] corner_claims claims(const side_frame& frame) const {
        return {frame,
                (*this)[frame.which()].claim(),
                {(*this)[frame.neighbour(false)].claim(), (*this)[frame.neighbour(true)].claim()}};
    }

private:
    std::array<side_rule<Fluid>, 4> rules_{};
};

/// What to store for a link that holds `stored`. Horizontal sides go first, so on a vertical one
/// that is the other owner's value.
template <precision T>
T with_share(link_owner owner, const side_frame& frame, T stored, T value) {
    return owner == link_owner::both && !frame.is_horizontal() ? (stored + value) / 2 : value;
}

inline void require_in_reach(const side_frame& frame, int reach, offset node) {
    if (node.y < 0 || node.y > reach || std::abs(node.x) > reach) {
        reject({"the rule on ", frame.name(), " reads the node (", node.x, ", ", node.y,
                "), which is behind the side or beyond its reach of ", reach});
    }
}

/// A mirror has a corner only against another, and two reflections make a plain bounce.
template <collision_policy Fluid>
bool between_mirrors(const erased_rule<Fluid>& rule, link_owner owner) {
    return owner != link_owner::side && rule.kind == boundary_kind::slip;
}

/// A wall's momentum in the side's frame, or a pressure side's drho and 0.
template <collision_policy Fluid, precision T = typename Fluid::real>
basic_vec2<T> side_datum(const erased_rule<Fluid>& rule, const Fluid& fluid, const side_frame& frame,
                         vec2 position, double time) {
    if (rule.kind == boundary_kind::pressure) {
        const double p = finite_value(rule.data.pressure, {"the pressure on ", frame.name()}, position, time);
        return {static_cast<T>(p / fluid.parameters().sound_speed_squared()), 0};
    }
    return convert<T>(
        frame.to_frame(finite_value(rule.data.momentum, {"the momentum of ", frame.name()}, position, time)));
}

}  // namespace ricochet::detail
