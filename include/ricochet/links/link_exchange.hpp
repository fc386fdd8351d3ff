#pragma once

// Links as the measurements see them, in the grid's frame.

#include <array>
#include <cstdint>
#include <ricochet/links/boundaries.hpp>
#include <span>

namespace ricochet::detail {

/// A stepper's engine, or that of a `boundary_set`.
template <class Flow>
concept any_engine = requires(Flow& flow) {
    { flow.copy_relaxed_nodes(true) } -> std::same_as<std::int64_t>;
};

struct node_summary {
    double drho = 0;
    double kinetic = 0;  ///< j.u, or 0 in a fluid with no inertia
};

/// From a node's relaxed populations.
template <precision T>
node_summary node_summary_of(const fluid_properties& fluid, const populations<T>& f, basic_vec2<T> force) {
    vec2 j = -0.5 * convert<double>(force);
    for (int e = 1; e < d2q9::size; ++e) {
        j = j + double{f[e]} * convert<double>(d2q9::velocities[e]);
    }
    const double drho = sum_of(f);
    return {drho, fluid.has_inertia() ? dot(j, fluid.velocity(j, drho)) : 0};
}

/// What passes along one link in a step.
struct link_exchange {
    offset node;
    int direction;
    int boundary;
    offset copy;  ///< the periods from the crossing to where the boundary was given
    vec2 crossing;
    double incoming;
    double outgoing;
    vec2 wall_momentum;
    double share = 1;        ///< of a link through a corner, which the two values include
    vec2 missed_momentum{};  ///< by a sum over the nodes of its line; 0 unless the wall is of third order
    node_summary fluid{};

    /// At the end of a stretch: how much of the mass that enters is the flux of the next boundary, and which.
    double passed_on = 0;
    int next_boundary = 0;

    double from_rest = 0;  ///< how much of what enters was the node's own already

    /// The mass that the fluid gains.
    [[nodiscard]] double gain() const { return incoming - outgoing - from_rest; }
};

using exchange_visitor = function_ref<const link_exchange&>;

/// Runs the links of the step from one time, without taking it. The table's copies must hold that time.
template <precision T>
class link_meter {
public:
    link_meter(const boundaries<T>& walls, std::int64_t time)
        : walls_(walls), table_(walls.table()), time_(time), reader_(walls.table(), time) {
        if (walls.correction() != nullptr) {
            corrections_ = walls.correction()->measure(time);
        }
    }

    /// Always in the same order: the links of the sides, if asked for, and then those of the obstacles.
    void measure(bool with_sides, exchange_visitor report) {
        for (const auto& each : walls_.sides()) {
            each->for_each_node(
                with_sides ? each->owned() : range{},
                [&](std::span<const link_record<T>> links) { measure_node(*each, links, report); });
        }
        for (const link_record<T>& each : walls_.obstacle_links()) {
            report(corrected(each, exchange_of(each)));
        }
    }

private:
    link_exchange exchange_of(const link_record<T>& link) {
        const erased_rule<T>& rule = link.owner->rule;
        const auto on_grid = [&](basic_vec2<T> turned) {
            return link.owner->turn.to_grid(convert<double>(turned));
        };
        const double incoming = reader_.incoming(link) + link.push_at(time_);
        const link_inputs<T>& inputs = reader_.inputs_of(link);
        const offset e = d2q9::velocities[link.turned];
        const T missed = rule.completes_flux && !rule.is_corrected && link.turned < 5
                             ? rule.ask(rule_member::missed_flux, inputs)
                             : 0;
        return {.node = link.node,
                .direction = link.direction,
                .boundary = link.owner->number,
                .copy = link.periods,
                .crossing = link.crossing(table_.flow().layout),
                .incoming = link.weight() * incoming,
                .outgoing = link.weight() * inputs.f({})[d2q9::opposite[link.turned]],
                .wall_momentum = rule.kind == boundary_kind::wall ? on_grid(inputs.datum(0)) : vec2{},
                .share = link.weight(),
                .missed_momentum = on_grid(missed * convert<T>(offset{e.y, -e.x})),
                .fluid = node_summary_of(table_.flow().fluid, inputs.f({}), inputs.geometry.force)};
    }

    [[nodiscard]] link_exchange corrected(const link_record<T>& link, link_exchange made) const {
        if (link.owner->rule.is_corrected) {
            const link_correction& by = corrections_[&link - table_.records.data()];
            made.incoming += link.weight() * by.added;
            made.from_rest = by.from_rest;
            made.missed_momentum = by.missed_flux * convert<double>(offset{link.e().y, -link.e().x});
            made.passed_on += by.passed_on;
            made.next_boundary = by.passed_on != 0 ? by.next_boundary : made.next_boundary;
        }
        return made;
    }

    void measure_node(const side_links<T>& on, std::span<const link_record<T>> links,
                      exchange_visitor report) {
        std::array<link_exchange, 3> made{};
        std::array<double, 3> leaving{};
        for (std::size_t k = 0; k < links.size(); ++k) {
            made[k] = exchange_of(links[k]);
            find_what_is_passed_on(on, links[k], made[k]);
            leaving[k] = made[k].outgoing - made[k].incoming;
        }
        const bool remembers = on.memory() != nullptr && on.memory()->is_active();
        const std::array<double, 3> added =
            remembers ? on.memory()->additions(links, leaving, time_, false) : std::array<double, 3>{};
        for (std::size_t k = 0; k < links.size(); ++k) {
            made[k].incoming += added[k];
            report(corrected(links[k], made[k]));
        }
    }

    /// At an end of a stretch, a link also brings mass that has come along the side. Through a corner that is
    /// the flux of the other side. At a joint it is that of the stretch with a pressure; if both or neither
    /// have one, they share it.
    void find_what_is_passed_on(const side_links<T>& on, const link_record<T>& link, link_exchange& made) {
        const side_rules<T>& all = walls_.rules().sides;
        const side_frame& frame = on.frame();
        const int s = on.s_of(link);
        const bool is_open = on.given().is_open();
        const bool at_corner = all.owner(frame, s, link.turned) != corner_owner::no_corner;
        const side_rule<T>* const next =
            at_corner ? all.across_corner(frame, s, link.turned) : on.across_joint(s, link.turned);
        if (next == nullptr || (is_open && (at_corner || !next->is_open()))) {
            return;
        }
        const link_inputs<T>& inputs = reader_.inputs_of(link);
        const double through = is_open ? 0 : inputs.datum(0.5).y / 6;
        const double along = on.rule.carries_mass && link.place.is_inner
                                 ? on.rule.ask(rule_member::mass_along_side, inputs)
                                 : made.incoming - made.outgoing - made.share * through;
        made.passed_on = at_corner || next->is_open() != is_open ? along : along / 2;
        made.next_boundary = boundary_number(
            at_corner ? frame.neighbour(frame.origin(s, link.turned) > s) : frame.which(), next->number);
    }

    const boundaries<T>& walls_;
    const link_table<T>& table_;
    std::int64_t time_;
    link_reader<T> reader_;
    std::vector<link_correction> corrections_;  ///< of each record
};

/// Reports what passes along the owned links, in a stepper's coming step or the last one of a `boundary_set`.
/// Does not communicate.
template <any_engine Flow>
void measure_links(Flow& flow, bool with_sides, exchange_visitor report) {
    link_meter{flow.walls(), flow.copy_relaxed_nodes(with_sides)}.measure(with_sides, report);
}

}  // namespace ricochet::detail
