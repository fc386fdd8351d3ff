#pragma once

// The nodes that a side's rule sees: those of the strip, their images across a seam, and those that are
// made up past an end of the side. On a pressure side an obstacle is such an end too.

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <ricochet/core/function_ref.hpp>
#include <ricochet/geometry/wetted_side.hpp>
#include <ricochet/links/past_ends.hpp>
#include <ricochet/links/side_strip.hpp>
#include <ricochet/storage/scene.hpp>

namespace ricochet::detail {

template <precision T>
class side_nodes {
public:
    side_nodes(setting<T>& flow, const side_frame& frame, const side_rules<T>& all, const side_rule<T>& own)
        : setting_(flow),
          frame_(frame),
          span_(own.span),
          reach_(own.rule.reach),
          open_(own.is_open()),
          sees_images_{sees_images(all, own.rule, frame, false), sees_images(all, own.rule, frame, true)},
          joined_(frame.is_horizontal() ? flow.layout.periodic_x : flow.layout.periodic_y),
          wetted_(frame, flow.layout, flow.solids),
          strip_(frame, held(), reach_) {
        require_room(frame_, reach_, joined_);
    }

    [[nodiscard]] const wetted_side& wetted() const { return wetted_; }
    [[nodiscard]] side_strip<T>& strip() { return strip_; }
    [[nodiscard]] const side_strip<T>& strip() const { return strip_; }

    /// The s that this process holds, and those whose results are its own.
    [[nodiscard]] range held() const {
        return frame_.is_horizontal() ? range{0, frame_.length()} : setting_.layout.held;
    }
    [[nodiscard]] range owned() const {
        return within({setting_.layout.columns, setting_.layout.owned}).within(span_);
    }

    /// Visits the s of the owned nodes that touch the side.
    void for_wetted(function_ref<int> visit) const {
        const range own = owned();
        for (int s = own.begin; s < own.end; ++s) {
            if (wetted_.touches(s)) {
                visit(s);
            }
        }
    }

    /// Those of the whole side whose links it runs.
    [[nodiscard]] range linked() const { return within({setting_.layout.columns, setting_.layout.linked}); }

    /// The s of the stretch that the rule is for, and whether node s or its image is in it.
    [[nodiscard]] range span() const { return span_; }
    [[nodiscard]] bool is_whole_side() const { return span_.size() == frame_.length(); }
    [[nodiscard]] bool is_own(int s) const { return span_.contains(wrap(s, frame_.length())); }

    /// Visits what the stretch and its images have of `part`.
    template <std::invocable<range> Visit>
    void for_own_parts(range part, const Visit& visit) const {
        const int periods = is_whole_side() ? 0 : 1;
        for (int shift = -periods * frame_.length(); shift <= periods * frame_.length();
             shift += frame_.length()) {
            const range own = is_whole_side() ? part : part.within({span_.begin + shift, span_.end + shift});
            if (!own.empty()) {
                visit(own);
            }
        }
    }

    /// Copies what the rule will read from a tile that has just been relaxed.
    void capture(const storage<T>& values, tile part, std::int64_t time) {
        if (!is_whole_side() && !joined_) {
            const int first = std::max(span_.begin - max_reach, 0);
            range& along = frame_.is_horizontal() ? part.columns : part.rows;
            along = along.within({first - first % line<T>, span_.end + max_reach});
            if (along.empty()) {
                return;
            }
        }
        strip_.capture(values, part, time);
    }

    /// The s of the side's nodes in a tile.
    [[nodiscard]] range within(tile part) const {
        const offset first = frame_.node(0, 0);
        if (frame_.is_horizontal()) {
            return part.rows.contains(first.y) ? part.columns.within({0, frame_.length()}) : range{};
        }
        return part.columns.contains(first.x) ? part.rows : range{};
    }

    /// The s under which a node of the side, or its image, is kept.
    [[nodiscard]] int stored(int s) const {
        return dot(frame_.tangent(), setting_.layout.stored(frame_.node(s, 0)));
    }

    [[nodiscard]] T outgoing(int s, int k, std::int64_t time) const {
        return strip_.node(s, 0, time)[d2q9::opposite[entering[k]]];
    }

    /// Fills the strip from `relaxed(node)` instead of from a sweep.
    void capture_from(const std::function<populations<T>(offset)>& relaxed, range rows, std::int64_t time) {
        for (int layer = 0; layer <= reach_; ++layer) {
            for (int s = held().begin; s < held().end; ++s) {
                if (rows.contains(frame_.node(s, layer).y)) {
                    keep(s, layer, time, relaxed(frame_.node(s, layer)));
                }
            }
        }
    }

    /// The same from a caller's arrays, for what the owned nodes read.
    void capture_from(const array_window<T>& relaxed, std::int64_t time) {
        const range own = owned();
        for (int s = own.begin - reach_; s < own.end + reach_ && !own.empty(); ++s) {
            for (int layer = 0; layer <= reach_ && setting_.layout.has(frame_.node(s, 0)); ++layer) {
                keep(stored(s), layer, time, relaxed.node(setting_.layout.stored(frame_.node(s, layer))));
            }
        }
    }

