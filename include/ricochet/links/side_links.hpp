#pragma once

// From one stretch of a side to records. Most of its links are left to a strip, which runs the rule along all
// of them at once. The table's loop then runs those that the strip gets wrong: near a corner, a seam or a
// solid.
//
// Two diagonal links pass through the joint between two stretches, one for each. What a wall's J along the
// side gives one of them it must take from the other, or the joint would make mass. So both get the same: the
// mean of two walls, or that of the wall which a mirror meets. There the mirror's link bounces back.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <ricochet/links/link_table.hpp>
#include <ricochet/links/side_nodes.hpp>
#include <ricochet/links/side_rule.hpp>
#include <ricochet/links/side_strip.hpp>
#include <span>

namespace ricochet::detail {

template <precision T>
class side_links final : public link_owner<T>, public stretch {
public:
    using link_owner<T>::rule;

    RICOCHET_COLD RICOCHET_NOINLINE side_links(link_table<T>& table, side which, const side_rules<T>& all,
                                               const side_rule<T>& own)
        : link_owner<T>(own.rule, boundary_number(which, own.number), which, table.flow().layout.size),
          stretch(this->turn, own.span, own.number, table.flow().layout, table.flow().solids),
          table_(table),
          flow_(table.flow()),
          all_(all),
          own_(own),
          nodes_(*this, flow_.layout, flow_.solids, own.is_open(), all.mirrors_at_ends(frame(), own)),
          strip_(frame(), held(), rule.reach) {
        require_room(frame(), rule.reach, is_joined());
        for (const int s : {span().begin - 1, span().end}) {
            this->has_steady_data &=
                !shares_data_with(all.at(frame(), s)) || all.at(frame(), s).rule.data.is_steady();
        }
        try_for_strip();
        records_.begin = static_cast<int>(table.records.size());
        for_parts_of(linked(), [&](range part) { add_records(part); });
        records_.end = static_cast<int>(table.records.size());
        memory_ =
            own.make_memory != nullptr ? own.make_memory(*this, flow_.fluid, flow_.layout.size) : nullptr;
    }

    [[nodiscard]] const side_rule<T>& given() const { return own_; }
    [[nodiscard]] link_memory<T>* memory() const { return memory_.get(); }
    [[nodiscard]] int s_of(const link_record<T>& link) const { return dot(frame().tangent(), link.node); }

    /// The records of the nodes `part`.
    [[nodiscard]] RICOCHET_NOINLINE std::span<const link_record<T>> links_in(range part) const {
        const std::span<const link_record<T>> all = table_.records_in(part.empty() ? range{} : records_);
        const auto from = [&](int s) {
            return std::partition_point(all.begin(), all.end(),
                                        [&](const link_record<T>& each) { return s_of(each) < s; });
        };
        return {from(part.begin), from(part.end)};
    }

    /// Visits the same node by node.
    void for_each_node(range part, function_ref<std::span<const link_record<T>>> visit) const {
        const std::span<const link_record<T>> all = links_in(part);
        for (std::size_t first = 0, end = 1; first < all.size(); ++end) {
            if (end == all.size() || all[end].node != all[first].node) {
                visit(all.subspan(first, end - first));
                first = end;
            }
        }
    }

    /// The stretch that a link of node s comes from. Null if that is its own, or an obstacle lies between.
    [[nodiscard]] const side_rule<T>* across_joint(int s, int turned) const {
        const int origin = frame().origin(s, turned);
        const side_rule<T>& other = is_whole_side() ? own_ : all_.at(frame(), origin);
        return &other != &own_ && wetted().goes_on(s, origin - s) ? &other : nullptr;
    }

    [[nodiscard]] basic_vec2<T> datum(const link_record<T>& link, int turned, double time) const override {
        if (turned != 2 && turned != 5 && turned != 6) {
            reject({"the rule on ", name(), " reads the momentum of link ", turned,
                    ", and a side has only 2, 5 and 6"});
        }
        const int s = s_of(link);
        const auto crossing = [&](int at, int of) {
            return frame().crossing(wrap(at, frame().length()), of);
        };
        vec2 found = side_datum(rule, flow_.fluid.parameters, frame(), crossing(s, turned), time);
        if (const side_rule<T>* const other = across_joint(s, turned);
            other != nullptr && shares_data_with(*other)) {
            const vec2 joint = crossing(frame().origin(s, turned), turned == 5 ? 6 : 5);
            const double theirs = side_momentum(other->rule, frame(), joint, time).x;
            found.x = rule.kind == boundary_kind::wall ? (found.x + theirs) / 2 : theirs;
        }
        return convert<T>(found);
    }

