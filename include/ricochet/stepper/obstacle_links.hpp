#pragma once

// The links that come from solid nodes. As on a side, rules read a copy of the nodes near the
// surface, kept for two times. On an obstacle a rule may read only along its link.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <ricochet/stepper/erased_rule.hpp>
#include <ricochet/stepper/scene.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ricochet::detail {

template <precision T>
struct obstacle_link {
    int i;
    int obstacle;
    std::array<int, max_reach + 1> nodes;  ///< x, x + e and x + 2e in the copy
    std::uint8_t direction;
    bool fallback;
    T fraction;
    std::array<T, max_reach + 1> jumps;  ///< of the density across seams, for the same nodes
    basic_vec2<T> momentum;              ///< of the surface, if that is steady
};

/// Links of one obstacle in one row.
template <collision_policy Fluid>
struct obstacle_run {
    const scene<Fluid>& world;
    std::span<const obstacle_link<typename Fluid::real>> links;
    const populations<typename Fluid::real>* nodes;
    int j;
    std::int64_t time;
    std::array<typename Fluid::real*, d2q9::size> incoming;  ///< by direction, then by column
};

template <collision_policy Fluid>
struct obstacle_rule {
    using T = typename Fluid::real;

    erased_rule<Fluid> rule;
    region solid;
    void (*loop)(const obstacle_rule&, const obstacle_run<Fluid>&) = nullptr;

    /// Where the surface cuts a link, moved across seams to where the shape was given.
    [[nodiscard]] vec2 crossing(const domain& where, const obstacle_link<T>& each, int j) const {
        const vec2 point = where.position({each.i, j}) -
                           double{each.fraction} * convert<double>(d2q9::velocities[each.direction]);
        return solid.extent.is_bounded() ? nearest_image(point, solid.extent.centre(), where.period())
                                         : point;
    }

    [[nodiscard, gnu::noinline]] basic_vec2<T> momentum(const domain& where, const obstacle_link<T>& each,
                                                        int j, double time) const {
        return convert<T>(finite_value(rule.data.momentum, {"the momentum of an obstacle"},
                                       crossing(where, each, j), time));
    }
};

template <collision_policy Fluid, precision T = typename Fluid::real>
struct obstacle_source {
    const obstacle_rule<Fluid>& owner;
    const obstacle_run<Fluid>& run;
    const obstacle_link<T>& each;

    [[nodiscard]] populations<T> f(offset at) const {
        if (at == offset{}) {
            return run.nodes[each.nodes[0]];
        }
        const int k = std::abs(at.x) > 1 || std::abs(at.y) > 1 ? 2 : 1;
        return each.jumps[k] == 0 ? run.nodes[each.nodes[k]]
                                  : run.world.raised(run.nodes[each.nodes[k]], each.jumps[k]);
    }
    [[nodiscard]] T drho(offset at) const { return sum_of(f(at)); }
    [[nodiscard]] basic_vec2<T> momentum(double tau) const {
        return owner.rule.data.is_steady()
                   ? each.momentum
                   : owner.momentum(run.world.where, each, run.j, static_cast<double>(run.time) + tau);
    }
    [[nodiscard]] T side_drho(double /*tau*/) const { return 0; }
};

template <collision_policy Fluid, wall_policy Rule, precision T = typename Fluid::real>
[[gnu::noinline]] void run_along_obstacle(const obstacle_rule<Fluid>& owner, const obstacle_run<Fluid>& run) {
    const Rule& rule = *static_cast<const Rule*>(owner.rule.object.get());
    for (const obstacle_link<T>& each : run.links) {
        const obstacle_source<Fluid> source{owner, run, each};
        const link<Fluid, obstacle_source<Fluid>> view{
            run.world.fluid,
            source,
            {.direction = each.direction,
             .fraction = each.fraction,
             .force = run.world.force.at({each.i, run.j}, run.time)}};
        run.incoming[each.direction][each.i] =
            each.fallback ? classical_bounce_back{}.incoming(view) : static_cast<T>(rule.incoming(view));
    }
}

/// What the stepper asks of its obstacles. A program without any never compiles the answer.
template <collision_policy Fluid>
class obstacle_set {
public:
    using T = typename Fluid::real;
    using link_visitor = std::function<void(const obstacle_link<T>&, int j)>;

