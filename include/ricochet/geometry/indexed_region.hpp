#pragma once

#include <algorithm>
#include <optional>
#include <ricochet/geometry/box_index.hpp>
#include <ricochet/geometry/region.hpp>
#include <utility>
#include <vector>

namespace ricochet::detail {

/// A region made ready for many questions, each of which is put only to the parts nearby. The parts are
/// layers that add or take away in turn.
class indexed_region {
public:
    RICOCHET_COLD explicit indexed_region(region given, int depth = 0)
        : whole_(std::move(given)), reach_(whole_.extent()) {
        if (whole_.only() != nullptr) {
            return;
        }
        std::vector<bounds> boxes;
        for (const region::term& each : whole_.terms()) {
            const auto first = static_cast<int>(layers_.size());
            for (region& part : each.operand->united_parts()) {
                boxes.push_back(layers_.emplace_back(std::move(part), region::one_deeper(depth)).reach_);
                roles_.push_back({each.adds, first});
                reach_ = reach_.joined(boxes.back());
            }
        }
        index_ = box_index{boxes};
    }

    [[nodiscard]] const region& whole() const { return whole_; }
    [[nodiscard]] const bounds& extent() const { return whole_.extent(); }
    [[nodiscard]] bool is_staircase() const { return whole_.is_staircase(); }

    [[nodiscard]] bool contains(vec2 point, vec2 period) const {
        if (const primitive* const only = whole_.only()) {
            return only->copy_at(point, period).has_value();
        }
        bool inside = false;
        index_.for_each_near_in_order({point, point}, period, [&](int k) {
            if (roles_[k].adds != inside && layers_[k].contains(point, period)) {
                inside = roles_[k].adds;
            }
        });
        return inside;
    }

    void for_each_primitive(function_ref<const primitive*> visit) const {
        if (const primitive* const only = whole_.only()) {
            visit(only);
        }
        for (const indexed_region& layer : layers_) {
            layer.for_each_primitive(visit);
        }
    }

    void add_crossings(const segment& line, vec2 period, crossings& found) const {
        if (const primitive* const only = whole_.only()) {
            only->add_crossings(line, period, found);
        } else {
            index_.for_each_near(bounds::of(line), period,
                                 [&](int k) { layers_[k].add_crossings(line, period, found); });
        }
    }

    /// The segment must start outside. However thin a solid is, it lies between two crossings.
    [[nodiscard]] std::optional<surface_hit> first_hit(const segment& line, vec2 period) const {
        crossings found{1};
        add_crossings(line, period, found);
        std::sort(found.begin(), found.end());
        const auto is_inside = [&](double t) { return contains(line.at(t), period); };
        double outside = 0;
        for (const double next : found) {
            if (next <= outside || next > 1) {
                continue;
            }
            for (const double t : {(outside + next) / 2, next}) {
                if (is_inside(t)) {
                    const auto [before, after] = is_staircase()
                                                     ? std::pair{outside, t}
                                                     : bracket_surface_at_crossing(outside, t, is_inside);
                    return surface_hit{is_staircase() ? 0.5 : after,
                                       copy_between(line.at(before), line.at(after), period)};
                }
                outside = t;
            }
        }
        return std::nullopt;
    }

    /// The copy of the primitive whose surface parts two points. It is in the last term that parts them.
    [[nodiscard]] offset copy_between(vec2 a, vec2 b, vec2 period) const {
        if (const primitive* const only = whole_.only()) {
            const std::optional<offset> copy = only->copy_at(b, period);
            return copy ? *copy : only->copy_at(a, period).value_or(offset{});
        }
        std::vector<int> at_a = last_holders_of(a, period);
        std::vector<int> at_b = last_holders_of(b, period);
        for (; !at_a.empty() && !at_b.empty() && is_one_term(at_a.back(), at_b.back()); at_a.pop_back()) {
            at_b.pop_back();
        }
        const int last = std::max(at_a.empty() ? 0 : at_a.back(), at_b.empty() ? 0 : at_b.back());
        return layers_[last].copy_between(a, b, period);
    }

private:
    struct role {
        bool adds;
        int term;  ///< the same for the parts of one union that is added or taken away
    };

    [[nodiscard]] bool is_one_term(int a, int b) const { return roles_[a].term == roles_[b].term; }

    /// For each term but the first that holds a point, the last of its layers that does.
    [[nodiscard]] std::vector<int> last_holders_of(vec2 point, vec2 period) const {
        std::vector<int> found;
        index_.for_each_near_in_order({point, point}, period, [&](int k) {
            if (k > 0 && layers_[k].contains(point, period)) {
                if (!found.empty() && is_one_term(found.back(), k)) {
                    found.pop_back();
                }
                found.push_back(k);
            }
        });
        return found;
    }

    region whole_;
    bounds reach_;  ///< of all its primitives, those that are taken away too
    std::vector<indexed_region> layers_;
    std::vector<role> roles_;
    box_index index_;
};

}  // namespace ricochet::detail