    [[nodiscard]] T push(const link_record<T>& link, std::int64_t time) const override {
        return static_cast<T>(find_push(link, time).value_or(0));
    }

    void require_in_reach(const link_record<T>& /*link*/, offset node) const override {
        require_in_reach(node);
    }

    /// Gives the strip what its rule will read of a tile that has just been relaxed.
    void capture(const population_window<T>& relaxed, tile part, std::int64_t time) {
        range layers{};
        for (int layer = 0; layer <= rule.reach; ++layer) {
            layers = within(part, layer).empty() ? layers
                                                 : range{layers.empty() ? layer : layers.begin, layer + 1};
        }
        if (!layers.empty()) {
            const range needed =
                is_joined() ? held() : range{span().begin - rule.reach, span().end + rule.reach};
            strip_.capture(relaxed, within(part, layers.begin).within(needed), layers, time);
        }
    }

    void apply_strip(const population_window<T>& next, tile part, std::int64_t time) {
        for_parts_of(has_strip_ ? within(part) : range{}, [&](range nodes) {
            if (!this->has_steady_data || !flow_.force.is_steady()) {
                for (const link_record<T>& each : links_in(nodes)) {
                    give_strip_data(each, time);
                }
            }
            for (const int end : {0, 1}) {
                // With a node past each end, the strip is right up to the ends.
                if (const int s = end * (frame().length() - 1); pads_[end] && nodes.contains(s)) {
                    const vec2 force = pads_[end]->mirror_shift == 0
                                           ? vec2{}
                                           : convert<double>(flow_.force.at(frame().node(s, 0), time));
                    strip_.pad(s + 2 * end - 1, *pads_[end], flow_.fluid,
                               static_cast<T>(frame().to_frame(force).x), time);
                }
            }
            const stray_reads strays = strip_.run(own_.loop, rule, data_times_, nodes, time);
            require_in_reach(strays.node);
            if (strays.data_time && !this->has_steady_data) {
                reject({"the rule on ", name(), " reads its data at another time than in a fluid at rest"});
            }
            strip_.deliver(next, nodes);
        });
    }

    /// Once the rules have run.
    void apply_memory(const population_window<T>& next, tile part, std::int64_t time) {
        if (!memory_ || !memory_->is_active()) {
            return;
        }
        for_each_node(within(part), [&](std::span<const link_record<T>> links) {
            const populations<T> relaxed = strip_.node(s_of(links[0]), 0, time);
            std::array<double, 3> leaving{};
            for (std::size_t k = 0; k < links.size(); ++k) {
                leaving[k] = double{relaxed[d2q9::opposite[links[k].turned]]} -
                             next.get(links[k].node, links[k].direction);
            }
            const std::array<double, 3> added = memory_->additions(links, leaving, time, true);
            for (std::size_t k = 0; k < links.size(); ++k) {
                next.set(links[k].node, links[k].direction,
                         next.get(links[k].node, links[k].direction) + static_cast<T>(added[k]));
            }
        });
    }

private:
    [[nodiscard]] bool shares_data_with(const side_rule<T>& other) const {
        return !own_.is_open() && other.rule.kind == boundary_kind::wall;
    }

    void require_in_reach(offset node) const {
        if (!is_in_reach_of_side(rule.reach, node)) {
            reject({"the rule on ", frame().name(), " reads the node (", node.x, ", ", node.y,
                    "), which is behind the side or beyond its reach of ", rule.reach});
        }
    }

