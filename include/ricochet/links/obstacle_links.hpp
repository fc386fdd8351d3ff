#pragma once

// From obstacles to records. On an obstacle a rule may read only along its link.

#include <cstdint>
#include <memory>
#include <ricochet/geometry/rasterizer.hpp>
#include <ricochet/links/boundaries.hpp>
#include <ricochet/links/weighted_links.hpp>
#include <vector>

namespace ricochet::detail {

template <precision T>
class obstacle_boundary final : public link_owner<T> {
public:
    obstacle_boundary(const erased_rule<T>& given, int obstacle, const domain& layout)
        : link_owner<T>(given, first_obstacle + obstacle, side::bottom, layout.size), layout_(layout) {}

    [[nodiscard]] basic_vec2<T> datum(const link_record<T>& link, int turned, double time) const override {
        if (turned != link.turned) {
            reject({"the rule on an obstacle reads the momentum of another link, as only a side's can"});
        }
        return convert<T>(
            obstacle_momentum(this->rule, link.crossing(layout_) + layout_.length_of(link.periods), time));
    }

    void require_in_reach(const link_record<T>& link, offset node) const override {
        require_within_reach("an obstacle", this->rule.reach, node);
        if (node != link.e() && node != 2 * link.e()) {
            reject({"the rule on an obstacle reads the node (", node.x, ", ", node.y,
                    "), which is not along its link (", link.e().x, ", ", link.e().y, ")"});
        }
    }

private:
    const domain& layout_;
};

template <precision T>
class obstacle_links final : public obstacle_set<T> {
public:
    /// Draws the obstacles on the domain's map.
    RICOCHET_COLD obstacle_links(flow_domain<T>& flow, const boundary_rules<T>& rules, link_table<T>& table,
                                 const storage<T>* values)
        : flow_(flow), table_(table), shapes_(flow.layout, shapes_of(rules)), weighted_(table, values) {
        for (const obstacle_rule<T>& each : rules.obstacles) {
            owners_.emplace_back(each.rule, static_cast<int>(owners_.size()), flow.layout);
        }
        rasterizer{flow.layout, shapes_}.draw(flow.solids, [&](side which, int s) {
            return rules.sides.at({which, flow.layout.size}, s).is_open();
        });
        flow.solids.first_hit = [this](const segment& line) { return shapes_.first_hit(line); };
    }

    void add_records() override {
        const int first = static_cast<int>(table_.records.size());
        for (int j = flow_.layout.linked.begin; j < flow_.layout.linked.end; ++j) {
            const auto near = [&](int at) {
                return flow_.layout.has({0, at}) && flow_.solids.any_in_row(at);
            };
            if (near(j - 1) || near(j) || near(j + 1)) {
                find_links(j);
            }
        }
        copied_.finish(flow_.layout.held);
        first_copy_ = static_cast<int>(table_.nodes.size());
        for (int n = 0; n < copied_.size(); ++n) {
            append(table_.nodes, {copied_[n].node});
        }
        for (int number = first; number < std::ssize(table_.records); ++number) {
            complete(number);
        }
        weighted_.finish();
        copied_ = {};
    }

    void capture(tile part, std::int64_t time) override { weighted_.capture(part, time); }
    void apply(const population_window<T>& next, tile part, std::int64_t time) override {
        weighted_.apply(next, part, time);
    }

    [[nodiscard]] fluid_regions find_regions(partition& ranks) const override {
        return {flow_.layout, flow_.solids, ranks};
    }
    [[nodiscard]] const solid_set& shapes() const override { return shapes_; }

    [[nodiscard]] surface_hit surface_on(offset node, int direction) const override {
        return rasterizer{flow_.layout, shapes_}.surface_on(node, direction);
    }
    [[nodiscard]] vec2 normal_on(offset node, int direction) const override {
        return shapes_.normal_on(
            {flow_.layout.position(node), convert<double>(-d2q9::velocities[direction])});
    }

private:
    static std::vector<region> shapes_of(const boundary_rules<T>& rules) {
        std::vector<region> shapes;
        for (const obstacle_rule<T>& each : rules.obstacles) {
            shapes.push_back(each.solid);
        }
        return shapes;
    }

    /// What a link has besides x: the nodes after it, or two beside it.
    static int count_of_reads(const link_record<T>& link) { return link.beside != 0 ? 2 : link.depth; }
    static offset node_read(const link_record<T>& link, int k) {
        return (link.beside != 0 ? first_beside(link.e(), link.beside) : link.e()) + k * link.e();
    }

    void find_links(int j) {
        for (int i = flow_.layout.columns.begin; i < flow_.layout.columns.end; ++i) {
            for (int direction = flow_.solids.is_solid({i, j}) ? d2q9::size : 1; direction < d2q9::size;
                 ++direction) {
                if (flow_.solids.is_blocked({i, j}, direction)) {
                    add_link({i, j}, direction, surface_on({i, j}, direction));
                }
            }
        }
    }