    virtual ~obstacle_set() = default;
    virtual void capture(tile part, std::int64_t time) = 0;
    virtual void capture_from(const std::function<populations<T>(offset)>& relaxed, range rows,
                              std::int64_t time) = 0;
    virtual void apply(tile part, std::int64_t time) = 0;
    virtual void for_each_owned_link(const link_visitor& visit) const = 0;
    virtual void add_inflow(inflow& total, std::int64_t time) const = 0;
    virtual void measure(int obstacle, std::int64_t time,
                         const std::function<void(const link_exchange&)>& report) const = 0;
};

template <collision_policy Fluid>
class obstacle_links final : public obstacle_set<Fluid> {
    using T = typename Fluid::real;

public:
    [[gnu::cold]] obstacle_links(scene<Fluid>& world, const std::vector<obstacle_rule<Fluid>>& obstacles)
        : world_(world), obstacles_(obstacles), rows_(world.where.held.size()) {
        const domain& where = world.where;
        for (int j = where.linked.begin; j < where.linked.end; ++j) {
            const auto near = [&](int at) { return where.has({0, at}) && world.solids.any_in_row(at); };
            if (near(j - 1) || near(j) || near(j + 1)) {
                find_links(j);
            }
        }
        number_nodes();
    }

    void capture(tile part, std::int64_t time) override {
        for (int j = part.rows.begin; j < part.rows.end; ++j) {
            const row_lists& lists = row(j);
            if (lists.columns.empty()) {
                continue;
            }
            const auto from = world_.values.row(j, time);
            populations<T>* const copy = copies_[time & 1].data() + lists.first_node;
            for (std::size_t n = place_of(lists, part.columns.begin);
                 n < lists.columns.size() && lists.columns[n] < part.columns.end; ++n) {
                const int i = lists.columns[n];
                copy[n] = for_directions([&](int e) { return from[d2q9::opposite[e]][i]; });
            }
        }
    }

    void capture_from(const std::function<populations<T>(offset)>& relaxed, range rows,
                      std::int64_t time) override {
        for (int j = rows.begin; j < rows.end; ++j) {
            for (std::size_t n = 0; n < row(j).columns.size(); ++n) {
                copies_[time & 1][row(j).first_node + n] = relaxed({row(j).columns[n], j});
            }
        }
    }

    void apply(tile part, std::int64_t time) override {
        for (int j = part.rows.begin; j < part.rows.end; ++j) {
            const std::vector<obstacle_link<T>>& links = row(j).links;
            auto first = std::partition_point(links.begin(), links.end(), [&](const obstacle_link<T>& l) {
                return l.i < part.columns.begin;
            });
            while (first != links.end() && first->i < part.columns.end) {
                const auto last = std::find_if(first, links.end(), [&](const obstacle_link<T>& l) {
                    return l.i >= part.columns.end || l.obstacle != first->obstacle;
                });
                run({&*first, static_cast<std::size_t>(last - first)}, j, time,
                    world_.values.row(j, time + 1));
                first = last;
            }
        }
    }

    void for_each_owned_link(const typename obstacle_set<Fluid>::link_visitor& visit) const override {
        for (int j = world_.where.owned.begin; j < world_.where.owned.end; ++j) {
            for (const obstacle_link<T>& each : row(j).links) {
                visit(each, j);
            }
        }
    }

    void add_inflow(inflow& total, std::int64_t time) const override {
        for_each_owned_link([&](const obstacle_link<T>& each, int j) {
            const double flux = wall_push(d2q9::velocities[each.direction], momentum(each, j, time));
            total.net += flux;
            total.gross += std::abs(flux);
        });
    }

    void measure(int obstacle, std::int64_t time,
                 const std::function<void(const link_exchange&)>& report) const override {
        std::vector<T> result(world_.where.size.nx);
        const auto everywhere = for_directions([&](int) { return result.data(); });
        for_each_owned_link([&](const obstacle_link<T>& each, int j) {
            if (each.obstacle == obstacle) {
                run({&each, 1}, j, time, everywhere);
                report({obstacles_[obstacle].crossing(world_.where, each, j), each.direction, result[each.i],
                        copies_[time & 1][each.nodes[0]][d2q9::opposite[each.direction]],
                        convert<double>(momentum(each, j, time))});
            }
        });
    }

private:
    struct row_lists {
        std::vector<obstacle_link<T>> links;  ///< by column
        std::vector<int> columns;             ///< of the nodes to copy, rising
        std::size_t first_node = 0;
    };

    [[nodiscard]] row_lists& row(int j) { return rows_[j - world_.where.held.begin]; }
    [[nodiscard]] const row_lists& row(int j) const { return rows_[j - world_.where.held.begin]; }

