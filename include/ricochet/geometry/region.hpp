#pragma once

// What a shape is made of: primitives, each repeated across periodic sides, joined and subtracted.

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <optional>
#include <ricochet/core/function_ref.hpp>
#include <ricochet/geometry/grid.hpp>
#include <ricochet/geometry/placement.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ricochet::detail {

/// The points from + t step, for t from 0 to 1.
struct segment {
    vec2 from;
    vec2 step;

    [[nodiscard]] vec2 at(double t) const { return from + t * step; }
};

struct bounds {
    vec2 low{-unbounded, -unbounded};
    vec2 high{unbounded, unbounded};

    static bounds of(const segment& line) {
        return bounds{line.from, line.from}.joined({line.at(1), line.at(1)});
    }

    [[nodiscard]] bool is_bounded() const { return high.x < unbounded; }
    [[nodiscard]] bounds grown(double by) const { return {low - vec2{by, by}, high + vec2{by, by}}; }
    [[nodiscard]] bounds joined(const bounds& other) const {
        return {{std::min(low.x, other.low.x), std::min(low.y, other.low.y)},
                {std::max(high.x, other.high.x), std::max(high.y, other.high.y)}};
    }
    [[nodiscard]] bounds overlap(const bounds& other) const {
        return {{std::max(low.x, other.low.x), std::max(low.y, other.low.y)},
                {std::min(high.x, other.high.x), std::min(high.y, other.high.y)}};
    }
    [[nodiscard]] bool is_empty() const { return low.x > high.x || low.y > high.y; }
    [[nodiscard]] bool contains(vec2 p) const {
        return p.x >= low.x && p.x <= high.x && p.y >= low.y && p.y <= high.y;
    }
};

/// The numbers of periods by which [low, high] can be moved to meet [first, last]. A period of 0
/// means that it cannot be moved.
inline range periods_to_meet(double low, double high, double first, double last, double period) {
    if (period == 0) {
        return {0, high >= first && low <= last ? 1 : 0};
    }
    const auto whole = [](double count) { return static_cast<int>(std::clamp(count, -1e9, 1e9)); };
    return {whole(std::ceil((first - high) / period)), whole(std::floor((last - low) / period)) + 1};
}

/// Values of t at which a segment may enter or leave a solid. Too many do no harm.
using crossings = std::vector<double>;

/// One solid, as it was given.
struct primitive {
    std::function<bool(vec2)> inside;
    std::function<void(const segment&, crossings&)> find_crossings;
    std::function<primitive(const placement&)> placed;
    bounds extent{};       ///< if there are none, what lies on the grid is repeated
    bool is_mask = false;  ///< no part of it is thinner than a cell
    bool is_box = false;   ///< it fills its extent
    double effort = 1;     ///< of drawing one copy, roughly, against that of a circle

    /// By how many periods a point must be moved to lie in the solid; by none if that will do.
    [[nodiscard]] std::optional<offset> copy_at(vec2 point, vec2 period) const {
        const auto holds = [&](offset periods) {
            const vec2 image = moved(point, periods, period);
            return extent.contains(image) && inside(image);
        };
        if (!extent.is_bounded()) {
            return holds(onto_grid(point, period)) ? std::optional{onto_grid(point, period)} : std::nullopt;
        }
        if (holds({})) {
            return offset{};
        }
        // Most points have no other image near the solid.
        const auto stays = [](double low, double high, double x, double length) {
            return length == 0 || (x - length < low && x + length > high);
        };
        if (stays(extent.low.x, extent.high.x, point.x, period.x) &&
            stays(extent.low.y, extent.high.y, point.y, period.y)) {
            return std::nullopt;
        }
        const auto [across, up] = images({point, point}, period);
        for (int y = up.begin; y < up.end; y = next_image(y, up)) {
            for (int x = across.begin; x < across.end; x = next_image(x, across)) {
                if (holds({x, y})) {
                    return offset{x, y};
                }
            }
        }
        return std::nullopt;
    }

    void add_crossings(const segment& line, vec2 period, crossings& found) const {
        if (!extent.is_bounded()) {
            add_crossings_on_grid(line, period, found);
            return;
        }
        const auto [across, up] = images(bounds::of(line), period);
        for (int y = up.begin; y < up.end; y = next_image(y, up)) {
            for (int x = across.begin; x < across.end; x = next_image(x, across)) {
                find_crossings({moved(line.from, {x, y}, period), line.step}, found);
            }
        }
    }

private:
    static vec2 moved(vec2 point, offset periods, vec2 period) {
        return {point.x + periods.x * period.x, point.y + periods.y * period.y};
    }

