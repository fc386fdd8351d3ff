#pragma once

// A step as the preconditioner has it: linear, with `mrt`, and with boundaries that only reflect.

#include <cmath>
#include <cstdint>
#include <ricochet/boundary/link_parts.hpp>
#include <ricochet/links/side_rule.hpp>
#include <ricochet/steady/dense_matrix.hpp>

namespace ricochet::detail {
inline namespace RICOCHET_BY_WIDTH {

/// What becomes of a population that leaves a node.
enum class link_fate { streams, bounces, bounces_negated, is_mirrored };

/// The fates of a node's eight links, at two bits each.
struct node_links {
    /// No fluid node is like this, as a mirror turns no link along an axis.
    static constexpr std::uint16_t solid = 0xffff;

    std::uint16_t bits = 0;

    [[nodiscard]] link_fate fate(int direction) const {
        return static_cast<link_fate>(bits >> 2 * (direction - 1) & 3);
    }

    /// Whether a link that is mirrored changes its sign too, as it does through a pressure side.
    [[nodiscard]] bool is_negated(int direction) const {
        const offset e = d2q9::velocities[direction];
        return fate(direction) == link_fate::is_mirrored &&
               (fate(d2q9::direction_of({e.x, 0})) == link_fate::bounces_negated ||
                fate(d2q9::direction_of({0, e.y})) == link_fate::bounces_negated);
    }

    /// Whether a diagonal link bounces. One along an axis does so at a mirror too.
    [[nodiscard]] bool has_wall() const { return (bits & ~(bits >> 1) & 0x5500) != 0; }
};

/// Whether a pressure rule gives minus what a mirror does.
template <precision T>
RICOCHET_COLD bool acts_as_mirror(const erased_rule<T>& rule) {
    rough_inputs<T> inputs{no_data<T>};
    inputs.geometry = link_geometry<T>{.direction = 5};
    return is_within(rule.incoming(inputs) + rough_node<T>({-1, 0})[8], 1e-7);
}

/// How the model takes a pressure side that is no mirror. Neither is the true rule. Anti bounce back is
/// mostly the nearer, but not where fluid enters fast, for the rule then lets it bring no momentum along the
/// side.
enum class open_side_model { anti_bounce_back, mirror };

template <precision T>
link_fate fate_of(const domain& layout, const solid_map& solids, const side_rules<T>& sides, offset node,
                  offset e, open_side_model open) {
    if (solids.is_blocked(node, d2q9::direction_of(-e))) {
        return link_fate::bounces;
    }
    if (layout.has(node + e)) {
        return link_fate::streams;
    }
    const bool leaves_x = !layout.has(node + offset{e.x, 0});
    const bool leaves_y = !layout.has(node + offset{0, e.y});
    const auto meets = [&](boundary_kind kind, offset at, bool only_mirrors = false) {
        const auto is_kind = [&](side which, int s) {
            const erased_rule<T>& rule = sides.at({which, layout.size}, s).rule;
            return rule.kind == kind &&
                   (!only_mirrors || open == open_side_model::mirror || acts_as_mirror(rule));
        };
        return (leaves_x && is_kind(e.x < 0 ? side::left : side::right, at.y)) ||
               (leaves_y && is_kind(e.y < 0 ? side::bottom : side::top, at.x));
    };
    if (meets(boundary_kind::wall, node)) {
        return link_fate::bounces;
    }
    const bool is_open = meets(boundary_kind::pressure, node);
    const offset along{leaves_x ? 0 : e.x, leaves_y ? 0 : e.y};
    const bool has_partner =
        along != offset{} &&
        meets(is_open ? boundary_kind::pressure : boundary_kind::slip, node + along, is_open) &&
        solids.is_open(node, along) && !solids.is_cut(node + along, d2q9::direction_of(2 * along - e));
    return has_partner ? link_fate::is_mirrored : is_open ? link_fate::bounces_negated : link_fate::bounces;
}

template <precision T>
node_links links_of(const domain& layout, const solid_map& solids, const side_rules<T>& sides, offset node,
                    open_side_model open = {}) {
    if (solids.is_solid(node)) {
        return {node_links::solid};
    }
    unsigned bits = 0;
    for (int direction = d2q9::size - 1; direction > 0; --direction) {
        bits = bits << 2 |
               static_cast<unsigned>(fate_of(layout, solids, sides, node, d2q9::velocities[direction], open));
    }
    return {static_cast<std::uint16_t>(bits)};
}

/// The flow about which a node is linearised, rounded so that many nodes are alike.
struct node_flow {
    static constexpr int levels_an_octave = 4;

    std::int16_t ux = 0;  ///< in units of `step_model::speed_unit`
    std::int16_t uy = 0;
    std::int8_t viscosity_level = 0;  ///< above that at rest

    /// One node of each closed region lets mass go, which fixes the region's density. As the region's sources
    /// add up to 0, none does go.
    bool is_drain = false;
};

/// By what a node holds: what leaves it along each direction, and twice the kinetic part of its equilibrium.
struct linear_node {
    dense_matrix collision{d2q9::size, d2q9::size};
    dense_matrix kinetic{d2q9::size, d2q9::size};
};

struct step_model {
    fluid_parameters rates;
    double speed_unit = 0;

    /// The share of the momentum that a step loses. It makes a solve an implicit step of 1 / drag in time.
    double drag = 0;

    [[nodiscard]] linear_node node(node_flow about) const {
        fluid_parameters local = rates;
        local.sigma4 *= std::exp2(1.0 * about.viscosity_level / node_flow::levels_an_octave);
        const mrt<> fluid{local};
        const vec2 u = speed_unit * vec2{1.0 * about.ux, 1.0 * about.uy};
        const populations<double> base = for_directions([&](int e) { return fluid.equilibrium(e, 0, u); });
        linear_node made;
        for (int from = 0; from < d2q9::size; ++from) {
            // The collision is quadratic, so a centred difference is its derivative.
            const auto relaxed = [&](double change) {
                return fluid.relax(for_directions([&](int e) { return base[e] + (e == from ? change : 0); }));
            };
            const populations<double> above = relaxed(0.5);
            const populations<double> below = relaxed(-0.5);
            const vec2 j = convert<double>(d2q9::velocities[from]);
            for (int to = 0; to < d2q9::size; ++to) {
                const offset e = d2q9::velocities[to];
                made.collision[to][from] = above[to] - below[to] - drag * odd_equilibrium(e, j) -
                                           (about.is_drain ? fluid.weight(to) / 2 : 0);
                made.kinetic[to][from] =
                    kinetic_part<incompressible>(e, u + j, 0.0) - kinetic_part<incompressible>(e, u - j, 0.0);
            }
        }
        return made;
    }
};

}  // namespace RICOCHET_BY_WIDTH
}  // namespace ricochet::detail