    /// A strip has one datum for each link, and calls every force uniform. That will not do for a rule which
    /// reads changing data at several times or those of other links, or which gives another value for another
    /// force.
    RICOCHET_COLD void try_for_strip() {
        for (int k = 0; k < 3; ++k) {
            int reads = 0;
            const auto data = [&](int turned, double tau) {
                data_times_[k] = reads++ == 0 ? tau : data_times_[k];
                const bool is_own = turned == 0 || turned == entering[k];
                has_strip_ &=
                    this->has_steady_data ? is_own || rule.carries_mass : is_own && tau == data_times_[k];
                return basic_vec2<T>{};
            };
            link_inputs<T> inputs{data};
            inputs.geometry.direction = entering[k];
            require_in_reach(
                missing_node<T>(rule, frame().name(), inputs, [](offset node) { return node.y >= 0; }));
            inputs.geometry.force = {T(0.5), T(0.25)};
            const T as_in_strip = rule.incoming(inputs);
            inputs.geometry.force_is_uniform = flow_.force.is_uniform();
            has_strip_ &= is_within(rule.incoming(inputs) - as_in_strip, 1e-6);
        }
    }

    RICOCHET_COLD void add_records(range part) {
        // The copies lie by s, so nodes far from any end or solid share one list of reads.
        const int layers = rule.reach + 1;
        const int first_copy = static_cast<int>(table_.nodes.size()) + rule.reach * layers;
        for (int s = part.begin - rule.reach; s < part.end + rule.reach; ++s) {
            for (int layer = 0; layer < layers; ++layer) {
                append(table_.nodes, {frame().node(s, layer), &frame()});
            }
        }
        // On several ranks the seam of joined rows is not at an end of the strip, so a pad cannot add a
        // pressure drop there. Each link must pass through the same loop on any number of ranks.
        const bool joins_rows = is_joined() && !frame().is_horizontal();
        const bool has_plain_ends = rule.reach == 1 && (!joins_rows || flow_.layout.density_drop.y == 0);
        if (has_plain_ends && (!joins_rows || flow_.layout.wraps)) {
            pads_ = {nodes_.unhindered(0, -1), nodes_.unhindered(frame().length() - 1, frame().length())};
        }
        std::optional<range> common_reads;
        for (int s = part.begin; s < part.end; ++s) {
            if (!wetted().touches(s)) {
                continue;
            }
            const bool is_unhindered = nodes_.is_unhindered(s, rule.reach);
            const bool is_common = is_unhindered && range{rule.reach, frame().length() - rule.reach}.contains(
                                                        wrap(s, frame().length()));
            const range reads = is_common && common_reads ? *common_reads : add_reads(s);
            common_reads = is_common ? reads : common_reads;
            add_links({.node = frame().node(s, 0),
                       .owner = this,
                       .direction = 0,
                       .copy = first_copy + (s - part.begin) * layers,
                       .reads = reads},
                      has_strip_ && (is_common || (is_unhindered && has_plain_ends)));
        }
    }

    RICOCHET_COLD range add_reads(int s) {
        const auto first = static_cast<int>(table_.reads.size());
        for (int y = 0; y <= rule.reach; ++y) {
            for (int x = -rule.reach; x <= rule.reach; ++x) {
                if (std::optional<node_recipe> recipe = nodes_.recipe(s, {x, y});
                    recipe && (x != 0 || y != 0)) {
                    recipe->near = (recipe->near - s) * (rule.reach + 1) + y;
                    recipe->far = (recipe->far - s) * (rule.reach + 1) + y;
                    table_.add_read({x, y}, *recipe);
                }
            }
        }
        return {first, static_cast<int>(table_.reads.size())};
    }

    /// Those of one node. `fits_strip` if the strip has its nodes as the rule should see them.
    RICOCHET_COLD void add_links(const link_record<T>& of_node, bool fits_strip) {
        const int s = s_of(of_node);
        for (const int turned : entering) {
            link_record<T> link = of_node;
            link.turned = static_cast<std::uint8_t>(turned);
            link.direction = static_cast<std::uint8_t>(frame().direction(turned));
            const corner_owner owner = flow_.solids.is_cut(link.node, link.direction)
                                           ? corner_owner::other_side
                                           : all_.owner(frame(), s, turned);
            // A wall that carries mass reads the data of all three links, whoever runs them.
            if (owner != corner_owner::other_side || rule.carries_mass) {
                link.datum = append(table_.data, datum(link, turned, data_times_[entering_number(turned)]));
                give_strip_data(link, 0);
            }
            if (owner == corner_owner::other_side) {
                continue;
            }
            const bool at_corner = owner != corner_owner::no_corner;
            if (owner == corner_owner::both) {
                link.share = frame().is_horizontal() ? link_share::first_half : link_share::second_half;
            }
            adapt_rule(link, at_corner);
            const std::optional<double> push = find_push(link, 0);
            link.push = static_cast<T>(push.value_or(0));
            link.push_changes =
                push && (!rule.data.is_steady() ||
                         (at_corner && !all_.across_corner(frame(), s, turned)->rule.data.is_steady()));
            if (fits_strip && !link.falls_back && link.place == place_on_wall{}) {
                link.in_strip = strip_.result(s, entering_number(turned));
            }
            const int added = append(table_.records, link);
            if (link.in_strip == nullptr || at_corner || push) {
                table_.run_in_steps(added);
            }
        }
    }

