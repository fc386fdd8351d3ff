#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <ricochet/geometry/fluid_regions.hpp>
#include <ricochet/geometry/solid_set.hpp>
#include <ricochet/links/side_links.hpp>
#include <ricochet/links/wall_correction.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ricochet::detail {

template <precision T>
struct obstacle_rule {
    erased_rule<T> rule;
    region solid;
};

inline vec2 obstacle_momentum(const rule_traits& rule, vec2 position, double time) {
    return finite_value(rule.data.momentum, {"the momentum of an obstacle"}, position, time);
}

/// What a stepper asks of its obstacles. A program without any never compiles the answer.
template <precision T>
class obstacle_set {
public:
    virtual ~obstacle_set() = default;

    /// Once the force is known.
    virtual void add_records() = 0;

    /// For the links that have weights.
    virtual void capture(tile part, std::int64_t time) = 0;
    virtual void apply(const population_window<T>& next, tile part, std::int64_t time) = 0;

    /// All ranks call this together.
    [[nodiscard]] virtual fluid_regions find_regions(partition& ranks) const = 0;
    [[nodiscard]] virtual const solid_set& shapes() const = 0;

    /// Where an obstacle cuts a link that it blocks, and the unit normal of its surface there.
    [[nodiscard]] virtual surface_hit surface_on(offset node, int direction) const = 0;
    [[nodiscard]] virtual vec2 normal_on(offset node, int direction) const = 0;
};

template <precision T>
struct boundary_rules;

template <precision T>
using obstacle_linker = std::unique_ptr<obstacle_set<T>>(flow_domain<T>&, const boundary_rules<T>&,
                                                         link_table<T>&, const storage<T>*);

template <precision T>
using correction_maker = std::unique_ptr<wall_correction<T>>(const link_table<T>&, const boundary_rules<T>&,
                                                             const obstacle_set<T>*);

/// The rules that a stepper was given.
template <precision T>
struct boundary_rules {
    side_rules<T> sides{};
    std::vector<obstacle_rule<T>> obstacles;
    obstacle_linker<T>* link_obstacles = nullptr;
    correction_maker<T>* make_correction = nullptr;

    [[nodiscard]] RICOCHET_NOINLINE bool any(basic_function_ref<bool, const rule_traits&> test) const {
        bool found = false;
        for (const side which : all_sides) {
            for (const side_rule<T>& each : sides.of(which)) {
                found = found || test(each.rule);
            }
        }
        for (const obstacle_rule<T>& each : obstacles) {
            found = found || test(each.rule);
        }
        return found;
    }

    /// How many rows away a step looks.
    [[nodiscard]] int lag() const {
        // A wall that carries mass must know whether obstacles touch the next node.
        const auto looks_far = [&](const rule_traits& rule) {
            return rule.reach == max_reach || (rule.carries_mass && !obstacles.empty());
        };
        return make_correction != nullptr ? wall_correction<T>::reach : any(looks_far) ? max_reach : 1;
    }
};

/// All that supplies the populations which streaming does not: sides and obstacles.
template <precision T>
class boundaries {
public:
    /// Completes the domain with its solids. `values` is null if the populations are a caller's.
    RICOCHET_COLD boundaries(flow_domain<T>& flow, boundary_rules<T> rules, const storage<T>* values)
        : rules_(std::move(rules)), table_(flow) {
        if (!rules_.obstacles.empty()) {
            obstacles_ = rules_.link_obstacles(flow, rules_, table_, values);
        }
        flow.force.keep_field();
        for (const side which : all_sides) {
            for (const side_rule<T>& each : rules_.sides.of(which)) {
                sides_.push_back(std::make_unique<side_links<T>>(table_, which, rules_.sides, each));
            }
        }
        side_nodes_ = static_cast<int>(table_.nodes.size());
        owned_.begin = owned_.end = static_cast<int>(table_.records.size());
        if (obstacles_) {
            obstacles_->add_records();
        }
        for (const link_record<T>& each :
             table_.records_in({owned_.begin, static_cast<int>(table_.records.size())})) {
            owned_.begin += each.node.y < flow.layout.owned.begin ? 1 : 0;
            owned_.end += each.node.y < flow.layout.owned.end ? 1 : 0;
        }
        // A caller's arrays are gone by the time that a load is asked for.
        table_.finish(values == nullptr);
        if (rules_.make_correction != nullptr) {
            correction_ = rules_.make_correction(table_, rules_, obstacles_.get());
        }
    }

