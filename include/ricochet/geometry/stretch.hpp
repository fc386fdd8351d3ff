#pragma once

#include <algorithm>
#include <concepts>
#include <ricochet/geometry/wetted_side.hpp>
#include <string>

namespace ricochet::detail {

/// The nodes of a side that have one condition: most often all of them. Each range here is one of s.
class stretch {
public:
    stretch(const side_frame& frame, range span, int number, const domain& layout, const solid_map& solids)
        : frame_(frame), span_(span), number_(number), layout_(layout), wetted_(frame, layout, solids) {}

    [[nodiscard]] const side_frame& frame() const { return frame_; }
    [[nodiscard]] const wetted_side& wetted() const { return wetted_; }
    [[nodiscard]] range span() const { return span_; }
    [[nodiscard]] bool is_whole_side() const { return span_.size() == frame_.length(); }
    [[nodiscard]] std::string name() const {
        return is_whole_side() ? frame_.name() : text({"stretch ", number_, " of ", frame_.name()});
    }

    /// Whether the side's two ends meet across a periodic seam.
    [[nodiscard]] bool is_joined() const {
        return frame_.is_horizontal() ? layout_.periodic_x : layout_.periodic_y;
    }

    /// Whether node s, or its image, is in the stretch.
    [[nodiscard]] bool contains(int s) const { return span_.contains(wrap(s, frame_.length())); }

    /// The s under which a node of the side, or its image, is kept.
    [[nodiscard]] int stored(int s) const { return dot(frame_.tangent(), layout_.stored(frame_.node(s, 0))); }

    /// The nodes of the whole side: in a tile, those that this process holds, and those whose links it runs.
    [[nodiscard]] range within(tile part, int layer = 0) const {
        const offset first = frame_.node(0, layer);
        if (frame_.is_horizontal()) {
            return part.rows.contains(first.y) ? part.columns.within({0, frame_.length()}) : range{};
        }
        return part.columns.contains(first.x) ? part.rows : range{};
    }
    [[nodiscard]] range held() const {
        return frame_.is_horizontal() ? range{0, frame_.length()} : layout_.held;
    }
    [[nodiscard]] range linked() const { return within({layout_.columns, layout_.linked}); }

    /// The nodes of the stretch whose results are this process's.
    [[nodiscard]] range owned() const { return within({layout_.columns, layout_.owned}).within(span_); }

    /// Visits those of them that touch the side.
    void for_wetted(function_ref<int> visit) const {
        for (int s = owned().begin; s < owned().end; ++s) {
            if (wetted_.touches(s)) {
                visit(s);
            }
        }
    }

    /// Visits what the stretch and its images have of `part`.
    template <std::invocable<range> Visit>
    void for_parts_of(range part, const Visit& visit) const {
        const int reach = is_whole_side() ? 0 : frame_.length();
        for (int shift = -reach; shift <= reach; shift += frame_.length()) {
            const range own = is_whole_side() ? part : part.within({span_.begin + shift, span_.end + shift});
            if (!own.empty()) {
                visit(own);
            }
        }
    }

    /// In nodes, the further of across the side and along it.
    [[nodiscard]] int distance_to(offset node) const {
        const int s = dot(frame_.tangent(), node);
        return std::max({dot(frame_.normal(), node - frame_.node(0, 0)), span_.begin - s, s + 1 - span_.end});
    }

private:
    side_frame frame_;
    range span_;
    int number_;
    const domain& layout_;
    wetted_side wetted_;
};

}  // namespace ricochet::detail
