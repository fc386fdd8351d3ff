#pragma once

// The links that obstacles block. As on a side, rules read a copy of the nodes near the surface, kept
// for two times. In a step, the commonest rules go through `linear_links` instead.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <ricochet/geometry/rasterizer.hpp>
#include <ricochet/links/callable_source.hpp>
#include <ricochet/links/linear_links.hpp>
#include <ricochet/links/obstacle_rule.hpp>
#include <ricochet/links/weighed_copies.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ricochet::detail {

template <precision T>
class obstacle_links final : public obstacle_set<T> {
public:
    /// Draws the obstacles on the setting's map.
    RICOCHET_COLD obstacle_links(setting<T>& flow, const std::vector<obstacle_rule<T>>& obstacles,
                                 const openings& is_open)
        : setting_(flow),
          obstacles_(obstacles),
          shapes_(flow.layout, shapes_of(obstacles)),
          rows_(flow.layout.held.size()) {
        const domain& layout = flow.layout;
        const rasterizer drawing{layout, shapes_};
        drawing.draw(flow.solids, is_open);
        flow.solids.first_hit = [this](const segment& line) { return shapes_.first_hit(line); };
        for (int j = layout.linked.begin; j < layout.linked.end; ++j) {
            const auto near = [&](int at) { return layout.has({0, at}) && flow.solids.any_in_row(at); };
            if (near(j - 1) || near(j) || near(j + 1)) {
                find_links(drawing, j);
            }
        }
        number_nodes();
    }

    void prepare_steps(const storage<T>* values) override {
        if (values != nullptr) {
            linear_.emplace(*values, setting_.layout.held);
        }
        for (int j = setting_.layout.linked.begin; j < setting_.layout.linked.end; ++j) {
            const std::vector<obstacle_link<T>>& links = row(j).links;
            for (const obstacle_link<T>& each : links) {
                const erased_rule<T>& rule = obstacles_[each.obstacle].rule;
                const bool is_fixed =
                    rule.has_link_weights && rule.data.is_steady() && setting_.force.is_steady();
                if (is_fixed && !linear_) {
                    add_weighed_copy(each, j);
                } else if (!is_fixed || !linear_->add({each.i, j}, each.direction, weights_of(each, j))) {
                    add_general(each, j);
                }
            }
        }
        if (linear_) {
            linear_->finish();
        }
        for (row_lists& lists : rows_) {
            sort_and_thin(lists.copied);
        }
    }

    void capture(const storage<T>& values, tile part, std::int64_t time) override {
        linear_->capture(part, time);
        for (int j = part.rows.begin; j < part.rows.end && has_general_; ++j) {
            const row_lists& lists = row(j);
            if (lists.copied.empty()) {
                continue;
            }
            const auto from = values.row(j, time);
            populations<T>* const copy = copies_[time & 1].data() + lists.first_node;
            auto n = std::partition_point(lists.copied.begin(), lists.copied.end(),
                                          [&](int k) { return lists.columns[k] < part.columns.begin; });
            for (; n != lists.copied.end() && lists.columns[*n] < part.columns.end; ++n) {
                const int i = lists.columns[*n];
                copy[*n] = for_directions([&](int e) { return from[d2q9::opposite[e]][i]; });
            }
        }
    }

    void capture_from(const std::function<populations<T>(offset)>& relaxed, range rows,
                      std::int64_t time) override {
        copy_rows(relaxed, rows, time);
    }

    RICOCHET_FLATTEN void capture_from(const array_window<T>& relaxed, std::int64_t time) override {
        copy_rows([relaxed](offset node) { return relaxed.node(node); }, setting_.layout.held, time);
    }

    void apply(const storage_window<T>& next, tile part, std::int64_t time) override {
        linear_->apply(part, time);
        apply_general(next, part, time);
    }

    void apply(const array_window<T>& next, tile part, std::int64_t time) override {
        weighed_.apply(copies_[time & 1], next);
        apply_general(next, part, time);
    }

