#pragma once

// The links of one side, or of one stretch of it. A rule first runs along all of them in a vectorised loop.
// The links that this loop gets wrong are then done again one by one.

#include <algorithm>
#include <cstdint>
#include <optional>
#include <ricochet/links/link_exchange.hpp>
#include <ricochet/links/single_links.hpp>
#include <span>
#include <string>
#include <vector>

namespace ricochet::detail {

template <precision T>
class side_links {
public:
    RICOCHET_COLD RICOCHET_NOINLINE side_links(setting<T>& flow, side which, const side_rules<T>& all,
                                               const side_rule<T>& own)
        : setting_(flow),
          all_(all),
          frame_(which, flow.layout.size),
          own_(own),
          rule_(own.rule),
          nodes_(flow, frame_, all, own),
          data_(all, own, frame_, nodes_.wetted(), flow.fluid.parameters),
          around_{flow, frame_, nodes_, data_, rule_.reach, data_.is_steady()} {
        for (int k = 0; k < 3; ++k) {
            reads_[k] = footprint_of(rule_, frame_.name(), {.direction = entering[k]});
            for (const offset node : reads_[k]) {
                require_in_reach(frame_, rule_.reach, node);
            }
            data_times_[k] = reads_[k].first_data_time();
            loop_has_data_ = loop_has_data_ && (around_.has_steady_data || reads_[k].has_one_data_time());
        }
        const range span = nodes_.linked();
        for (int s = span.begin; s < span.end; ++s) {
            if (nodes_.is_own(s) && nodes_.wetted().touches(s)) {
                add_links_of(s);
            }
        }
    }

    [[nodiscard]] side which() const { return frame_.which(); }
    [[nodiscard]] int boundary() const { return boundary_number(which(), own_.number); }
    [[nodiscard]] std::string name() const {
        return nodes_.is_whole_side() ? frame_.name()
                                      : text({"stretch ", own_.number, " of ", frame_.name()});
    }
    [[nodiscard]] const side_frame& frame() const { return frame_; }
    [[nodiscard]] const erased_rule<T>& rule() const { return rule_; }
    [[nodiscard]] side_nodes<T>& nodes() { return nodes_; }
    [[nodiscard]] const side_nodes<T>& nodes() const { return nodes_; }

    /// Whether this side supplies node s's k-th entering link, and with whom.
    [[nodiscard]] link_owner owner(int s, int k) const {
        const bool cut = setting_.solids.is_cut(frame_.node(s, 0), frame_.direction(entering[k]));
        return cut ? link_owner::neighbour : all_.owner(frame_, s, entering[k]);
    }

    /// Writes the populations that enter a tile at time + 1: all sides do this, then `apply_singles`.
    template <population_window<T> Window>
    void apply_loop(const Window& next, tile part, std::int64_t time) {
        nodes_.for_own_parts(nodes_.within(part), [&](range span) {
            run_loop(span, time);
            nodes_.strip().deliver(next, span);
        });
    }

    template <population_window<T> Window>
    void apply_singles(const Window& next, tile part, std::int64_t time) {
        const std::span<const side_link> singles = links_in(singles_, nodes_.within(part));
        if (singles.empty()) {
            return;
        }
        own_.loops.singles(rule_.bound.get(), {around_, singles, time});
        for (const side_link& each : singles) {
            const T value = each.looped ? nodes_.strip().result(each.s, each.k) : each.incoming;
            const offset node = frame_.node(each.s, 0);
            const int direction = frame_.direction(entering[each.k]);
            next.set(
                node, direction,
                with_share(each.owner, frame_, next.get(node, direction), value + extra_push(each, time)));
        }
    }

    /// In nodes, the further of across the side and along it.
    [[nodiscard]] int distance_to(offset node) const {
        const int s = dot(frame_.tangent(), node);
        return std::max(
            {dot(frame_.normal(), node - frame_.node(0, 0)), own_.span.begin - s, s + 1 - own_.span.end});
    }

    /// The fastest that a wall or an inlet draws fluid out, over the owned nodes.
    [[nodiscard]] double strongest_suction(std::int64_t time) const {
        double most = 0;
        for (const side_link& each : links_in(links_, nodes_.owned())) {
            most = std::max(
                most, rule_.kind == boundary_kind::wall ? -double{around_.datum_of(each, time, 0.5).y} : 0);
        }
        return most;
    }