    void add_link(offset node, int direction, const surface_hit& surface) {
        link_record<T> link{.node = node,
                            .owner = &owners_[surface.obstacle],
                            .direction = static_cast<std::uint8_t>(direction),
                            .depth = 0,
                            .periods = surface.copy,
                            .fraction = static_cast<T>(surface.fraction)};
        while (link.depth < link.owner->rule.reach &&
               flow_.solids.reaches(node, (link.depth + 1) * link.e())) {
            ++link.depth;
        }
        if (link.depth == 0 && link.owner->rule.steps_down && link.owner->rule.reach > 0) {
            // To choose between two sides that both have their nodes would break symmetry.
            const auto has_pair = [&](int beside) {
                const offset first = first_beside(link.e(), beside);
                return flow_.solids.is_open(node, first) && flow_.solids.is_open(node, first + link.e()) ? 1
                                                                                                         : 0;
            };
            link.beside = static_cast<std::int8_t>(has_pair(1) - has_pair(-1));
        }
        copied_.add(node, 0);
        for (int k = 0; k < count_of_reads(link); ++k) {
            copied_.add(flow_.layout.stored(node + node_read(link, k)), 0);
        }
        append(table_.records, link);
    }

    /// Gives a record its nodes and its datum, and decides what runs it.
    void complete(int number) {
        link_record<T>& link = table_.records[number];
        const erased_rule<T>& rule = link.owner->rule;
        const int count = count_of_reads(link);
        link.copy = first_copy_ + copied_.place_of(link.node);
        link.reads.begin = static_cast<int>(table_.reads.size());
        link.reads.end = link.reads.begin + count;
        for (int k = 0; k < count; ++k) {
            const offset read = link.node + node_read(link, k);
            table_.add_read(read - link.node,
                            {.near = first_copy_ + copied_.place_of(flow_.layout.stored(read)) - link.copy,
                             .drho = flow_.layout.density_jump(link.node, read)});
        }
        const basic_vec2<T> momentum = link.owner->datum(link, link.turned, 0);
        link.datum = momentum == basic_vec2<T>{} ? 0 : append(table_.data, momentum);
        link.depth = rule.steps_down ? link.depth : max_reach;

        link_inputs<T> inputs{no_data<T>};
        inputs.geometry = link_geometry<T>{
            .direction = link.turned, .fraction = link.fraction, .depth = link.depth, .beside = link.beside};
        const offset missing = missing_node<T>(rule, "an obstacle", inputs, [&](offset at) {
            return at == offset{} || (count > 0 && at == node_read(link, 0)) ||
                   (count > 1 && at == node_read(link, 1));
        });
        if (missing != offset{}) {
            link.owner->require_in_reach(link, missing);
            link.falls_back = true;
            link.fallback = fallback_rule::classical;
        } else if (rule.steps_down) {
            link.fallback = step_on(rule, inputs);
        }
        const bool is_fixed = rule.is_linear && link.owner->has_steady_data && flow_.force.is_steady();
        if (!is_fixed || link.beside != 0 || !weighted_.add(link, weights_of(link, momentum, inputs))) {
            table_.run_in_steps(number);
        }
    }

    /// Throws if they do not predict the rule's response to a rough state.
    [[nodiscard]] link_weights<T> weights_of(const link_record<T>& link, basic_vec2<T> momentum,
                                             link_inputs<T>& inputs) const {
        const erased_rule<T>& rule = link.owner->rule;
        const auto response = [&](const line_nodes<T>& f) {
            for (int k = 0; k <= link.reads.size(); ++k) {
                inputs.set_node(k * link.e(), &f[k]);
            }
            return link.falls_back ? rule.ask(rule_member::fallback, inputs) : rule.incoming(inputs);
        };
        const std::optional<link_weights<T>> three = three_weights_from<T>(response, link.direction, rough_);
        link_weights<T> found =
            three ? *three : all_weights_from<T>(response, link.direction, link.reads.size() + 1);
        inputs.steady_datum = &momentum;
        inputs.geometry.force = flow_.force.at(link.node, 0);
        if (!found.completed_by(response, inputs.geometry.force, flow_.fluid.is_compressible(), rough_)) {
            reject({"the rule on obstacle ", link.obstacle(),
                    " has the trait is_linear, but is not linear in the ",
                    "populations along its link and their equilibria"});
        }
        return found;
    }

    const flow_domain<T>& flow_;
    link_table<T>& table_;
    solid_set shapes_;
    std::vector<obstacle_boundary<T>> owners_;
    weighted_links<T> weighted_;

    /// For set-up: the nodes that links read, and where their copies start in the table.
    row_index copied_;
    int first_copy_ = 0;
    line_nodes<T> rough_{rough_node<T>({0, 0}), rough_node<T>({1, 0}), rough_node<T>({2, 0})};
};

template <precision T>
std::unique_ptr<obstacle_set<T>> link_obstacles(flow_domain<T>& flow, const boundary_rules<T>& rules,
                                                link_table<T>& table, const storage<T>* values) {
    return std::make_unique<obstacle_links<T>>(flow, rules, table, values);
}

#ifdef RICOCHET_COMPILED
extern template obstacle_linker<float> link_obstacles<float>;
extern template obstacle_linker<double> link_obstacles<double>;
#endif

}  // namespace ricochet::detail
