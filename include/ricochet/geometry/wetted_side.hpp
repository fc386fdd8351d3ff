#pragma once

// How much of a side each node stands for. That is its own cell, but where an obstacle meets the side,
// it reaches to the true junction.

#include <optional>
#include <ricochet/geometry/side.hpp>
#include <ricochet/geometry/solid_map.hpp>

namespace ricochet::detail {

/// Along a side, measured from a node towards a higher s.
struct side_piece {
    double low = -0.5;
    double high = 0.5;
};

struct wetted_cell {
    side_piece wetted{};
    bool meets_low = false;  ///< whether an obstacle ends the side there
    bool meets_high = false;

    [[nodiscard]] bool meets(int way) const { return way < 0 ? meets_low : way > 0 && meets_high; }
};

class wetted_side {
public:
    wetted_side(const side_frame& frame, const domain& layout, const solid_map& solids)
        : frame_(frame), layout_(layout), solids_(solids) {}

    /// Whether node s is fluid, with no obstacle between it and the side.
    [[nodiscard]] bool touches(int s) const {
        const offset node = frame_.node(s, 0);
        return solids_.is_fluid(node) && !solids_.is_cut(node, frame_.direction(entering[0]));
    }

    /// Whether node s, which touches the side, has a neighbour along it that does too.
    [[nodiscard]] bool goes_on(int s, int way) const {
        return solids_.is_open(frame_.node(s, 0), way * frame_.tangent()) && touches(s + way);
    }

    /// Of a node that touches the side.
    [[nodiscard]] wetted_cell cell(int s) const {
        const auto meets = [&](int way) { return layout_.has(frame_.node(s + way, 0)) && !goes_on(s, way); };
        return {
            {meets(-1) ? -distance_to_junction(s, -1) : -0.5, meets(1) ? distance_to_junction(s, 1) : 0.5},
            meets(-1),
            meets(1)};
    }

private:
    /// An obstacle may cover nodes without reaching the side. Then the nodes at its two ends share
    /// what lies between. This asks the shapes, since it may leave the held rows.
    [[nodiscard]] double distance_to_junction(int s, int way) const {
        constexpr double inside = 2e-6;
        const vec2 normal = convert<double>(frame_.normal());
        const vec2 step = convert<double>(way * frame_.tangent());
        const auto foot = [&](int at) {
            return frame_.point(wrap(at, frame_.length()), 0) + inside * normal;
        };
        for (int k = 0; k < frame_.length(); ++k) {
            const int next = s + way * (k + 1);
            const std::optional<surface_hit> hit = solids_.first_hit({foot(next - way), step});
            if (!layout_.has(frame_.node(next, 0))) {
                return k + std::min(hit ? hit->fraction : 1, 0.5);
            }
            if (hit) {
                // Nothing is known of a surface below rounding, and most lie on the edges of cells.
                return k + (std::abs(hit->fraction - 0.5) < 1e-9 ? 0.5 : hit->fraction);
            }
            if (!solids_.first_hit({foot(next), (0.5 - inside) * normal})) {
                return (k + 1) / 2.0;
            }
        }
        return 0.5;
    }

    side_frame frame_;
    const domain& layout_;
    const solid_map& solids_;
};

}  // namespace ricochet::detail
