#pragma once

// The rules on the four sides: which of them owns a link, and the data that each imposes.

#include <array>
#include <memory>
#include <optional>
#include <ricochet/links/link_memory.hpp>
#include <ricochet/links/side_loop.hpp>
#include <utility>
#include <vector>

namespace ricochet::detail {

/// The link through a corner goes to the side with the higher rank. Equal ones share it, as nothing else is
/// the same after a rotation. In a cavity, bounce back is most accurate when the resting wall has the corner,
/// and the other walls when the moving one has it.
enum class corner_rank {
    mirror,
    pressure,
    moving_bounce_back,
    resting_bounce_back,
    resting_wall,
    moving_wall
};

inline corner_rank corner_rank_of(const rule_traits& rule) {
    if (rule.kind != boundary_kind::wall) {
        return rule.kind == boundary_kind::pressure ? corner_rank::pressure : corner_rank::mirror;
    }
    if (rule.bounces_at_corners) {
        return rule.data.is_at_rest() ? corner_rank::resting_bounce_back : corner_rank::moving_bounce_back;
    }
    return rule.data.is_at_rest() ? corner_rank::resting_wall : corner_rank::moving_wall;
}

enum class corner_owner { no_corner, this_side, both, other_side };

template <precision T>
using memory_maker = std::unique_ptr<link_memory<T>>(const stretch&, const fluid_properties&, grid);

/// The rule on a whole side, or on one stretch of it.
template <precision T>
struct side_rule {
    erased_rule<T> rule;
    side_loop<T> loop = nullptr;
    memory_maker<T>* make_memory = nullptr;  ///< null if it remembers nothing
    range span{};                            ///< the s of its nodes
    int number = 0;                          ///< among the stretches of its side

    [[nodiscard]] bool is_open() const { return rule.kind == boundary_kind::pressure; }
};

template <precision T>
class side_rules {
public:
    /// Null unless a side may move.
    std::optional<double> (*end_push)(const side_rules&, const side_frame&, const wetted_side&, int s,
                                      int direction, double time) = nullptr;

    /// Gives a side its next stretch, which ends before the node `end`.
    RICOCHET_COLD RICOCHET_NOINLINE void add(side which, side_rule<T>&& next, int end) {
        std::vector<side_rule<T>>& stretches = rules_[static_cast<int>(which)];
        next.span = {stretches.empty() ? 0 : stretches.back().span.end, end};
        next.number = static_cast<int>(stretches.size());
        stretches.push_back(std::move(next));
    }

    /// The stretches of a side, by s. A periodic side has none, and most others one.
    [[nodiscard]] const std::vector<side_rule<T>>& of(side which) const {
        return rules_[static_cast<int>(which)];
    }
    [[nodiscard]] bool is_periodic(side which) const { return of(which).empty(); }

    /// The stretch of node s, or of its image. Beyond an end of the side it is the last one.
    [[nodiscard]] RICOCHET_NOINLINE const side_rule<T>& at(const side_frame& frame, int s) const {
        const std::vector<side_rule<T>>& stretches = of(frame.which());
        const int on_grid = is_periodic(frame.neighbour(false)) ? wrap(s, frame.length()) : s;
        const side_rule<T>* found = stretches.data();
        while (found != &stretches.back() && on_grid >= found->span.end) {
            ++found;
        }
        return *found;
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

    /// The ends at which a pressure side meets a mirror. It sees mirror images beyond them, so that half of a
    /// symmetric flow is that of the whole.
    [[nodiscard]] std::array<bool, 2> mirrors_at_ends(const side_frame& frame,
                                                      const side_rule<T>& own) const {
        const auto is_mirror = [&](const side_rule<T>* ahead) {
            return own.is_open() && ahead != nullptr && ahead->rule.kind == boundary_kind::slip;
        };
        return {is_mirror(after_end(frame, false)), is_mirror(after_end(frame, true))};
    }

    [[nodiscard]] RICOCHET_NOINLINE corner_owner owner(const side_frame& frame, int s, int direction) const {
        const side_rule<T>* const other = across_corner(frame, s, direction);
        if (other == nullptr || range{0, frame.length()}.contains(frame.origin(s, direction))) {
            return corner_owner::no_corner;
        }
        const corner_rank own = corner_rank_of(at(frame, s).rule);
        const corner_rank rival = corner_rank_of(other->rule);
        return own > rival    ? corner_owner::this_side
               : own == rival ? corner_owner::both
                              : corner_owner::other_side;
    }

    /// A wall carries mass through a pressure side, across a seam, and into a stretch that carries it too.
    /// Other sides and stretches end it, and so does a node that is not `clear` of obstacles.
    [[nodiscard]] RICOCHET_COLD place_on_wall place_of(const side_frame& frame, int s, int direction,
                                                       basic_function_ref<bool, int> clear) const {
        const int last = frame.length() - 1;
        const auto meets = [&](bool beyond, bool open) {
            const side_rule<T>* const ahead = after_end(frame, beyond);
            return ahead != nullptr && ahead->is_open() == open;
        };
        const auto carries = [&](int node) { return at(frame, node).rule.carries_mass; };
        const auto is_inner = [&](int node) {
            const bool is_end = (node <= 0 && meets(false, false)) || (node >= last && meets(true, false));
            return !is_end && carries(node - 1) && carries(node) && carries(node + 1) && clear(node);
        };
        place_on_wall place{.is_inner = is_inner(s)};
        place.carries_before = place.is_inner && is_inner(s - frame.sense());
        place.carries_after = place.is_inner && is_inner(s + frame.sense());
        place.passes_corner = !place.is_inner && (owner(frame, s, direction) != corner_owner::no_corner ||
                                                  !carries(frame.origin(s, direction)));
        if ((s == 0 || s == last) && meets(s == last, true)) {
            place.open_end = s == last ? frame.sense() : -frame.sense();
        }
        return place;
    }

private:
    std::array<std::vector<side_rule<T>>, 4> rules_{};
};

/// A wall's momentum, in the side's frame.
inline vec2 side_momentum(const rule_traits& rule, const side_frame& frame, vec2 position, double time) {
    return frame.to_frame(
        finite_value(rule.data.momentum, {"the momentum of ", frame.name()}, position, time));
}

/// The same, or a pressure side's drho and 0.
inline vec2 side_datum(const rule_traits& rule, const fluid_parameters& fluid, const side_frame& frame,
                       vec2 position, double time) {
    if (rule.kind != boundary_kind::pressure) {
        return side_momentum(rule, frame, position, time);
    }
    const double p = finite_value(rule.data.pressure, {"the pressure on ", frame.name()}, position, time);
    return {p / fluid.sound_speed_squared(), 0};
}

}  // namespace ricochet::detail