    static std::size_t place_of(const row_lists& lists, int i) {
        return std::lower_bound(lists.columns.begin(), lists.columns.end(), i) - lists.columns.begin();
    }

    [[nodiscard]] basic_vec2<T> momentum(const obstacle_link<T>& each, int j, std::int64_t time) const {
        return obstacles_[each.obstacle].momentum(world_.where, each, j, static_cast<double>(time));
    }

    void run(std::span<const obstacle_link<T>> links, int j, std::int64_t time,
             const std::array<T*, d2q9::size>& incoming) const {
        const obstacle_rule<Fluid>& owner = obstacles_[links[0].obstacle];
        owner.loop(owner, {world_, links, copies_[time & 1].data(), j, time, incoming});
    }

    void find_links(int j) {
        for (int i = 0; i < world_.where.size.nx; ++i) {
            for (int direction = 1; direction < d2q9::size && !world_.solids.is_solid({i, j}); ++direction) {
                const offset from = offset{i, j} - d2q9::velocities[direction];
                if (world_.where.has(from) && world_.solids.is_solid(from)) {
                    row(j).links.push_back(make_link({i, j}, direction));
                }
            }
        }
        row(j).links.shrink_to_fit();
    }

    /// The link belongs to the obstacle whose surface is nearest, and to the first given of equals.
    [[nodiscard]] obstacle_link<T> make_link(offset node, int direction) const {
        const domain& where = world_.where;
        const offset e = d2q9::velocities[direction];
        obstacle_link<T> made{node.x, 0, {}, static_cast<std::uint8_t>(direction), false, 2, {}, {}};
        for (std::size_t k = 0; k < obstacles_.size(); ++k) {
            const region& solid = obstacles_[k].solid;
            if (solid.contains(where.position(node - e), where.period())) {
                const auto fraction = static_cast<T>(
                    surface_fraction(solid, where.position(node), -convert<double>(e), where.period()));
                made.obstacle = fraction < made.fraction ? static_cast<int>(k) : made.obstacle;
                made.fraction = std::min(fraction, made.fraction);
            }
        }
        const erased_rule<Fluid>& rule = obstacles_[made.obstacle].rule;
        const link_facts<T> facts{.direction = direction, .fraction = made.fraction};
        for (const offset read : footprint_of(rule, "an obstacle", world_.fluid, facts).nodes) {
            if (read != offset{} && read != e && read != 2 * e) {
                reject({"the rule on an obstacle reads the node (", read.x, ", ", read.y,
                        "), which is not along its link (", e.x, ", ", e.y, ")"});
            }
            made.fallback = made.fallback || !world_.solids.is_fluid(node + read) ||
                            (read == 2 * e && !world_.solids.is_fluid(node + e));
        }
        made.momentum = momentum(made, node.y, 0);
        return made;
    }

    /// Calls `visit(link, k, node)` for the k-th node along each link. The last fluid node within the
    /// rule's reach stands in for any beyond it.
    template <std::invocable<obstacle_link<T>&, int, offset> Visit>
    void for_each_node_read(const Visit& visit) {
        for (int j = world_.where.linked.begin; j < world_.where.linked.end; ++j) {
            for (obstacle_link<T>& each : row(j).links) {
                offset node{each.i, j};
                for (int k = 0; k <= max_reach; ++k) {
                    each.jumps[k] = static_cast<T>(world_.where.density_jump({each.i, j}, node));
                    visit(each, k, world_.where.stored(node));
                    const offset next = node + d2q9::velocities[each.direction];
                    node = k < obstacles_[each.obstacle].rule.reach && world_.solids.is_fluid(next) ? next
                                                                                                    : node;
                }
            }
        }
    }

    void number_nodes() {
        for_each_node_read(
            [&](obstacle_link<T>&, int, offset node) { row(node.y).columns.push_back(node.x); });
        std::size_t count = 0;
        for (row_lists& lists : rows_) {
            std::sort(lists.columns.begin(), lists.columns.end());
            lists.columns.erase(std::unique(lists.columns.begin(), lists.columns.end()), lists.columns.end());
            lists.columns.shrink_to_fit();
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

    scene<Fluid>& world_;
    const std::vector<obstacle_rule<Fluid>>& obstacles_;
    std::vector<row_lists> rows_;
    std::array<std::vector<populations<T>>, 2> copies_;
};

}  // namespace ricochet::detail