    void for_each_owned_link(const typename obstacle_set<T>::link_visitor& visit) const override {
        for (int j = setting_.layout.owned.begin; j < setting_.layout.owned.end; ++j) {
            for (const obstacle_link<T>& each : row(j).links) {
                visit(each, j);
            }
        }
    }

    void measure(std::int64_t time, exchange_visitor report) const override {
        for_each_owned_link([&](const obstacle_link<T>& each, int j) {
            T incoming = 0;
            run({&each, 1}, j, time, &incoming);
            const populations<T>& here = copies_[time & 1][each.nodes[0]];
            report({.node = {each.i, j},
                    .direction = each.direction,
                    .boundary = first_obstacle + each.obstacle,
                    .copy = each.copy,
                    .crossing = each.crossing(setting_.layout, j),
                    .incoming = incoming,
                    .outgoing = here[d2q9::opposite[each.direction]],
                    .wall_momentum = convert<double>(momentum(each, j, time)),
                    .missed_momentum = missed_momentum(each, j, time),
                    .fluid = node_summary_of(setting_.fluid, here, setting_.force.at({each.i, j}, time))});
        });
    }

    [[nodiscard]] fluid_regions find_regions(partition& ranks) const override {
        return {setting_.layout, setting_.solids, ranks};
    }

    [[nodiscard]] const solid_set& shapes() const override { return shapes_; }

    [[nodiscard]] vec2 normal_at(const obstacle_link<T>& each, int j) const override {
        return shapes_.normal_on({setting_.layout.position(offset{each.i, j}), convert<double>(-each.e())});
    }

private:
    static constexpr std::size_t longest_run = 64;

    struct row_lists {
        std::vector<obstacle_link<T>> links;  ///< by column
        std::vector<int> columns;             ///< of the nodes that links read, rising
        std::size_t first_node = 0;

        /// The links that call their rule at every step, in runs of one obstacle, and the places in `columns`
        /// of the nodes that such links read.
        std::vector<std::span<const obstacle_link<T>>> general;
        std::vector<int> copied;
    };

    [[nodiscard]] row_lists& row(int j) { return rows_[j - setting_.layout.held.begin]; }
    [[nodiscard]] const row_lists& row(int j) const { return rows_[j - setting_.layout.held.begin]; }

    static std::size_t place_of(const row_lists& lists, int i) {
        return std::lower_bound(lists.columns.begin(), lists.columns.end(), i) - lists.columns.begin();
    }

    [[nodiscard]] basic_vec2<T> momentum(const obstacle_link<T>& each, int j, std::int64_t time) const {
        return obstacles_[each.obstacle].momentum(setting_.layout, each, j, static_cast<double>(time));
    }

    [[nodiscard]] vec2 missed_momentum(const obstacle_link<T>& each, int j, std::int64_t time) const {
        const obstacle_rule<T>& owner = obstacles_[each.obstacle];
        if (!owner.rule.completes_flux) {
            return {};
        }
        const obstacle_run<T> one{setting_, {&each, 1}, copies_[time & 1].data(), j, time, {}};
        bool lacks_node = false;
        const obstacle_source<T, max_reach> nodes{owner, one, each, lacks_node};
        const callable_source source{T{}, [&](offset at) { return nodes.f(at); },
                                     [&](int, double tau) { return nodes.momentum(tau); }, each.direction};
        return convert<double>(
            owner.rule.missed_momentum(source, each.facts(true, setting_.force.at({each.i, j}, time))));
    }

    template <std::invocable<offset> Relaxed>
    void copy_rows(const Relaxed& relaxed, range rows, std::int64_t time) {
        for (int j = rows.begin; j < rows.end; ++j) {
            populations<T>* copy = copies_[time & 1].data() + row(j).first_node;
            for (const int i : row(j).columns) {
                *copy++ = relaxed(offset{i, j});
            }
        }
    }

    /// Of links of one obstacle.
    void run(std::span<const obstacle_link<T>> links, int j, std::int64_t time, T* incoming) const {
        const obstacle_rule<T>& owner = obstacles_[links.front().obstacle];
        owner.loop(owner, {setting_, links, copies_[time & 1].data(), j, time, incoming});
    }