    /// Of a box that is many periods long, all the images but those near its ends are alike.
    [[nodiscard]] int next_image(int n, range all) const {
        return is_box && n == all.begin + 2 ? std::max(n + 1, all.end - 3) : n + 1;
    }

    static offset onto_grid(vec2 point, vec2 period) {
        const auto along = [](double x, double length) {
            return length > 0 ? -static_cast<int>(std::floor(x / length)) : 0;
        };
        return {along(point.x, period.x), along(point.y, period.y)};
    }

    [[nodiscard]] std::pair<range, range> images(const bounds& near, vec2 period) const {
        return {periods_to_meet(near.low.x, near.high.x, extent.low.x, extent.high.x, period.x),
                periods_to_meet(near.low.y, near.high.y, extent.low.y, extent.high.y, period.y)};
    }

    /// A link meets a seam at its middle, so each half is looked at where it lies on the grid.
    void add_crossings_on_grid(const segment& line, vec2 period, crossings& found) const {
        const offset first = onto_grid(line.at(0.25), period);
        const offset second = onto_grid(line.at(0.75), period);
        if (first == second) {
            find_crossings({moved(line.from, first, period), line.step}, found);
            return;
        }
        found.push_back(0.5);
        for (const double start : {0.0, 0.5}) {
            const std::size_t before = found.size();
            find_crossings({moved(line.at(start), start == 0 ? first : second, period), 0.5 * line.step},
                           found);
            for (std::size_t k = before; k < found.size(); ++k) {
                found[k] = start + found[k] / 2;
            }
        }
    }
};

/// Where a segment first meets a solid.
struct surface_hit {
    double fraction = 1;
    offset copy{};  ///< the periods from there to the same place on the shape as it was given
    int obstacle = 0;
};

/// The first t at which a segment that is outside at `outside` and inside at `inside` is in a solid.
template <std::predicate<double> Inside>
std::pair<double, double> bracket_surface(double outside, double inside, const Inside& is_inside) {
    for (int halving = 0; halving < 44; ++halving) {
        const double middle = (outside + inside) / 2;
        (is_inside(middle) ? inside : outside) = middle;
    }
    return {outside, inside};
}

/// The same where one of the two is a crossing. The surface is nearly always next to it, and then most
/// halvings need not ask.
template <std::predicate<double> Inside>
std::pair<double, double> bracket_surface_at_crossing(double outside, double inside,
                                                      const Inside& is_inside) {
    const double margin = std::min(2e-12, (inside - outside) / 4);
    const bool is_at_start = is_inside(outside + margin);
    const double surely_inside = is_at_start ? outside + margin : inside;
    const double surely_outside = !is_at_start && !is_inside(inside - margin) ? inside - margin : outside;
    return bracket_surface(outside, inside, [&](double t) {
        return t >= surely_inside || (t > surely_outside && is_inside(t));
    });
}

/// A primitive, or the union or difference of two regions. Copies share their parts.
class region {
public:
    /// A region that is added to, or taken from, what comes before it.
    struct term {
        const region* operand;
        bool adds;
    };

    explicit region(primitive only, grid mask_size = {})
        : extent_(only.extent),
          mask_size_(mask_size),
          only_(std::make_shared<const primitive>(std::move(only))) {}

    region(const region& first, const region& second, bool is_union);

    /// Of one or more, in order.
    static region union_of(std::span<const region> parts) {
        const std::size_t half = parts.size() / 2;
        return half == 0 ? parts[0]
                         : region{union_of(parts.first(half)), union_of(parts.subspan(half)), true};
    }

    static grid common_mask_size(const region& first, const region& second) {
        const grid size = first.mask_size_ != grid{} ? first.mask_size_ : second.mask_size_;
        if (second.mask_size_ != grid{} && second.mask_size_ != size) {
            reject({"cannot combine masks of ", size.nx, " x ", size.ny, " and ", second.mask_size_.nx, " x ",
                    second.mask_size_.ny, " nodes"});
        }
        return size;
    }

    /// A mask that has been placed no longer stands for the whole grid, and may have any size.
    [[nodiscard]] region placed(const placement& map, int depth = 0) const {
        if (only_) {
            return region{only_->placed(map)};
        }
        std::optional<region> made;
        for (const term& each : terms()) {
            std::vector<region> parts = each.operand->united_parts();
            for (region& part : parts) {
                part = part.placed(map, one_deeper(depth));
            }
            made = made ? region{*made, union_of(parts), each.adds} : union_of(parts);
        }
        return made.value();
    }

