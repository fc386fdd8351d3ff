#pragma once

// The links of one side. A rule first runs along the whole side in a vectorised loop. The links that
// this loop gets wrong are then done again one by one: near an end, a seam or a solid, and all of
// them when the data depend on time or the force on position.

#include <algorithm>
#include <cstdint>
#include <functional>
#include <ricochet/stepper/erased_rule.hpp>
#include <ricochet/stepper/scene.hpp>
#include <ricochet/stepper/side_strip.hpp>
#include <utility>
#include <vector>

namespace ricochet::detail {

template <collision_policy Fluid>
struct side_rule {
    erased_rule<Fluid> rule;
    side_loop<Fluid> loop = nullptr;  ///< null on a periodic side
};

/// The link through a corner goes to the side with the higher claim, and equal claims share it.
/// Walls come before pressure sides, and mirrors last. In a cavity, classical bounce back is most
/// accurate when the resting wall has the corner, and the other walls when the moving one has it.
template <collision_policy Fluid>
int corner_claim(const erased_rule<Fluid>& rule) {
    if (rule.kind != boundary_kind::wall) {
        return rule.kind == boundary_kind::pressure ? 1 : 0;
    }
    if (rule.data.is_at_rest()) {
        return rule.classical ? 3 : 4;
    }
    return rule.classical ? 2 : 5;
}

template <collision_policy Fluid>
class side_links {
    using T = typename Fluid::real;

public:
    /// `claims` has each side's `corner_claim`.
    side_links(scene<Fluid>& world, side which, side_rule<Fluid> given, const std::array<int, 4>& claims)
        : world_(world),
          frame_(which, world.where.size),
          rule_(std::move(given.rule)),
          loop_(rule_.data.is_steady() && world.force.is_uniform() ? given.loop : nullptr),
          claims_(claims),
          joined_(frame_.is_horizontal() ? world.where.periodic_x : world.where.periodic_y),
          name_(text({rule_.kind == boundary_kind::pressure ? "the pressure on " : "the momentum of ",
                      frame_.name()})),
          strip_(frame_, along({{0, world.where.size.nx}, world.where.held}), rule_.reach) {
        require_room(frame_, rule_.reach, joined_);
        for (int k = 0; k < 3; ++k) {
            reads_[k] = nodes_read(rule_, frame_.name(), world.fluid, {.direction = entering[k]});
            for (const offset node : reads_[k]) {
                if (node.y < 0) {
                    reject({"the rule on ", frame_.name(), " reads the node (", node.x, ", ", node.y,
                            "), behind the side"});
                }
            }
        }
        for_each_link(world.where.linked, [&](const single_link& each) {
            strip_.set_datum(each.s, each.k, datum_at(each, 0));
            if (loop_ == nullptr || each.corner || !is_plain(each.s)) {
                singles_.push_back(each);
            }
        });
    }

    [[nodiscard]] side which() const { return frame_.which(); }
    [[nodiscard]] const side_frame& frame() const { return frame_; }
    [[nodiscard]] const erased_rule<Fluid>& rule() const { return rule_; }

    void capture(tile part, std::int64_t time) { strip_.capture(world_.values, part, time); }

    /// Fills the copy from `relaxed(node)` instead of from a sweep.
    void capture_from(const std::function<populations<T>(offset)>& relaxed, range rows, std::int64_t time) {
        const range span = along({{0, world_.where.size.nx}, rows});
        for (int layer = 0; layer <= rule_.reach; ++layer) {
            for (int s = span.begin; s < span.end && rows.contains(frame_.node(s, layer).y); ++s) {
                strip_.set_node(s, layer, time, relaxed(frame_.node(s, layer)));
            }
        }
    }

    /// Writes the populations that enter a tile at time + 1: all sides do this, then `apply_singles`.
    void apply_loop(tile part, std::int64_t time) {
        const range mine = within(part);
        if (loop_ != nullptr && !mine.empty()) {
            strip_.apply(loop_, rule_.object.get(), world_.fluid, frame_.to_frame(world_.force.uniform()),
                         world_.values, mine, time);
        }
    }