    /// Of the owned links.
    void count_fallbacks(fallback_counts& counts) const {
        for (const side_link& each : links_in(singles_, nodes_.owned())) {
            count_in(counts, each.fallback);
        }
    }

    /// Reports each owned link of the step from `time`, by s. The copy must hold that time.
    void measure(std::int64_t time, exchange_visitor report) const {
        for (const side_link& each : links_in(links_, nodes_.owned())) {
            const int direction = entering[each.k];
            const double share = each.owner == link_owner::both ? 0.5 : 1;
            const bool wall = rule_.kind == boundary_kind::wall;
            link_exchange made{
                .node = frame_.node(each.s, 0),
                .direction = frame_.direction(direction),
                .boundary = boundary(),
                .copy = {},
                .crossing = data_.crossing(each.s, direction),
                .incoming = share * (incoming(each, time) + extra_push(each, time)),
                .outgoing = share * nodes_.outgoing(each.s, each.k, time),
                .wall_momentum =
                    wall ? convert<double>(frame_.to_grid(around_.datum_of(each, time, 0))) : vec2{},
                .share = share,
                .missed_momentum = convert<double>(frame_.to_grid(rule_.missed_momentum(
                    single_source<T>{around_, each, time}, around_.facts_of(each, time)))),
                .fluid = node_summary_of(setting_.fluid, nodes_.node(each.s, {}, time),
                                         around_.force_at(each.s, time))};
            find_what_is_passed_on(each, time, made);
            report(made);
        }
    }

private:
    using side_link = detail::side_link<T>;

    static std::span<const side_link> links_in(const std::vector<side_link>& links, range part) {
        const auto from = [&](int s) {
            return std::partition_point(links.begin(), links.end(),
                                        [=](const side_link& each) { return each.s < s; });
        };
        return part.empty() ? std::span<const side_link>{}
                            : std::span<const side_link>{from(part.begin), from(part.end)};
    }

    void run_loop(range span, std::int64_t time) {
        if (!around_.has_steady_data || !setting_.force.is_steady()) {
            for (const side_link& each : links_in(links_, span)) {
                refresh(each, time);
            }
        }
        nodes_.pad_ends(span, time);
        const stray_reads strays =
            nodes_.strip().run(own_.loops.along, rule_.bound.get(), data_times_, span, time);
        require_in_reach(frame_, rule_.reach, strays.node);
        if (strays.data_time && !around_.has_steady_data && loop_has_data_) {
            reject({"the rule on ", name(), " reads its data at another time than in a fluid at rest"});
        }
    }

    RICOCHET_COLD void add_links_of(int s) {
        const bool plain = loop_has_data_ && nodes_.is_plain(s);
        for (int k = 0; k < 3; ++k) {
            side_link made{s, k, owner(s, k)};
            if (made.owner == link_owner::neighbour) {
                continue;
            }
            const bool lacks_node = !has_nodes(s, k);
            if (rule_.carries_mass) {
                made.place = all_.place_of(frame_, s, entering[k], [&](int at) { return is_clear(at); });
                made.fallback = is_clear(s) ? fallback_rule::none : fallback_rule::classical;
            } else if (lacks_node && rule_.steps_down()) {
                made.depth = nodes_.has(s, d2q9::velocities[entering[k]]) ? 1 : 0;
                made.fallback = rule_.step_on({.direction = entering[k], .depth = made.depth});
            } else if (between_mirrors(rule_, made.owner) || data_.bounces_at_joint(s, entering[k])) {
                made.falls_back = true;
            } else if (lacks_node || has_cut_reflection(made)) {
                made.falls_back = true;
                made.fallback = fallback_rule::classical;
            }
            made.looped = plain && !made.falls_back && made.place == place_on_wall{};
            const bool at_corner = made.owner != link_owner::side;
            const std::optional<double> push = find_push(made, 0);
            if (push) {
                made.steady_push = static_cast<T>(*push);
                made.push_changes =
                    !rule_.data.is_steady() ||
                    (at_corner && !all_.across_corner(frame_, s, entering[k])->rule.data.is_steady());
            }
            for (const offset node : reads_[k]) {
                made.in_strip.set(node, nodes_.is_in_strip(s, node));
            }
            refresh(made, 0);
            links_.push_back(made);
            if (!made.looped || at_corner || push) {
                singles_.push_back(made);
            }
        }
    }

