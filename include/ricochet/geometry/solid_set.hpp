#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <ricochet/geometry/domain.hpp>
#include <ricochet/geometry/indexed_region.hpp>
#include <utility>
#include <vector>

namespace ricochet::detail {

/// Calls `visit(k)` for each of the cells `among`, of the width `width`, whose centre or one of its
/// images is between `low` and `high`. A period holds `count` cells; 0 means that there are no images.
inline void for_cells_between(double low, double high, double width, range among, int count,
                              function_ref<int> visit) {
    const double first = std::ceil(std::max(low, -1e15) / width - 0.5);
    const double last = std::floor(std::min(high, 1e15) / width - 0.5);
    if (count > 0 && last - first + 1 >= count) {
        for (int k = among.begin; k < among.end; ++k) {
            visit(k);
        }
        return;
    }
    const range images = periods_to_meet(first, last, among.begin, among.end - 1, count);
    for (int n = images.begin; n < images.end; ++n) {
        const auto begin = static_cast<int>(std::max<double>(first + 1.0 * n * count, among.begin));
        const auto end = static_cast<int>(std::min<double>(last + 1.0 * n * count + 1, among.end));
        for (int k = begin; k < end; ++k) {
            visit(k);
        }
    }
}

/// Refuses a solid whose copies across periodic sides cannot be numbered, or would take too long to ask.
inline void require_repeatable(const primitive& solid, const domain& layout, int obstacle) {
    constexpr double farthest = 1e9;
    constexpr double few_copies = 64;
    constexpr double most_effort = 1e7;
    if (!solid.extent.is_bounded()) {
        return;
    }
    const vec2 size = layout.length_of({1, 1});
    double copies = 1;
    double nodes = 1;
    for (double vec2::*axis : {&vec2::x, &vec2::y}) {
        const double low = solid.extent.low.*axis;
        const double high = solid.extent.high.*axis;
        if (layout.period().*axis == 0) {
            nodes *= std::max(0.0, std::min(high + 1, size.*axis) - std::max(low - 1, 0.0));
            continue;
        }
        if (low < -farthest || high > size.*axis + farthest) {
            reject({"obstacle ", obstacle, " reaches ",
                    axis == &vec2::x ? "x = " : "y = ", low < -farthest ? low : high,
                    ", which is too far from the grid to be repeated across its periodic sides: keep it "
                    "within 1e9 cells"});
        }
        copies *= std::max(1.0, (high - low) / size.*axis);
        nodes *= std::min(high - low + 2, size.*axis);
    }
    if (!solid.is_box && copies > few_copies && copies * nodes * solid.effort > most_effort) {
        reject(
            {"obstacle ", obstacle, " is so much larger than the grid that ", std::ceil(copies),
             " copies of it overlap there, since it is repeated across periodic sides: check its units, or "
             "keep the part that you mean with & box(low, high)"});
    }
}

/// The shapes of all the obstacles, sorted into bins so that a question is put only to those nearby.
class solid_set {
public:
    solid_set(const domain& layout, const std::vector<region>& obstacles) : layout_(layout) {
        for (int k = 0; k < std::ssize(obstacles); ++k) {
            const grid given = obstacles[k].mask_size();
            if (given != grid{} && given != layout.size) {
                reject({"the mask has ", given.nx, " x ", given.ny, " nodes but the grid has ",
                        layout.size.nx, " x ", layout.size.ny});
            }
            for (region& part : obstacles[k].united_parts()) {
                solids_.emplace_back(std::move(part)).for_each_primitive([&](const primitive* each) {
                    require_repeatable(*each, layout, k);
                });
                owners_.push_back(k);
            }
        }
        bins_across_ = std::min(1024, 2 * static_cast<int>(std::sqrt(solids_.size())) + 1);
        bin_size_ = {1.0 * layout.size.nx / bins_across_, 1.0 * layout.size.ny / bins_across_};
        bins_.resize(static_cast<std::size_t>(bins_across_) * bins_across_);
        for (int k = 0; k < std::ssize(solids_); ++k) {
            sort_in(k);
        }
    }

    /// Each part of a union is one of these.
    [[nodiscard]] const std::vector<indexed_region>& all() const { return solids_; }

    [[nodiscard]] int obstacle_of(int part) const { return owners_[part]; }

    /// Those that may lie within two cells of a point, in their order.
    [[nodiscard]] const std::vector<int>& near(vec2 point) const {
        const auto bin = [&](double x, double width, bool periodic) {
            const auto k = static_cast<int>(std::floor(x / width));
            return periodic ? wrap(k, bins_across_) : std::clamp(k, 0, bins_across_ - 1);
        };
        return bins_[bin(point.y, bin_size_.y, layout_.periodic_y) * bins_across_ +
                     bin(point.x, bin_size_.x, layout_.periodic_x)];
    }

    /// The first obstacle that holds a point, as if a segment had met it there.
    [[nodiscard]] std::optional<surface_hit> holder_of(vec2 point, vec2 from_outside) const {
        for (const int k : near(point)) {
            if (solids_[k].contains(point, layout_.period())) {
                return surface_hit{1, solids_[k].copy_between(from_outside, point, layout_.period()),
                                   owners_[k]};
            }
        }
        return std::nullopt;
    }

    [[nodiscard]] bool contains(vec2 point) const {
        return std::any_of(near(point).begin(), near(point).end(),
                           [&](int k) { return solids_[k].contains(point, layout_.period()); });
    }

    /// The nearest surface on a segment no longer than a link, and the first given of equals.
    [[nodiscard]] std::optional<surface_hit> first_hit(const segment& line) const {
        std::optional<surface_hit> nearest;
        for (const int k : near(line.from)) {
            const std::optional<surface_hit> hit = solids_[k].first_hit(line, layout_.period());
            if (hit && (!nearest || hit->fraction < nearest->fraction - 1e-12)) {
                nearest = {hit->fraction, hit->copy, owners_[k]};
            }
        }
        return nearest;
    }

    /// The unit normal, against the segment, of the first surface on it. At an edge of the surface it is
    /// the segment's own direction.
    [[nodiscard]] vec2 normal_on(const segment& line) const {
        const vec2 aside = 1e-5 * vec2{-line.step.y, line.step.x};
        const segment left{line.from + aside, line.step};
        const segment right{line.from - aside, line.step};
        const std::optional<surface_hit> on_left = first_hit(left);
        const std::optional<surface_hit> on_right = first_hit(right);
        const vec2 tangent =
            on_left && on_right ? left.at(on_left->fraction) - right.at(on_right->fraction) : aside;
        return (1 / std::sqrt(dot(tangent, tangent))) * vec2{-tangent.y, tangent.x};
    }

private:
    void sort_in(int k) {
        const bounds extent = solids_[k].extent();
        const vec2 margin = vec2{2, 2} + 0.5 * bin_size_;
        const range all{0, bins_across_};
        for_cells_between(extent.low.y - margin.y, extent.high.y + margin.y, bin_size_.y, all,
                          layout_.periodic_y ? bins_across_ : 0, [&](int y) {
                              for_cells_between(extent.low.x - margin.x, extent.high.x + margin.x,
                                                bin_size_.x, all, layout_.periodic_x ? bins_across_ : 0,
                                                [&](int x) { bins_[y * bins_across_ + x].push_back(k); });
                          });
    }

    domain layout_;
    std::vector<indexed_region> solids_;
    std::vector<int> owners_;  ///< the obstacle of each
    int bins_across_ = 1;
    vec2 bin_size_{};
    std::vector<std::vector<int>> bins_;
};

}  // namespace ricochet::detail