    template <population_window<T> Window>
    void apply_general(const Window& next, tile part, std::int64_t time) const {
        std::array<T, longest_run> incoming;  // NOLINT(*-member-init)
        for (int j = part.rows.begin; j < part.rows.end && has_general_; ++j) {
            for (const std::span<const obstacle_link<T>> links : row(j).general) {
                if (links.front().i >= part.columns.end || links.back().i < part.columns.begin) {
                    continue;
                }
                const auto from = [&](int i) {
                    return std::partition_point(links.begin(), links.end(),
                                                [i](const obstacle_link<T>& each) { return each.i < i; });
                };
                const std::span<const obstacle_link<T>> inside{from(part.columns.begin),
                                                               from(part.columns.end)};
                if (!inside.empty()) {
                    run(inside, j, time, incoming.data());
                }
                for (std::size_t k = 0; k < inside.size(); ++k) {
                    next.set({inside[k].i, j}, inside[k].direction, incoming[k]);
                }
            }
        }
    }

    /// From the rule's response to each population.
    [[nodiscard]] link_weights<T> weights_of(obstacle_link<T> each, int j) const {
        each.nodes = {0, 1, 2};
        each.jumps = {};  // the seams add them
        const auto response = [&](int node, int direction, T value) {
            std::array<populations<T>, max_reach + 1> nodes{};
            nodes[node][direction] = value;
            const obstacle_rule<T>& owner = obstacles_[each.obstacle];
            T incoming = 0;
            owner.loop(owner, {setting_, {&each, 1}, nodes.data(), j, 0, &incoming});
            return incoming;
        };
        const T constant = response(0, 0, 0);
        // So large a value leaves no rounding of the constant in a weight.
        const auto weight = [&](int node, int direction) {
            return (response(node, direction, T(0x1p60)) - constant) * T(0x1p-60);
        };
        const int back = d2q9::opposite[each.direction];
        return {constant, weight(0, back), weight(0, each.direction), each.depth > 0 ? weight(1, back) : 0};
    }

    void add_weighed_copy(const obstacle_link<T>& each, int j) {
        link_weights<T> weights = weights_of(each, j);
        weights.constant += weights.behind * setting_.fluid.weight(each.direction) * each.jumps[1];
        weighed_.add({{each.i, j}, each.direction, each.nodes[0], each.nodes[1], weights});
    }

    void add_general(const obstacle_link<T>& each, int j) {
        auto& runs = row(j).general;
        if (!runs.empty() && &runs.back().back() + 1 == &each && runs.back().size() < longest_run &&
            runs.back().back().obstacle == each.obstacle) {
            runs.back() = {runs.back().data(), runs.back().size() + 1};
        } else {
            runs.emplace_back(&each, 1);
        }
        for (int k = 0; k <= max_reach; ++k) {
            row_lists& lists = row(setting_.layout.stored(offset{each.i, j} + each.node_read(k)).y);
            lists.copied.push_back(static_cast<int>(each.nodes[k] - lists.first_node));
        }
        has_general_ = true;
    }

    static void sort_and_thin(std::vector<int>& values) {
        std::sort(values.begin(), values.end());
        values.erase(std::unique(values.begin(), values.end()), values.end());
        values.shrink_to_fit();
    }

    static std::vector<region> shapes_of(const std::vector<obstacle_rule<T>>& obstacles) {
        std::vector<region> shapes;
        for (const obstacle_rule<T>& each : obstacles) {
            shapes.push_back(each.solid);
        }
        return shapes;
    }

    void find_links(const rasterizer& drawing, int j) {
        for (int i = setting_.layout.columns.begin; i < setting_.layout.columns.end; ++i) {
            if (setting_.solids.is_solid({i, j})) {
                continue;
            }
            for (int direction = 1; direction < d2q9::size; ++direction) {
                if (setting_.solids.is_blocked({i, j}, direction)) {
                    row(j).links.push_back(
                        make_link({i, j}, direction, drawing.surface_on({i, j}, direction)));
                }
            }
        }
        row(j).links.shrink_to_fit();
    }