    /// Whether no obstacle takes a link of node s, or a node that its rule reads. Past an end, nothing does.
    [[nodiscard]] bool is_clear(int s) const {
        if (!setting_.solids.first_hit || !setting_.layout.has(frame_.node(s, 0))) {
            return true;
        }
        const offset node = frame_.node(s, 0);
        bool clear = setting_.solids.is_fluid(node);
        for (int k = 0; k < 3; ++k) {
            clear = clear && !setting_.solids.is_cut(node, frame_.direction(entering[k])) && has_nodes(s, k);
        }
        return clear;
    }

    [[nodiscard]] bool has_nodes(int s, int k) const {
        return std::all_of(reads_[k].begin(), reads_[k].end(),
                           [&](offset node) { return nodes_.has(s, node); });
    }

    /// A mirror swaps two populations. If an obstacle returns one of them, the other must return too.
    [[nodiscard]] bool has_cut_reflection(const side_link& each) const {
        const offset e = d2q9::velocities[entering[each.k]];
        if (rule_.kind != boundary_kind::slip || e.x == 0 || each.owner != link_owner::side) {
            return false;
        }
        const offset partner = frame_.node(nodes_.stored(each.s - frame_.sense() * e.x), 0);
        return setting_.solids.is_cut(partner, frame_.direction(d2q9::direction_of({-e.x, e.y})));
    }

    /// At an end of a stretch, a link also brings mass that has come along the side. Through a corner that is
    /// the flux of the other side. At a joint it is that of the stretch with a pressure; if both or neither
    /// have one, they share it.
    void find_what_is_passed_on(const side_link& each, std::int64_t time, link_exchange& made) const {
        const int direction = entering[each.k];
        const bool at_corner = each.owner != link_owner::side;
        const side_rule<T>* const next =
            at_corner ? all_.across_corner(frame_, each.s, direction) : data_.across_joint(each.s, direction);
        if (next == nullptr || (own_.is_open() && (at_corner || !next->is_open()))) {
            return;
        }
        const double through = own_.is_open() ? 0 : around_.datum_of(each, time, 0.5).y / 6;
        const double along =
            rule_.call_along_side != nullptr && each.place.is_corrected
                ? rule_.call_along_side(rule_.bound.get(), single_source<T>{around_, each, time},
                                        around_.facts_of(each, time))
                : made.incoming - made.outgoing - made.share * through;
        const side next_side =
            at_corner ? frame_.neighbour(frame_.origin(each.s, direction) > each.s) : which();
        made.passed_on = at_corner || next->is_open() != own_.is_open() ? along : along / 2;
        made.next_boundary = boundary_number(next_side, next->number);
    }

    [[nodiscard]] T extra_push(const side_link& each, std::int64_t time) const {
        return each.push_changes ? static_cast<T>(find_push(each, time).value_or(0)) : each.steady_push;
    }

    [[nodiscard]] std::optional<double> find_push(const side_link& each, std::int64_t time) const {
        if (all_.end_push == nullptr) {
            return std::nullopt;
        }
        return all_.end_push(all_, frame_, nodes_.wetted(), each.s, entering[each.k],
                             static_cast<double>(time) + 0.5);
    }

    /// Gives the loop a link's data and force for the step from `time`.
    RICOCHET_NOINLINE void refresh(const side_link& each, std::int64_t time) {
        nodes_.strip().set_data(each.s, each.k, around_.datum_of(each, time, data_times_[each.k]),
                                around_.force_at(each.s, time));
    }

    [[nodiscard]] T incoming(side_link each, std::int64_t time) const {
        each.looped = false;
        own_.loops.singles(rule_.bound.get(), {around_, {&each, 1}, time});
        return each.incoming;
    }

    setting<T>& setting_;
    const side_rules<T>& all_;
    side_frame frame_;
    const side_rule<T>& own_;
    const erased_rule<T>& rule_;
    side_nodes<T> nodes_;
    side_data<T> data_;
    side_surroundings<T> around_;
    std::array<footprint, 3> reads_;
    std::array<double, 3> data_times_{};
    bool loop_has_data_ = true;  ///< it has one value for each link
    std::vector<side_link> links_;
    std::vector<side_link> singles_;
};

}  // namespace ricochet::detail