    void apply_singles(tile part, std::int64_t time) {
        const range mine = within(part);
        auto each = std::partition_point(singles_.begin(), singles_.end(),
                                         [&](const single_link& l) { return l.s < mine.begin; });
        for (; each != singles_.end() && each->s < mine.end; ++each) {
            const offset at = frame_.node(each->s, 0);
            T& slot = world_.values.row(at.y, time + 1)[frame_.direction(entering[each->k])][at.x];
            const T value = incoming(*each, time);
            // The horizontal side has written its half of a shared link already.
            slot = each->shared && !frame_.is_horizontal() ? (slot + value) / 2 : value;
        }
    }

    [[nodiscard]] std::int64_t fallback_count() const {
        std::int64_t count = 0;
        for (const single_link& each : singles_) {
            count += each.fallback && world_.where.owned.contains(frame_.node(each.s, 0).y) ? 1 : 0;
        }
        return count;
    }

    void add_inflow(inflow& total, std::int64_t time) const {
        for_each_link(world_.where.owned, [&](const single_link& each) {
            const basic_vec2<T> momentum = datum_at(each, static_cast<double>(time));
            const double flux = wall_push(d2q9::velocities[entering[each.k]], basic_vec2<T>{0, momentum.y});
            total.net += flux;
            total.gross += std::abs(flux) + 1e-5 * std::abs(momentum.x);
        });
    }

    /// Reports each owned link of the step from `time`. The copy must hold that time.
    void measure(std::int64_t time, const std::function<void(const link_exchange&)>& report) const {
        for_each_link(world_.where.owned, [&](const single_link& each) {
            const int direction = entering[each.k];
            const double share = each.shared ? 0.5 : 1;
            const bool wall = rule_.kind == boundary_kind::wall;
            report(
                {crossing(each), frame_.direction(direction), share * incoming(each, time),
                 share * strip_.node(each.s, 0, time)[d2q9::opposite[direction]],
                 wall ? convert<double>(frame_.to_grid(datum_at(each, static_cast<double>(time)))) : vec2{}});
        });
    }

private:
    struct single_link {
        int s;
        int k;  ///< index in `entering`
        bool corner;
        bool shared;
        bool fallback;
    };

    struct single_source final : any_source<T> {
        single_source(const side_links& links, const single_link& which, std::int64_t now)
            : side(links), each(which), time(now) {}

        [[nodiscard]] populations<T> f(offset from_node) const override {
            return side.neighbour(each.s, from_node, time);
        }
        [[nodiscard]] basic_vec2<T> momentum(double tau) const override {
            return side.datum_at(each, static_cast<double>(time) + tau);
        }
        [[nodiscard]] T side_drho(double tau) const override { return momentum(tau).x; }

        const side_links& side;
        const single_link& each;
        std::int64_t time;
    };

    [[nodiscard]] range along(tile part) const { return frame_.is_horizontal() ? part.columns : part.rows; }

    /// The s of the side's own nodes in a tile.
    [[nodiscard]] range within(tile part) const {
        const offset first = frame_.node(0, 0);
        if (frame_.is_horizontal()) {
            return part.rows.contains(first.y) ? part.columns.within({0, frame_.length()}) : range{};
        }
        return part.columns.contains(first.x) ? part.rows : range{};
    }

    /// Visits the links that the side owns in some rows, in the order of s.
    void for_each_link(range rows, const std::function<void(const single_link&)>& visit) const {
        const range span = within({{0, world_.where.size.nx}, rows});
        const int mine = claims_[static_cast<int>(which())];
        for (int s = span.begin; s < span.end; ++s) {
            for (int k = 0; k < 3 && !world_.solids.is_solid(frame_.node(s, 0)); ++k) {
                const int origin = frame_.origin(s, entering[k]);
                const bool corner = !joined_ && !range{0, frame_.length()}.contains(origin);
                const int rival = corner ? claims_[static_cast<int>(frame_.neighbour(origin > 0))] : -1;
                // A mirror reads nothing at a corner.
                const bool lacking = !(corner && rule_.kind == boundary_kind::slip) &&
                                     std::any_of(reads_[k].begin(), reads_[k].end(),
                                                 [&](offset node) { return touches_solid(s, node); });
                if (mine >= rival) {
                    visit({s, k, corner, mine == rival, lacking});
                }
            }
        }
    }

