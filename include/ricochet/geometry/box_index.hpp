#pragma once

#include <algorithm>
#include <cstddef>
#include <ricochet/core/function_ref.hpp>
#include <ricochet/geometry/region.hpp>
#include <vector>

namespace ricochet::detail {

/// Finds which of many boxes meet a given one. It halves them again and again, and keeps the bounds of each
/// half.
class box_index {
public:
    box_index() = default;

    /// A box's number is its place in `boxes`.
    RICOCHET_COLD explicit box_index(const std::vector<bounds>& boxes) {
        for (const bounds& box : boxes) {
            entries_.push_back({box, static_cast<int>(entries_.size())});
        }
        split(0, all());
    }

    /// Visits, in no set order, the number of each box that `place` or a periodic image of it meets.
    void for_each_near(const bounds& place, vec2 period, function_ref<int> visit) const {
        search(0, all(), {place, period, visit});
    }

    /// The same in rising order.
    void for_each_near_in_order(const bounds& place, vec2 period, function_ref<int> visit) const {
        if (all().size() <= most_in_leaf) {
            for_each_near(place, period, visit);
            return;
        }
        std::vector<int> found;
        for_each_near(place, period, [&](int number) { found.push_back(number); });
        std::sort(found.begin(), found.end());
        std::for_each(found.begin(), found.end(), visit);
    }

private:
    static constexpr int most_in_leaf = 8;

    struct entry {
        bounds box;
        int number;
    };

    struct query {
        bounds place;
        vec2 period;
        function_ref<int> visit;

        [[nodiscard]] bool meets(const bounds& box) const {
            return meets_along(place.low.y, place.high.y, box.low.y, box.high.y, period.y) &&
                   meets_along(place.low.x, place.high.x, box.low.x, box.high.x, period.x);
        }
    };

    static bool meets_along(double low, double high, double first, double last, double period) {
        if (high >= first && low <= last) {
            return true;
        }
        // Most places are further than a cell from any image, which takes no division to see.
        return period > 0 && (low + period <= last + 1 || high - period >= first - 1) &&
               !periods_to_meet(low, high, first, last, period).empty();
    }

    static int middle_of(range part) { return part.begin + part.size() / 2; }
    static vec2 centre_of(const entry& each) { return 0.5 * each.box.low + 0.5 * each.box.high; }

    [[nodiscard]] range all() const { return {0, static_cast<int>(entries_.size())}; }

    /// The halves of group n are the groups 2n + 1 and 2n + 2.
    void split(std::size_t group, range part) {
        if (part.empty()) {
            return;
        }
        bounds whole = entries_[part.begin].box;
        bounds centres = bounds::of({centre_of(entries_[part.begin]), {}});
        for (int k = part.begin; k < part.end; ++k) {
            whole = whole.joined(entries_[k].box);
            centres = centres.joined({centre_of(entries_[k]), centre_of(entries_[k])});
        }
        groups_.resize(std::max(groups_.size(), group + 1));
        groups_[group] = whole;
        if (part.size() <= most_in_leaf) {
            return;
        }
        const vec2 spread = centres.high - centres.low;
        double vec2::*const axis = spread.x > spread.y ? &vec2::x : &vec2::y;
        const auto first = entries_.begin();
        std::nth_element(
            first + part.begin, first + middle_of(part), first + part.end,
            [axis](const entry& a, const entry& b) { return centre_of(a).*axis < centre_of(b).*axis; });
        split(2 * group + 1, {part.begin, middle_of(part)});
        split(2 * group + 2, {middle_of(part), part.end});
    }

    void search(std::size_t group, range part, const query& asked) const {
        if (part.empty() || !asked.meets(groups_[group])) {
            return;
        }
        if (part.size() > most_in_leaf) {
            search(2 * group + 1, {part.begin, middle_of(part)}, asked);
            search(2 * group + 2, {middle_of(part), part.end}, asked);
            return;
        }
        for (int k = part.begin; k < part.end; ++k) {
            if (asked.meets(entries_[k].box)) {
                asked.visit(entries_[k].number);
            }
        }
    }

    std::vector<entry> entries_;
    std::vector<bounds> groups_;
};

}  // namespace ricochet::detail
