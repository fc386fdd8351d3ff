#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ricochet/geometry/box_index.hpp>
#include <ricochet/geometry/crossings.hpp>
#include <utility>
#include <vector>

namespace ricochet::detail {

/// The edges from each vertex to the next, indexed so that a question is put only to those nearby.
class polyline {
public:
    explicit polyline(std::vector<vec2> vertices)
        : vertices_(std::move(vertices)), edges_(boxes_of(vertices_)) {}

    [[nodiscard]] const std::vector<vec2>& vertices() const { return vertices_; }

    /// Visits the ends of each edge that meets `place` or comes within rounding of it, and some others.
    void for_edges_near(const bounds& place, function_ref<vec2, vec2> visit) const {
        edges_.for_each_near(place, {}, [&](int k) { visit(vertices_[k], vertices_[k + 1]); });
    }

    void add_crossings(const segment& line, crossings& found) const {
        const double length = std::max({std::abs(line.step.x), std::abs(line.step.y), 1e-100});
        for_edges_near(bounds::of(line).grown(edge_margin / length),
                       [&](vec2 a, vec2 b) { add_edge_crossings(a, b, line, found); });
    }

private:
    static std::vector<bounds> boxes_of(const std::vector<vec2>& vertices) {
        std::vector<bounds> boxes;
        for (std::size_t k = 1; k < vertices.size(); ++k) {
            const bounds box = bounds{vertices[k - 1], vertices[k - 1]}.joined({vertices[k], vertices[k]});
            const double farthest = std::max({-box.low.x, -box.low.y, box.high.x, box.high.y});
            boxes.push_back(box.grown(1e-6 + 1e-14 * farthest));
        }
        return boxes;
    }

    std::vector<vec2> vertices_;
    box_index edges_;
};

}  // namespace ricochet::detail