    [[nodiscard]] const bounds& extent() const { return extent_; }

    /// Of the mask that it was made from, if any.
    [[nodiscard]] grid mask_size() const { return mask_size_; }

    /// A bare mask, which cuts every link at its middle.
    [[nodiscard]] bool is_staircase() const { return only_ && only_->is_mask; }

    /// Null unless it is a primitive.
    [[nodiscard]] const primitive* only() const { return only_.get(); }

    /// Asks every part in turn. `indexed_region` is for many questions.
    [[nodiscard]] bool contains(vec2 point, vec2 period) const;

    /// The regions of which it is the union, in order.
    [[nodiscard]] std::vector<region> united_parts() const;

    /// It as a chain such as a - b | c - d, read from the left. The first is a primitive.
    [[nodiscard]] std::vector<term> terms() const;

    /// Refuses a shape whose parts lie so deep within each other that walking them might overflow the stack.
    static int one_deeper(int depth) {
        constexpr int deepest = 1000;
        if (depth >= deepest) {
            reject({"a shape has differences within differences more than ", deepest,
                    " deep, as in a - (b - (c - ...)): put the larger part on the left of each - and |"});
        }
        return depth + 1;
    }

private:
    struct operands;

    bounds extent_;
    grid mask_size_;
    std::shared_ptr<const primitive> only_;
    std::shared_ptr<const operands> parts_;
    bool is_union_ = false;
};

struct region::operands {
    operands(region left, region right) : first(std::move(left)), second(std::move(right)) {}
    operands(const operands&) = delete;
    operands& operator=(const operands&) = delete;

    /// Lets go of a long chain link by link. Whatever dies here finds its own parts still held by `left`.
    RICOCHET_NOINLINE ~operands() {
        if (first.parts_.use_count() != 1 && second.parts_.use_count() != 1) {
            return;
        }
        std::vector<std::shared_ptr<const operands>> left;
        left.push_back(std::move(first.parts_));
        left.push_back(std::move(second.parts_));
        while (!left.empty()) {
            const std::shared_ptr<const operands> next = std::move(left.back());
            left.pop_back();
            if (next.use_count() == 1) {
                left.push_back(next->first.parts_);
                left.push_back(next->second.parts_);
            }
        }
    }

    region first;
    region second;
};

inline region::region(const region& first, const region& second, bool is_union)
    : extent_(is_union ? first.extent_.joined(second.extent_) : first.extent_),
      mask_size_(common_mask_size(first, second)),
      parts_(std::make_shared<const operands>(first, second)),
      is_union_(is_union) {}

inline bool region::contains(vec2 point, vec2 period) const {
    // Each region whose first part is being asked, and whether its answer counts the other way round.
    std::vector<std::pair<const region*, bool>> waiting;
    bool inverted = false;
    for (const region* next = this;;) {
        for (; next->parts_; next = &next->parts_->first) {
            waiting.emplace_back(next, inverted);
        }
        const bool inside = next->only_->copy_at(point, period).has_value() != inverted;
        // A union is settled by a first part that holds the point, and a difference by one that does not.
        while (!waiting.empty() && (inside != waiting.back().second) == waiting.back().first->is_union_) {
            waiting.pop_back();
        }
        if (waiting.empty()) {
            return inside;
        }
        next = &waiting.back().first->parts_->second;
        inverted = waiting.back().first->is_union_ ? waiting.back().second : !waiting.back().second;
        waiting.pop_back();
    }
}

inline std::vector<region> region::united_parts() const {
    std::vector<region> found;
    for (std::vector<const region*> left{this}; !left.empty();) {
        const region& next = *left.back();
        left.pop_back();
        if (next.is_union_) {
            left.insert(left.end(), {&next.parts_->second, &next.parts_->first});
        } else {
            found.push_back(next);
        }
    }
    return found;
}

inline std::vector<region::term> region::terms() const {
    std::vector<term> found;
    const region* next = this;
    for (; next->parts_; next = &next->parts_->first) {
        found.push_back({&next->parts_->second, next->is_union_});
    }
    found.push_back({next, true});
    std::reverse(found.begin(), found.end());
    return found;
}

}  // namespace ricochet::detail