    [[nodiscard]] obstacle_link<T> make_link(offset node, int direction, const surface_hit& surface) const {
        const erased_rule<T>& rule = obstacles_[surface.obstacle].rule;
        obstacle_link<T> made{};
        made.i = node.x;
        made.obstacle = surface.obstacle;
        made.direction = static_cast<std::uint8_t>(direction);
        made.copy = surface.copy;
        made.fraction = static_cast<T>(surface.fraction);
        while (made.depth < rule.reach && setting_.solids.reaches(node, (made.depth + 1) * made.e())) {
            ++made.depth;
        }
        if (made.depth == 0 && rule.steps_down()) {
            made.beside = side_with_nodes(node, made.e());
        }
        const link_facts<T> facts = made.facts(rule.steps_down());
        for (const offset read : footprint_of(rule, "an obstacle", facts)) {
            made.falls_back = !made.has_node(made.place_of(read, rule.reach)) || made.falls_back;
        }
        made.fallback = made.falls_back ? fallback_rule::classical : rule.step_on(facts);
        made.momentum = momentum(made, node.y, 0);
        return made;
    }

    /// The one side of a link that has two nodes beside it, or 0. A choice between two would break symmetry.
    [[nodiscard]] std::int8_t side_with_nodes(offset node, offset e) const {
        const auto has_pair = [&](int beside) {
            const offset first = first_beside(e, beside);
            return setting_.solids.is_open(node, first) && setting_.solids.is_open(node, first + e) ? 1 : 0;
        };
        return static_cast<std::int8_t>(has_pair(1) - has_pair(-1));
    }

    /// Calls `visit(link, k, node)` for the k-th node of each link.
    template <std::invocable<obstacle_link<T>&, int, offset> Visit>
    void for_each_node_read(const Visit& visit) {
        for (int j = setting_.layout.linked.begin; j < setting_.layout.linked.end; ++j) {
            for (obstacle_link<T>& each : row(j).links) {
                for (int k = 0; k <= max_reach; ++k) {
                    const offset node = offset{each.i, j} + each.node_read(k);
                    each.jumps[k] = static_cast<T>(setting_.layout.density_jump({each.i, j}, node));
                    visit(each, k, setting_.layout.stored(node));
                }
            }
        }
    }

    void number_nodes() {
        for_each_node_read(
            [&](obstacle_link<T>&, int, offset node) { row(node.y).columns.push_back(node.x); });
        std::size_t count = 0;
        for (row_lists& lists : rows_) {
            sort_and_thin(lists.columns);
            lists.first_node = std::exchange(count, count + lists.columns.size());
        }
        require_count("the number of nodes next to obstacles", static_cast<std::int64_t>(count), 0,
                      std::numeric_limits<int>::max());
        for_each_node_read([&](obstacle_link<T>& each, int k, offset node) {
            each.nodes[k] = static_cast<int>(row(node.y).first_node + place_of(row(node.y), node.x));
        });
        copies_[0].resize(count);
        copies_[1].resize(count);
    }

    setting<T>& setting_;
    const std::vector<obstacle_rule<T>>& obstacles_;
    solid_set shapes_;
    std::vector<row_lists> rows_;
    std::array<std::vector<populations<T>>, 2> copies_;
    std::optional<linear_links<T>> linear_;  ///< for a stepper
    weighed_copies<T> weighed_;              ///< for a caller's arrays
    bool has_general_ = false;
};

template <precision T>
std::unique_ptr<obstacle_set<T>> link_obstacles(setting<T>& flow,
                                                const std::vector<obstacle_rule<T>>& obstacles,
                                                const openings& is_open) {
    return std::make_unique<obstacle_links<T>>(flow, obstacles, is_open);
}

#ifdef RICOCHET_COMPILED
extern template std::unique_ptr<obstacle_set<float>> link_obstacles(setting<float>&,
                                                                    const std::vector<obstacle_rule<float>>&,
                                                                    const openings&);
extern template std::unique_ptr<obstacle_set<double>> link_obstacles(
    setting<double>&, const std::vector<obstacle_rule<double>>&, const openings&);
#endif

}  // namespace ricochet::detail
