#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <ricochet/links/obstacle_rule.hpp>
#include <ricochet/links/quiet_links.hpp>
#include <ricochet/links/seams.hpp>
#include <utility>
#include <vector>

namespace ricochet::detail {

/// The rules that a stepper was given.
template <precision T>
struct boundary_rules {
    side_rules<T> sides{};
    std::vector<obstacle_rule<T>> obstacles;
    std::unique_ptr<obstacle_set<T>> (*link_obstacles)(setting<T>&, const std::vector<obstacle_rule<T>>&,
                                                       const openings& is_open) = nullptr;
    decltype(&detail::link_quiet_side<T>) link_quiet_side = nullptr;

    template <std::predicate<const rule_facts&> Test>
    [[nodiscard]] bool any(const Test& test) const {
        const auto any_in = [&](const auto& list) {
            return std::any_of(list.begin(), list.end(), [&](const auto& each) { return test(each.rule); });
        };
        return any_in(obstacles) || std::any_of(all_sides.begin(), all_sides.end(),
                                                [&](side which) { return any_in(sides.of(which)); });
    }

    /// How many rows away a step looks.
    [[nodiscard]] int lag() const {
        // A wall that carries mass must know whether obstacles touch the next node.
        const auto looks_far = [&](const rule_facts& rule) {
            return rule.reach == max_reach || (rule.carries_mass && !obstacles.empty());
        };
        return any(looks_far) ? max_reach : 1;
    }
};

/// All that supplies the populations which streaming does not: seams, sides and obstacles.
template <precision T>
class boundaries {
public:
    /// Completes the setting with its solids. `values` is null if the populations are a caller's.
    RICOCHET_COLD boundaries(setting<T>& flow, boundary_rules<T> rules, const storage<T>* values)
        : setting_(flow), rules_(std::move(rules)) {
        if (!rules_.obstacles.empty()) {
            obstacles_ = rules_.link_obstacles(flow, rules_.obstacles, [&](side which, int s) {
                return rules_.sides.at({which, flow.layout.size}, s).is_open();
            });
        }
        flow.force.keep_field();
        if (obstacles_) {
            obstacles_->prepare_steps(values);
        }
        for (const side which : all_sides) {
            for (const side_rule<T>& each : rules_.sides.of(which)) {
                sides_.push_back(std::make_unique<side_links<T>>(flow, which, rules_.sides, each));
                if (each.rule.quiet) {
                    quiet_.push_back(rules_.link_quiet_side(flow, *sides_.back()));
                }
            }
        }
    }

    boundaries(const boundaries&) = delete;
    boundaries& operator=(const boundaries&) = delete;

    [[nodiscard]] const boundary_rules<T>& rules() const { return rules_; }

    /// The stretches of those that are not periodic, and those that are quiet, in the order of `all_sides`.
    [[nodiscard]] const std::vector<std::unique_ptr<side_links<T>>>& sides() const { return sides_; }
    [[nodiscard]] const std::vector<std::unique_ptr<quiet_set<T>>>& quiet_sides() const { return quiet_; }

    /// The owned nodes at which a pressure is imposed.
    [[nodiscard]] std::vector<offset> open_nodes() const {
        std::vector<offset> nodes;
        for (const auto& each : sides_) {
            if (each->rule().kind == boundary_kind::pressure) {
                each->nodes().for_wetted([&](int s) { nodes.push_back(each->frame().node(s, 0)); });
            }
        }
        return nodes;
    }

    /// Null without obstacles.
    [[nodiscard]] const obstacle_set<T>* obstacles() const { return obstacles_.get(); }

    /// Starts the quiet sides afresh. Unless they yield, they are plain pressure sides.
    void restart_quiet_sides(bool yielding) {
        yielding_ = yielding;
        for (const auto& each : quiet_) {
            each->restart();
        }
    }

