#pragma once

// The rules on the four sides: which of them owns a link, and the data that each imposes.

#include <algorithm>
#include <array>
#include <concepts>
#include <optional>
#include <ricochet/geometry/wetted_side.hpp>
#include <ricochet/links/erased_rule.hpp>
#include <ricochet/links/side_loop.hpp>
#include <utility>
#include <vector>

namespace ricochet::detail {

template <precision T>
struct single_run;

/// A rule's two loops: along all the links, and over those that the first gets wrong.
template <precision T>
struct side_loops {
    side_loop<T> along = nullptr;
    void (*singles)(const void* bound, const single_run<T>&) = nullptr;
};

/// The rule on a whole side, or on one stretch of it.
template <precision T>
struct side_rule {
    erased_rule<T> rule;
    side_loops<T> loops;
    range span{};    ///< the s of its nodes
    int number = 0;  ///< among the stretches of its side

    [[nodiscard]] bool is_open() const { return rule.kind == boundary_kind::pressure; }

    /// The link through a corner goes to the side with the higher claim. Equal claims share it, as
    /// nothing else is the same after a rotation. Walls come before pressure sides, and mirrors last.
    /// In a cavity, classical bounce back is most accurate when the resting wall has the corner, and
    /// the other walls when the moving one has it. The conservative wall is classical at its ends.
    [[nodiscard]] int claim() const {
        if (rule.kind != boundary_kind::wall) {
            return is_open() ? 1 : 0;
        }
        const bool bounces = rule.classical || rule.carries_mass;
        if (rule.data.is_at_rest()) {
            return bounces ? 3 : 4;
        }
        return bounces ? 2 : 5;
    }
};

/// `side` is for links that pass through no corner; the others are for those that do.
enum class link_owner { side, this_side, both, neighbour };

template <precision T>
class side_rules {
public:
    /// Null unless a side may move.
    std::optional<double> (*end_push)(const side_rules&, const side_frame&, const wetted_side&, int s,
                                      int direction, double time) = nullptr;

    /// Gives a side its next stretch, which ends before the node `end`.
    void add(side which, erased_rule<T> rule, side_loops<T> loops, int end) {
        std::vector<side_rule<T>>& stretches = rules_[static_cast<int>(which)];
        const range span{stretches.empty() ? 0 : stretches.back().span.end, end};
        stretches.push_back({std::move(rule), loops, span, static_cast<int>(stretches.size())});
    }

    /// The stretches of a side, by s. A periodic side has none, and most others one.
    [[nodiscard]] const std::vector<side_rule<T>>& of(side which) const {
        return rules_[static_cast<int>(which)];
    }
    [[nodiscard]] bool is_periodic(side which) const { return of(which).empty(); }

    /// The stretch of node s, or of its image. Beyond an end of the side it is the last one.
    [[nodiscard]] const side_rule<T>& at(const side_frame& frame, int s) const {
        const std::vector<side_rule<T>>& stretches = of(frame.which());
        const int on_grid = is_periodic(frame.neighbour(false)) ? wrap(s, frame.length()) : s;
        return *std::find_if(stretches.begin(), stretches.end() - 1,
                             [&](const side_rule<T>& each) { return on_grid < each.span.end; });
    }

    /// What meets a side below s = 0, or beyond its last node. Null if that is periodic.
    [[nodiscard]] const side_rule<T>* after_end(const side_frame& frame, bool beyond) const {
        const std::vector<side_rule<T>>& stretches = of(frame.neighbour(beyond));
        const bool meets_first = frame.which() == side::bottom || frame.which() == side::left;
        return stretches.empty() ? nullptr : meets_first ? &stretches.front() : &stretches.back();
    }

    /// The same at the end towards which a diagonal link leans.
    [[nodiscard]] const side_rule<T>* across_corner(const side_frame& frame, int s, int direction) const {
        return after_end(frame, frame.origin(s, direction) > s);
    }

    [[nodiscard]] link_owner owner(const side_frame& frame, int s, int direction) const {
        const side_rule<T>* const other = across_corner(frame, s, direction);
        if (other == nullptr || range{0, frame.length()}.contains(frame.origin(s, direction))) {
            return link_owner::side;
        }
        const int own = at(frame, s).claim();
        const int rival = other->claim();
        return own > rival ? link_owner::this_side : own == rival ? link_owner::both : link_owner::neighbour;
    }

    /// A wall carries mass through a pressure side, across a seam, and into a stretch that carries it too.
    /// Other sides and stretches end it, and so does a node that is not `clear` of obstacles.
    template <std::predicate<int> Clear>
    [[nodiscard]] place_on_wall place_of(const side_frame& frame, int s, int direction,
                                         const Clear& clear) const {
        const auto is_end = [&](bool beyond, int node) {
            const side_rule<T>* const ahead = after_end(frame, beyond);
            return ahead != nullptr && !ahead->is_open() && (beyond ? node >= frame.length() - 1 : node <= 0);
        };
        const auto carries = [&](int node) { return at(frame, node).rule.carries_mass; };
        const auto is_corrected = [&](int node) {
            return !is_end(false, node) && !is_end(true, node) && carries(node - 1) && carries(node) &&
                   carries(node + 1) && clear(node);
        };
        const bool own = is_corrected(s);
        const bool is_last = s == frame.length() - 1;
        const side_rule<T>* const ahead = s == 0 || is_last ? after_end(frame, is_last) : nullptr;
        const bool at_open_end = ahead != nullptr && ahead->is_open();
        const bool meets_other =
            owner(frame, s, direction) != link_owner::side || !carries(frame.origin(s, direction));
        return {.is_corrected = own,
                .carries_before = own && is_corrected(s - frame.sense()),
                .carries_after = own && is_corrected(s + frame.sense()),
                .passes_corner = !own && meets_other,
                .open_end = !at_open_end ? 0
                            : is_last    ? frame.sense()
                                         : -frame.sense()};
    }

private:
    std::array<std::vector<side_rule<T>>, 4> rules_{};
};

/// What to store for a link that holds `stored`. Horizontal sides go first, so on a vertical one
/// that is the other owner's value.
template <precision T>
T with_share(link_owner owner, const side_frame& frame, T stored, T value) {
    return owner == link_owner::both && !frame.is_horizontal() ? (stored + value) / 2 : value;
}

inline void require_in_reach(const side_frame& frame, int reach, offset node) {
    if (!is_in_reach_of_side(reach, node)) {
        reject({"the rule on ", frame.name(), " reads the node (", node.x, ", ", node.y,
                "), which is behind the side or beyond its reach of ", reach});
    }
}

/// A mirror has a corner only against another, and two reflections make a plain bounce.
inline bool between_mirrors(const rule_facts& rule, link_owner owner) {
    return owner != link_owner::side && rule.kind == boundary_kind::slip;
}

/// A wall's momentum, in the side's frame.
inline vec2 side_momentum(const rule_facts& rule, const side_frame& frame, vec2 position, double time) {
    return frame.to_frame(
        finite_value(rule.data.momentum, {"the momentum of ", frame.name()}, position, time));
}

/// The same, or a pressure side's drho and 0.
inline vec2 side_datum(const rule_facts& rule, const fluid_parameters& fluid, const side_frame& frame,
                       vec2 position, double time) {
    if (rule.kind != boundary_kind::pressure) {
        return side_momentum(rule, frame, position, time);
    }
    const double p = finite_value(rule.data.pressure, {"the pressure on ", frame.name()}, position, time);
    return {p / fluid.sound_speed_squared(), 0};
}

}  // namespace ricochet::detail