    /// Tells the rule what it lacks on a link, or has the link fall back.
    RICOCHET_COLD void adapt_rule(link_record<T>& link, bool at_corner) const {
        const int s = s_of(link);
        const offset e = d2q9::velocities[link.turned];
        if (rule.carries_mass) {
            link.place = all_.place_of(frame(), s, link.turned, [&](int at) { return is_clear(at); });
            link.fallback = is_clear(s) ? fallback_rule::none : fallback_rule::classical;
            return;
        }
        const bool lacks = lacks_node(s, link.turned);
        if (lacks && rule.steps_down) {
            link.depth = nodes_.recipe(s, e) ? 1 : 0;
            link_inputs<T> inputs{no_data<T>};
            inputs.geometry = link_geometry<T>{.direction = link.turned, .depth = link.depth};
            link.fallback = step_on(rule, inputs);
            return;
        }
        // A mirror has a corner only against another, and two reflections make a plain bounce. Elsewhere it
        // swaps two populations, and if an obstacle returns one of them, the other must return too.
        const bool is_mirror = rule.kind == boundary_kind::slip && e.x != 0;
        const side_rule<T>* const joined = across_joint(s, link.turned);
        if (is_mirror && (at_corner || (joined != nullptr && shares_data_with(*joined)))) {
            link.falls_back = true;
        } else if (lacks || (is_mirror && flow_.solids.is_cut(frame().node(frame().origin(s, link.turned), 0),
                                                              frame().direction(link.turned == 5 ? 6 : 5)))) {
            link.falls_back = true;
            link.fallback = fallback_rule::classical;
        }
    }

    /// Whether an obstacle takes a node that the rule reads on a link of node s.
    [[nodiscard]] RICOCHET_COLD bool lacks_node(int s, int turned) const {
        if (nodes_.is_unhindered(s, rule.reach)) {
            return false;
        }
        link_inputs<T> inputs{no_data<T>};
        inputs.geometry.direction = turned;
        return missing_node<T>(rule, frame().name(), inputs,
                               [&](offset at) { return at.y >= 0 && nodes_.recipe(s, at); }) != offset{};
    }

    /// Whether no obstacle takes a link of node s, or a node that its rule reads. Past an end, nothing does.
    [[nodiscard]] RICOCHET_COLD bool is_clear(int s) const {
        const offset node = frame().node(s, 0);
        if (!flow_.solids.first_hit || !flow_.layout.has(node)) {
            return true;
        }
        bool clear = flow_.solids.is_fluid(node);
        for (const int turned : entering) {
            clear = clear && !flow_.solids.is_cut(node, frame().direction(turned)) && !lacks_node(s, turned);
        }
        return clear;
    }

    [[nodiscard]] std::optional<double> find_push(const link_record<T>& link, std::int64_t time) const {
        if (all_.end_push == nullptr) {
            return std::nullopt;
        }
        return all_.end_push(all_, frame(), wetted(), s_of(link), link.turned,
                             static_cast<double>(time) + 0.5);
    }

    RICOCHET_NOINLINE void give_strip_data(const link_record<T>& link, std::int64_t time) {
        const int k = entering_number(link.turned);
        strip_.set_data(s_of(link), k, table_.datum_of(link, static_cast<double>(time) + data_times_[k]),
                        table_.force_on(link, time));
    }

    link_table<T>& table_;
    const flow_domain<T>& flow_;
    const side_rules<T>& all_;
    const side_rule<T>& own_;
    side_nodes nodes_;
    range records_;
    side_strip<T> strip_;
    bool has_strip_ = true;
    std::array<double, 3> data_times_{};  ///< the tau of each link's datum in the strip
    std::array<std::optional<node_recipe>, 2> pads_{};
    std::unique_ptr<link_memory<T>> memory_;
};

}  // namespace ricochet::detail