    /// Whether the node, or one that it is extrapolated from, is solid.
    [[nodiscard]] bool touches_solid(int s, offset from_node) const {
        const int target = s + frame_.sense() * from_node.x;
        const auto solid = [&](int at) { return world_.solids.is_solid(frame_.node(at, from_node.y)); };
        if (joined_ || range{0, frame_.length()}.contains(target)) {
            return solid(target);
        }
        return target < 0 ? solid(0) || solid(1) : solid(frame_.length() - 1) || solid(frame_.length() - 2);
    }

    /// Whether all that is within the rule's reach is fluid, and on this side of any end or seam.
    [[nodiscard]] bool is_plain(int s) const {
        const int reach = rule_.reach;
        bool plain = range{reach, frame_.length() - reach}.contains(wrap(s, frame_.length()));
        for (int y = 0; y <= reach; ++y) {
            for (int x = -reach; x <= reach; ++x) {
                plain = plain && !touches_solid(s, {x, y});
            }
        }
        return plain;
    }

    [[nodiscard]] populations<T> neighbour(int s, offset from_node, std::int64_t time) const {
        const int target = s + frame_.sense() * from_node.x;
        if (from_node.y < 0 || from_node.y > rule_.reach || std::abs(from_node.x) > rule_.reach) {
            reject({"the rule on ", frame_.name(), " reads the node (", from_node.x, ", ", from_node.y,
                    "), beyond its reach"});
        }
        const auto inside = [&](int at) { return strip_.node(at, from_node.y, time); };
        if (!joined_) {
            return extended(target, frame_.length(), inside);
        }
        const offset node = frame_.node(target, from_node.y);
        const offset stored = world_.where.stored(node);
        const auto jump = static_cast<T>(world_.where.density_jump(frame_.node(s, 0), node));
        return world_.raised(inside(frame_.is_horizontal() ? stored.x : stored.y), jump);
    }

    [[nodiscard]] vec2 crossing(const single_link& each) const {
        return frame_.crossing(wrap(each.s, frame_.length()), entering[each.k]);
    }

    /// The wall's momentum in the frame, or the side's drho and 0.
    [[nodiscard]] basic_vec2<T> datum_at(const single_link& each, double time) const {
        if (rule_.kind == boundary_kind::pressure) {
            const double p = finite_value(rule_.data.pressure, name_, crossing(each), time);
            return {static_cast<T>(p / world_.fluid.parameters().sound_speed_squared()), 0};
        }
        return convert<T>(frame_.to_frame(finite_value(rule_.data.momentum, name_, crossing(each), time)));
    }

    [[nodiscard, gnu::noinline]] T incoming(const single_link& each, std::int64_t time) const {
        const single_source source{*this, each, time};
        const basic_vec2<T> force = frame_.to_frame(world_.force.at(frame_.node(each.s, 0), time));
        const link<Fluid> view{
            world_.fluid,
            source,
            {.direction = entering[each.k], .through_corner = each.corner, .force = force}};
        return each.fallback ? fallback_incoming(rule_.kind, view) : rule_.incoming(view);
    }

    scene<Fluid>& world_;
    side_frame frame_;
    erased_rule<Fluid> rule_;
    side_loop<Fluid> loop_;
    std::array<int, 4> claims_;
    bool joined_;  ///< whether the side's two ends meet across a periodic seam
    std::string name_;
    side_strip<T> strip_;
    std::array<std::vector<offset>, 3> reads_;
    std::vector<single_link> singles_;
};

}  // namespace ricochet::detail