    /// Copies what the rules will read from a tile that has just been relaxed.
    void capture(const storage<T>& values, tile part, std::int64_t time) {
        for (const auto& each : sides_) {
            each->nodes().capture(values, part, time);
        }
        if (obstacles_) {
            obstacles_->capture(values, part, time);
        }
    }

    void capture(const array_window<T>& relaxed, std::int64_t time) {
        for (const auto& each : sides_) {
            each->nodes().capture_from(relaxed, time);
        }
        if (obstacles_) {
            obstacles_->capture_from(relaxed, time);
        }
    }

    /// Completes a tile's populations of time + 1. What comes later overwrites what came before.
    template <population_window<T> Window>
    void apply(const Window& next, tile part, std::int64_t time) {
        join_seams(setting_, next, part);
        for (const auto& each : sides_) {
            each->apply_loop(next, part, time);
        }
        for (const auto& each : sides_) {
            each->apply_singles(next, part, time);
        }
        if (yielding_) {
            for (const auto& each : quiet_) {
                each->apply(next, part, time);
            }
        }
        if (obstacles_) {
            obstacles_->apply(next, part, time);
        }
    }

    /// Copies what the rules read from `relaxed(node)`, which is asked for nodes of `rows`.
    void capture_from(const std::function<populations<T>(offset)>& relaxed, range rows, bool with_sides,
                      std::int64_t time) {
        for (const auto& each : sides_) {
            if (with_sides) {
                each->nodes().capture_from(relaxed, rows, time);
            }
        }
        if (obstacles_) {
            obstacles_->capture_from(relaxed, rows, time);
        }
    }

    /// Reports each owned link of the step from `time`, without taking it, always in the same order: those of
    /// the sides, if asked for, and then those of the obstacles. The copies must hold that time.
    void measure(bool with_sides, std::int64_t time, exchange_visitor report) const {
        if (with_sides) {
            measure_sides(time, report);
        }
        if (obstacles_) {
            obstacles_->measure(time, report);
        }
    }

    /// What the quiet sides remember, node by node. All ranks call this together.
    [[nodiscard]] std::vector<double> quiet_memories(std::int64_t time, partition& ranks) const {
        std::vector<double> all;
        for (const auto& each : quiet_) {
            const range span = each->links().nodes().span();
            for (int s = span.begin; s < span.end; ++s) {
                const quiet_memory known =
                    each->links().nodes().owned().contains(s) ? each->memory().at(s, time) : quiet_memory{};
                all.insert(all.end(), {known.started, known.calm_flux, known.drift, known.excess});
            }
        }
        ranks.sum(all);
        return all;
    }

    /// Takes back what that gave.
    void set_quiet_memories(std::int64_t time, const std::vector<double>& all) {
        const double* from = all.data();
        for (const auto& each : quiet_) {
            const range span = each->links().nodes().span();
            for (int s = span.begin; s < span.end; ++s, from += quiet_memory::numbers) {
                if (each->links().nodes().owned().contains(s)) {
                    each->memory().at(s, time) = {from[0], from[1], from[2], from[3]};
                }
            }
        }
    }

    /// Over the owned rows.
    [[nodiscard]] fallback_counts fallbacks() const {
        fallback_counts counts;
        for (const auto& each : sides_) {
            each->count_fallbacks(counts);
        }
        if (obstacles_) {
            obstacles_->for_each_owned_link(
                [&](const obstacle_link<T>& each, int) { count_in(counts, each.fallback); });
        }
        return counts;
    }

private:
    void measure_sides(std::int64_t time, exchange_visitor report) const {
        for (const auto& each : sides_) {
            if (!each->rule().quiet) {
                each->measure(time, report);
            }
        }
        for (const auto& each : quiet_) {
            each->measure(time, report);
        }
    }

    setting<T>& setting_;
    boundary_rules<T> rules_;
    std::unique_ptr<obstacle_set<T>> obstacles_;
    std::vector<std::unique_ptr<side_links<T>>> sides_;
    std::vector<std::unique_ptr<quiet_set<T>>> quiet_;
    bool yielding_ = true;
};

}  // namespace ricochet::detail
