#pragma once

// The links of one side. A rule first runs along the whole side in a vectorised loop. The links that
// this loop gets wrong are then done again one by one: at a corner, and near a seam or a solid.

#include <algorithm>
#include <cstdint>
#include <functional>
#include <ricochet/stepper/scene.hpp>
#include <ricochet/stepper/side_rule.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ricochet::detail {

template <collision_policy Fluid>
class side_links {
    using T = typename Fluid::real;

public:
    [[gnu::cold, gnu::noinline]] side_links(scene<Fluid>& world, side which, const side_rules<Fluid>& all)
        : world_(world),
          frame_(which, world.where.size),
          rule_(all[which].rule),
          loop_(all[which].loop),
          claims_(all.claims(frame_)),
          joined_(frame_.is_horizontal() ? world.where.periodic_x : world.where.periodic_y),
          strip_(frame_, along({{0, world.where.size.nx}, world.where.held}), rule_.reach) {
        require_room(frame_, rule_.reach, joined_);
        for (int k = 0; k < 3; ++k) {
            reads_[k] = footprint_of(rule_, frame_.name(), world.fluid, {.direction = entering[k]});
            for (const offset node : reads_[k].nodes) {
                require_in_reach(frame_, rule_.reach, node);
            }
        }
        for_each_link(world.where.linked, [&](const single_link& each) {
            refresh(each, 0);
            if (!rule_.data.is_steady() || !world.force.is_steady()) {
                changing_.push_back(each);
            }
            // The loop has one value of the data for each link.
            const std::vector<double>& times = reads_[each.k].data_times;
            const bool one_time =
                rule_.data.is_steady() ||
                std::all_of(times.begin(), times.end(), [&](double tau) { return tau == times[0]; });
            const bool looped = one_time && !each.fallback && is_plain(each.s);
            if (!looped || each.owner != link_owner::side) {
                singles_.push_back(each);
                singles_.back().looped = looped;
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
                const populations<T> f = relaxed(frame_.node(s, layer));
                strip_.set_node(s, layer, time,
                                for_directions([&](int k) { return f[frame_.direction(k)]; }));
            }
        }
    }

    /// Writes the populations that enter a tile at time + 1: all sides do this, then `apply_singles`.
    void apply_loop(tile part, std::int64_t time) {
        const range mine = within(part);
        if (!mine.empty()) {
            for (const single_link& each : links_in(changing_, mine)) {
                refresh(each, time);
            }
            for (const int way : {-1, 1}) {
                const int end = way < 0 ? 0 : frame_.length() - 1;
                for (int layer = 0; layer < 2 && pads_ends() && mine.contains(end); ++layer) {
                    strip_.set_node(end + way, layer, time,
                                    neighbour(end, {way * frame_.sense(), layer}, time));
                }
            }
            strip_.apply(loop_, rule_.object.get(), world_.fluid, world_.values, mine, time);
        }
    }

    void apply_singles(tile part, std::int64_t time) {
        for (const single_link& each : links_in(singles_, within(part))) {
            const offset at = frame_.node(each.s, 0);
            T& slot = world_.values.row(at.y, time + 1)[frame_.direction(entering[each.k])][at.x];
            const T value = each.looped ? strip_.result(each.s, each.k) : incoming(each, time);
            slot = with_share(each.owner, frame_, slot, value);
        }
    }

    [[nodiscard]] std::int64_t fallback_count() const {
        std::int64_t count = 0;
        for (const single_link& each : singles_) {
            count += each.fallback && !between_mirrors(rule_, each.owner) &&
                             world_.where.owned.contains(frame_.node(each.s, 0).y)
                         ? 1
                         : 0;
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
            const double share = each.owner == link_owner::both ? 0.5 : 1;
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
        link_owner owner;
        bool fallback;
        bool looped = false;  ///< the loop has its value, which only needs writing again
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

    static std::span<const single_link> links_in(const std::vector<single_link>& links, range part) {
        const auto from = [&](int s) {
            return std::partition_point(links.begin(), links.end(),
                                        [=](const single_link& each) { return each.s < s; });
        };
        return part.empty() ? std::span<const single_link>{}
                            : std::span<const single_link>{from(part.begin), from(part.end)};
    }

    /// Gives the loop a link's data and force for the step from `time`.
    [[gnu::noinline]] void refresh(const single_link& each, std::int64_t time) {
        const std::vector<double>& times = reads_[each.k].data_times;
        strip_.set_data(each.s, each.k,
                        datum_at(each, static_cast<double>(time) + (times.empty() ? 0 : times[0])),
                        force_at(each.s, time));
    }

    [[nodiscard]] basic_vec2<T> force_at(int s, std::int64_t time) const {
        return frame_.to_frame(world_.force.at(frame_.node(s, 0), time));
    }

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
    [[gnu::cold, gnu::noinline]] void for_each_link(
        range rows, const std::function<void(const single_link&)>& visit) const {
        const range span = within({{0, world_.where.size.nx}, rows});

        for (int s = span.begin; s < span.end; ++s) {
            for (int k = 0; k < 3 && !world_.solids.is_solid(frame_.node(s, 0)); ++k) {
                const link_owner owner = claims_.owner(s, entering[k]);

                const bool lacking = between_mirrors(rule_, owner) ||
                                     std::any_of(reads_[k].nodes.begin(), reads_[k].nodes.end(),
                                                 [&](offset node) { return touches_solid(s, node); });
                if (owner != link_owner::neighbour) {
                    visit({s, k, owner, lacking});
                }
            }
        }
    }

    /// Whether the strip gets a node past each end, so that the loop is right up to the ends. Rows
    /// that are joined get none: on several ranks their seam is not at an end of the strip.
    [[nodiscard]] bool pads_ends() const { return rule_.reach == 1 && (!joined_ || frame_.is_horizontal()); }

    /// Whether the node, or one that it is extrapolated from, is solid.
    [[nodiscard, gnu::cold, gnu::noinline]] bool touches_solid(int s, offset from_node) const {
        const int target = s + frame_.sense() * from_node.x;
        const auto solid = [&](int at) { return world_.solids.is_solid(frame_.node(at, from_node.y)); };
        if (joined_ || range{0, frame_.length()}.contains(target)) {
            return solid(target);
        }
        return target < 0 ? solid(0) || solid(1) : solid(frame_.length() - 1) || solid(frame_.length() - 2);
    }

    /// Whether all that is within the rule's reach is fluid, and in the strip.
    [[nodiscard]] bool is_plain(int s) const {
        const int reach = rule_.reach;
        bool plain = pads_ends() || range{reach, frame_.length() - reach}.contains(wrap(s, frame_.length()));
        for (int y = 0; y <= reach; ++y) {
            for (int x = -reach; x <= reach; ++x) {
                plain = plain && !touches_solid(s, {x, y});
            }
        }
        return plain;
    }

    [[nodiscard, gnu::noinline]] populations<T> neighbour(int s, offset from_node, std::int64_t time) const {
        const int target = s + frame_.sense() * from_node.x;
        require_in_reach(frame_, rule_.reach, from_node);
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

    [[nodiscard, gnu::noinline]] basic_vec2<T> datum_at(const single_link& each, double time) const {
        return side_datum(rule_, world_.fluid, frame_, crossing(each), time);
    }

    [[nodiscard, gnu::noinline]] T incoming(const single_link& each, std::int64_t time) const {
        const single_source source{*this, each, time};

        const link<Fluid> view{
            world_.fluid, source, {.direction = entering[each.k], .force = force_at(each.s, time)}};
        return each.fallback ? fallback_incoming(rule_.kind, view) : rule_.incoming(view);
    }

    scene<Fluid>& world_;
    side_frame frame_;
    erased_rule<Fluid> rule_;
    side_loop<Fluid> loop_;
    corner_claims claims_;
    bool joined_;  ///< whether the side's two ends meet across a periodic seam

    side_strip<T> strip_;
    std::array<footprint, 3> reads_;
    std::vector<single_link> changing_;  ///< all links, if the data or the force depend on time
    std::vector<single_link> singles_;
};

}  // namespace ricochet::detail
