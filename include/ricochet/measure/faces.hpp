#pragma once

// The boundaries as a staircase of faces, one for each link along an axis. Every rank knows them all.

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <ricochet/core/disjoint_sets.hpp>
#include <ricochet/core/function_ref.hpp>
#include <ricochet/geometry/domain.hpp>
#include <ricochet/links/link_exchange.hpp>
#include <tuple>
#include <vector>

namespace ricochet::detail {

/// A face, as a node sees it or its image.
struct seen_face {
    std::size_t number;
    offset periods;  ///< from the face to that image
};

/// The faces that meet where a diagonal link passes the corner of its node's cell.
struct vertex_faces {
    enum class form { concave, flat, convex };

    form shape;
    seen_face first;   ///< at a corner, the one whose normal is along x
    seen_face second;  ///< the first again, if there is only one
};

/// Six numbers for each face among `links`, as ranks exchange them.
inline std::vector<double> packed_faces(const std::vector<link_exchange>& links) {
    std::vector<double> numbers;
    for (const link_exchange& each : links) {
        if (each.direction < 5) {
            numbers.insert(numbers.end(), {1.0 * each.node.x, 1.0 * each.node.y, 1.0 * each.direction,
                                           1.0 * each.boundary, 1.0 * each.copy.x, 1.0 * each.copy.y});
        }
    }
    return numbers;
}

class face_table {
public:
    /// `all` are the `packed_faces` of the whole grid.
    face_table(const domain& layout, const std::vector<double>& all) : layout_(layout) {
        for (std::size_t k = 0; k < all.size(); k += 6) {
            const auto pair = [&](std::size_t n) { return convert<int>(vec2{all[k + n], all[k + n + 1]}); };
            faces_.push_back({pair(0), d2q9::velocities[pair(2).x], pair(2).y, pair(4)});
        }
        std::sort(faces_.begin(), faces_.end(),
                  [](const face& a, const face& b) { return a.key() < b.key(); });
        if (layout_.periodic_x || layout_.periodic_y) {
            make_bodies_whole();
        }
    }

    /// The face of a node, or of its image, whose normal points into the fluid along `normal`.
    [[nodiscard]] std::optional<seen_face> find(offset node, offset normal) const {
        const auto key = face{layout_.original(node), normal}.key();
        const auto found = std::partition_point(faces_.begin(), faces_.end(),
                                                [&](const face& each) { return each.key() < key; });
        if (!layout_.has(node) || found == faces_.end() || found->key() != key) {
            return std::nullopt;
        }
        return seen_face{static_cast<std::size_t>(found - faces_.begin()), layout_.periods_to(node)};
    }

    [[nodiscard]] int boundary_of(const seen_face& seen) const { return faces_[seen.number].boundary; }

    /// The periods from the node that sees a face to where the face lies when its body is whole.
    [[nodiscard]] offset copy_of(const seen_face& seen) const {
        return faces_[seen.number].copy - seen.periods;
    }

    /// Empty if a diagonal is all that an obstacle blocks there.
    [[nodiscard]] std::optional<vertex_faces> at_vertex(offset node, offset e) const {
        using form = vertex_faces::form;
        const offset along_x{e.x, 0};
        const offset along_y{0, e.y};
        const std::optional<seen_face> own_x = find(node, along_x);
        const std::optional<seen_face> own_y = find(node, along_y);
        if (own_x && own_y) {
            return vertex_faces{form::concave, *own_x, *own_y};
        }
        const std::optional<seen_face> next_x = find(node - along_y, along_x);
        const std::optional<seen_face> next_y = find(node - along_x, along_y);
        if (own_x) {
            return vertex_faces{form::flat, *own_x, next_x.value_or(*own_x)};
        }
        if (own_y) {
            return vertex_faces{form::flat, *own_y, next_y.value_or(*own_y)};
        }
        if (next_x || next_y) {
            return vertex_faces{form::convex, next_x ? *next_x : *next_y, next_y ? *next_y : *next_x};
        }
        return std::nullopt;
    }

private:
    struct face {
        offset node;
        offset normal;
        int boundary = 0;
        offset copy{};

        [[nodiscard]] std::tuple<int, int, int, int> key() const {
            return {node.y, node.x, normal.x, normal.y};
        }
    };

    /// The face that follows one round its staircase, in the direction `along`.
    [[nodiscard]] std::optional<seen_face> next_to(const face& from, offset along) const {
        if (const std::optional<seen_face> concave = find(from.node, -along)) {
            return concave;
        }
        const std::optional<seen_face> flat = find(from.node + along, from.normal);
        return flat ? flat : find(from.node + along - from.normal, along);
    }

    /// Joins each face that has a solid ahead along an axis to the face on the solid's other side.
    void join_through_solids(offset axis, function_ref<std::size_t, seen_face> join) const {
        std::map<std::tuple<int, int>, std::size_t> far_faces;  // by line, and place on it
        const offset across{axis.y, axis.x};
        for (std::size_t k = 0; k < faces_.size(); ++k) {
            if (faces_[k].normal == axis) {
                far_faces[{dot(across, faces_[k].node), dot(axis, faces_[k].node)}] = k;
            }
        }
        for (std::size_t k = 0; k < faces_.size(); ++k) {
            const int line = dot(across, faces_[k].node);
            const auto is_on_line = [&](auto found) {
                return found != far_faces.end() && std::get<0>(found->first) == line;
            };
            if (faces_[k].normal != -axis) {
                continue;
            }
            if (const auto ahead = far_faces.upper_bound({line, dot(axis, faces_[k].node)});
                is_on_line(ahead)) {
                join(k, {ahead->second, {}});
            } else if (const auto first = far_faces.lower_bound({line, 0});
                       is_on_line(first) && layout_.has(-axis)) {
                join(k, {first->second, axis});
            }
        }
    }

    /// A seam may cut a body, and a mask does not say which parts belong together. So faces are joined
    /// into bodies, and each body is put where most of its faces were given. One that has no end along
    /// an axis stays on the grid, as a side does.
    void make_bodies_whole() {
        disjoint_sets bodies{faces_.size()};
        const auto join = [&](std::size_t k, const seen_face& other) {
            if (faces_[k].boundary >= first_obstacle && faces_[k].boundary == boundary_of(other)) {
                bodies.join(k, other.number, other.periods);
            }
        };
        for (std::size_t k = 0; k < faces_.size(); ++k) {
            if (const std::optional<seen_face> next =
                    next_to(faces_[k], {faces_[k].normal.y, -faces_[k].normal.x})) {
                join(k, *next);
            }
        }
        join_through_solids({1, 0}, join);
        join_through_solids({0, 1}, join);

        std::map<std::tuple<std::size_t, int, int>, int> votes;
        std::vector<int> most_votes(faces_.size());
        std::vector<offset> anchors(faces_.size());
        for (std::size_t k = 0; k < faces_.size(); ++k) {
            const auto [root, periods] = bodies.find(k);
            const offset anchor = faces_[k].copy - periods;
            if (const int count = ++votes[{root, anchor.x, anchor.y}]; count > most_votes[root]) {
                most_votes[root] = count;
                anchors[root] = anchor;
            }
        }
        for (std::size_t k = 0; k < faces_.size(); ++k) {
            const auto [root, periods] = bodies.find(k);
            const offset copy = anchors[root] + periods;
            const offset winding = bodies.winding(root);
            faces_[k].copy = {winding.x != 0 ? 0 : copy.x, winding.y != 0 ? 0 : copy.y};
        }
    }

    domain layout_;
    std::vector<face> faces_;
};

}  // namespace ricochet::detail