    boundaries(const boundaries&) = delete;
    boundaries& operator=(const boundaries&) = delete;

    [[nodiscard]] const boundary_rules<T>& rules() const { return rules_; }
    [[nodiscard]] const link_table<T>& table() const { return table_; }

    /// The stretches of the sides that are not periodic, in the order of `all_sides`.
    [[nodiscard]] const std::vector<std::unique_ptr<side_links<T>>>& sides() const { return sides_; }

    /// Null without obstacles.
    [[nodiscard]] const obstacle_set<T>* obstacles() const { return obstacles_.get(); }

    /// Null unless a wall has one.
    [[nodiscard]] wall_correction<T>* correction() const { return correction_.get(); }

    /// Those of the owned rows, by row, column and direction.
    [[nodiscard]] std::span<const link_record<T>> obstacle_links() const { return table_.records_in(owned_); }

    /// The unit normal of the surface where it cuts one of them.
    [[nodiscard]] vec2 normal_at(const link_record<T>& link) const {
        return obstacles_->normal_on(link.node, link.direction);
    }

    /// Visits the memory of each stretch that has one.
    void for_each_memory(function_ref<link_memory<T>&> visit) const {
        for (const auto& each : sides_) {
            if (each->memory() != nullptr) {
                visit(*each->memory());
            }
        }
    }

    /// Copies what the rules will read from a tile that has just been relaxed.
    void capture(const population_window<T>& relaxed, tile part, std::int64_t time) {
        for (const auto& each : sides_) {
            each->capture(relaxed, part, time);
        }
        table_.capture(relaxed, part, time);
        if (obstacles_) {
            obstacles_->capture(part, time);
        }
        if (correction_) {
            correction_->capture(relaxed, part, time);
        }
    }

    /// Completes a tile's populations of time + 1. What comes later overwrites what came before.
    void apply(const population_window<T>& next, tile part, std::int64_t time) {
        for (const auto& each : sides_) {
            each->apply_strip(next, part, time);
        }
        if (obstacles_) {
            obstacles_->apply(next, part, time);
        }
        table_.apply(next, part, time);
        if (correction_) {
            correction_->apply(next, part, time);
        }
        for (const auto& each : sides_) {
            each->apply_memory(next, part, time);
        }
    }

    /// Copies every node of `rows` that obstacles read, and if asked for, those that sides read.
    void capture_all(basic_function_ref<populations<T>, offset> relaxed, range rows, bool with_sides,
                     std::int64_t time) {
        const domain& layout = table_.flow().layout;
        for (int n = with_sides ? 0 : side_nodes_; n < std::ssize(table_.nodes); ++n) {
            if (const offset node = layout.stored(table_.nodes[n].node);
                rows.contains(node.y) && layout.has(table_.nodes[n].node)) {
                table_.set_copy(n, time, relaxed(node));
            }
        }
        if (correction_) {
            correction_->capture_all(relaxed, rows, time);
        }
    }

    /// Over the owned rows.
    [[nodiscard]] fallback_counts fallbacks() const {
        fallback_counts counts;
        const auto add = [&](std::span<const link_record<T>> links) {
            for (const link_record<T>& each : links) {
                count_in(counts, each.fallback);
            }
        };
        for (const auto& each : sides_) {
            add(each->links_in(each->owned()));
        }
        add(obstacle_links());
        return counts;
    }

private:
    boundary_rules<T> rules_;
    link_table<T> table_;
    std::unique_ptr<obstacle_set<T>> obstacles_;
    std::vector<std::unique_ptr<side_links<T>>> sides_;
    std::unique_ptr<wall_correction<T>> correction_;
    int side_nodes_ = 0;  ///< how many of the table's nodes are the sides'
    range owned_;         ///< of the table's records, the obstacles' in the owned rows
};

}  // namespace ricochet::detail
