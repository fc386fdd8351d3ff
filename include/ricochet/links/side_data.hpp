#pragma once

// What a stretch of a side imposes on each of its links.
//
// Two diagonal links pass through the joint between two stretches, one for each. What a wall's J along the
// side gives one of them it must take from the other, or the joint would make mass. So both get the same: the
// mean of two walls, or that of the wall which a mirror meets. There the mirror's link bounces back.

#include <algorithm>
#include <ricochet/links/side_rule.hpp>

namespace ricochet::detail {

template <precision T>
class side_data {
public:
    side_data(const side_rules<T>& all, const side_rule<T>& own, const side_frame& frame,
              const wetted_side& wetted, const fluid_parameters& fluid)
        : all_(all), own_(own), frame_(frame), wetted_(wetted), fluid_(fluid) {}

    /// Its own data, and those that it shares at a joint.
    [[nodiscard]] bool is_steady() const {
        const auto is_steady_at = [&](int s) {
            const side_rule<T>& other = all_.at(frame_, s);
            return !shares_with(other) || other.rule.data.is_steady();
        };
        return own_.rule.data.is_steady() && is_steady_at(own_.span.begin - 1) && is_steady_at(own_.span.end);
    }

    /// The stretch that a link of node s comes from. Null if that is its own, or an obstacle lies between.
    [[nodiscard]] const side_rule<T>* across_joint(int s, int direction) const {
        if (own_.span.size() == frame_.length()) {
            return nullptr;
        }
        const int origin = frame_.origin(s, direction);
        const side_rule<T>& other = all_.at(frame_, origin);
        return &other != &own_ && wetted_.goes_on(s, origin - s) ? &other : nullptr;
    }

    /// Whether the link is a mirror's, at its joint with a wall.
    [[nodiscard]] bool bounces_at_joint(int s, int direction) const {
        const side_rule<T>* const other = across_joint(s, direction);
        return own_.rule.kind == boundary_kind::slip && other != nullptr && shares_with(*other);
    }

    [[nodiscard]] vec2 crossing(int s, int direction) const {
        return frame_.crossing(wrap(s, frame_.length()), direction);
    }

    /// As `side_datum` gives it.
    [[nodiscard]] vec2 at(int s, int direction, double time) const {
        vec2 datum = side_datum(own_.rule, fluid_, frame_, crossing(s, direction), time);
        if (const side_rule<T>* const other = across_joint(s, direction);
            other != nullptr && shares_with(*other)) {
            const vec2 joint = crossing(frame_.origin(s, direction), direction == 5 ? 6 : 5);
            const double theirs = side_momentum(other->rule, frame_, joint, time).x;
            datum.x = own_.rule.kind == boundary_kind::wall ? (datum.x + theirs) / 2 : theirs;
        }
        return datum;
    }

private:
    [[nodiscard]] bool shares_with(const side_rule<T>& other) const {
        return !own_.is_open() && other.rule.kind == boundary_kind::wall;
    }

    const side_rules<T>& all_;
    const side_rule<T>& own_;
    side_frame frame_;
    const wetted_side& wetted_;
    fluid_parameters fluid_;
};

}  // namespace ricochet::detail