    /// Gives the strip a node past each end in `span`, so that the loop is right up to the ends.
    void pad_ends(range span, std::int64_t time) {
        for (const int way : {-1, 1}) {
            const int end = way < 0 ? 0 : frame_.length() - 1;
            if (pads_ends() && span.contains(end)) {
                strip_.set_node(end + way, 0, time, past_ends(end, end + way, 0, time));
                strip_.set_node(end + way, 1, time, past_ends(end, end + way, 1, time));
            }
        }
    }

    /// Whether the rule at s can have a node within its reach.
    [[nodiscard]] bool has(int s, offset from_node) const {
        return is_past_obstacle(s, from_node) || is_joined_to(s, from_node);
    }

    /// Whether it is a node of the strip, with no end, seam or obstacle on the way to it.
    [[nodiscard]] bool is_in_strip(int s, offset from_node) const {
        const range side{0, frame_.length()};
        return side.contains(s) && side.contains(s + frame_.sense() * from_node.x) &&
               is_joined_to(s, from_node);
    }

    /// Whether all that is within reach is in the strip as the rule should see it.
    [[nodiscard]] bool is_plain(int s) const {
        bool plain =
            has_plain_ends() || range{reach_, frame_.length() - reach_}.contains(wrap(s, frame_.length()));
        for (int y = 0; y <= reach_; ++y) {
            for (int x = -reach_; x <= reach_; ++x) {
                plain = plain && is_joined_to(s, {x, y});
            }
        }
        return plain;
    }

    [[nodiscard]] RICOCHET_NOINLINE populations<T> node(int s, offset from_node, std::int64_t time) const {
        const int way = frame_.sense() * from_node.x;
        if (!is_past_obstacle(s, from_node)) {
            return past_ends(s, s + way, from_node.y, time);
        }
        const populations<T> here = strip_.node(s, 0, time);
        if (!setting_.solids.is_open(frame_.node(s, 0), -way * frame_.tangent())) {
            return here;
        }
        const populations<T> behind = past_ends(s, s - way, 0, time);
        return for_directions([&](int k) { return 2 * here[k] - behind[k]; });
    }

private:
    void keep(int s, int layer, std::int64_t time, const populations<T>& f) {
        strip_.set_node(s, layer, time, for_directions([&](int k) { return f[frame_.direction(k)]; }));
    }

    /// On several ranks, the seam of joined rows is not at an end of the strip. It needs no padding there,
    /// and a pressure drop would be missed.
    [[nodiscard]] bool has_plain_ends() const {
        return reach_ == 1 && (!joined_ || frame_.is_horizontal() || setting_.layout.density_drop.y == 0);
    }
    [[nodiscard]] bool pads_ends() const {
        return has_plain_ends() && (!joined_ || frame_.is_horizontal() || setting_.layout.wraps);
    }

    [[nodiscard]] bool is_past_obstacle(int s, offset from_node) const {
        return open_ && from_node.y == 0 && std::abs(from_node.x) == 1 && !is_joined_to(s, from_node);
    }

    /// Whether open links lead to the node, or to both that it is extrapolated from.
    [[nodiscard]] RICOCHET_NOINLINE bool is_joined_to(int s, offset from_node) const {
        const int target = s + frame_.sense() * from_node.x;
        const auto reaches = [&](int at) {
            return setting_.solids.reaches(frame_.node(s, 0),
                                           frame_.node(at, from_node.y) - frame_.node(s, 0));
        };
        if (joined_ || range{0, frame_.length()}.contains(target)) {
            return reaches(target);
        }
        if (sees_images_[target < 0 ? 0 : 1]) {
            return reaches(target < 0 ? -1 - target : 2 * frame_.length() - 1 - target);
        }
        return target < 0 ? reaches(0) && reaches(1)
                          : reaches(frame_.length() - 1) && reaches(frame_.length() - 2);
    }

    /// Node `target` as node s sees it.
    [[nodiscard]] RICOCHET_NOINLINE populations<T> past_ends(int s, int target, int layer,
                                                             std::int64_t time) const {
        const auto inside = [&](int at) { return strip_.node(at, layer, time); };
        if (!joined_) {
            if (range{0, frame_.length()}.contains(target)) {
                return inside(target);
            }
            if (!sees_images_[target < 0 ? 0 : 1]) {
                return extrapolated_node(frame_, target, inside);
            }
            const fluid_facts& fluid = setting_.fluid;
            const T force = frame_.to_frame(setting_.force.at(frame_.node(s, 0), time)).x;
            return mirrored_node(frame_, target, inside,
                                 for_directions([&](int e) { return setting_.fluid.weight(e); }),
                                 force / static_cast<T>(fluid.parameters.sound_speed_squared()));
        }
        const double jump = setting_.layout.density_jump(frame_.node(s, 0), frame_.node(target, 0));
        return setting_.fluid.raised(inside(stored(target)), static_cast<T>(jump));
    }

    setting<T>& setting_;
    side_frame frame_;
    range span_;
    int reach_;
    bool open_;
    std::array<bool, 2> sees_images_;  ///< below s = 0, and beyond the last node
    bool joined_;                      ///< whether the side's two ends meet across a periodic seam
    wetted_side wetted_;
    side_strip<T> strip_;
};

}  // namespace ricochet::detail
