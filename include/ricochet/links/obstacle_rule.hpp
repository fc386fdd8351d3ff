#pragma once

// A wall's loop over the links of an obstacle. There a rule may read only along its link.

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <ricochet/geometry/fluid_regions.hpp>
#include <ricochet/geometry/solid_set.hpp>
#include <ricochet/links/erased_rule.hpp>
#include <ricochet/links/link_exchange.hpp>
#include <ricochet/storage/array_window.hpp>
#include <ricochet/storage/scene.hpp>
#include <span>

namespace ricochet::detail {

template <precision T>
struct obstacle_link {
    int i;
    int obstacle;
    std::array<int, max_reach + 1> nodes;  ///< in the copy; see `node_read`
    std::uint8_t direction;
    std::uint8_t depth;  ///< how many nodes after x open links lead to, up to the rule's reach
    bool falls_back;     ///< always, since it lacks a node
    std::int8_t beside;  ///< as in `link_facts`
    mutable fallback_rule fallback;
    offset copy;  ///< the periods from its crossing to where the shape was given
    T fraction;
    std::array<T, max_reach + 1> jumps;  ///< of the density across seams, for the same nodes
    basic_vec2<T> momentum;              ///< of the surface, if that is steady

    [[nodiscard]] offset e() const { return d2q9::velocities[direction]; }

    /// From x to the k-th of `nodes`: x, x + e and x + 2e, of which the last that the link has stands in for
    /// any beyond it; or x and the two nodes beside the link.
    [[nodiscard]] offset node_read(int k) const {
        if (beside != 0 && k > 0) {
            return first_beside(e(), beside) + (k - 1) * e();
        }
        return std::min<int>(k, depth) * e();
    }

    /// The k of a node that a rule reads.
    [[nodiscard]] int place_of(offset node, int reach) const {
        if (beside != 0 && (node == node_read(1) || node == node_read(2))) {
            return node == node_read(1) ? 1 : 2;
        }
        return steps_along(e(), reach, node);
    }

    [[nodiscard]] bool has_node(int k) const { return k <= depth || beside != 0; }

    /// Only a rule that steps down is told what the link lacks.
    [[nodiscard]] link_facts<T> facts(bool steps_down, basic_vec2<T> force = {}) const {
        return {.direction = direction,
                .fraction = fraction,
                .force = force,
                .depth = steps_down ? depth : max_reach,
                .beside = beside};
    }

    /// Where the surface cuts it, if it is in row j.
    [[nodiscard]] vec2 crossing(const domain& layout, int j) const {
        return layout.position(offset{i, j}) - double{fraction} * convert<double>(e());
    }
};

/// Links of one obstacle in one row.
template <precision T>
struct obstacle_run {
    const setting<T>& flow;
    std::span<const obstacle_link<T>> links;
    const populations<T>* nodes;
    int j;
    std::int64_t time;
    T* incoming;  ///< for each link
};

inline vec2 obstacle_momentum(const rule_facts& rule, vec2 position, double time) {
    return finite_value(rule.data.momentum, {"the momentum of an obstacle"}, position, time);
}

template <precision T>
struct obstacle_rule {
    erased_rule<T> rule;
    region solid;
    void (*loop)(const obstacle_rule&, const obstacle_run<T>&) = nullptr;

    [[nodiscard]] RICOCHET_NOINLINE basic_vec2<T> momentum(const domain& layout, const obstacle_link<T>& each,
                                                           int j, double time) const {
        return convert<T>(
            obstacle_momentum(rule, each.crossing(layout, j) + layout.length_of(each.copy), time));
    }
};

template <precision T, int Reach>
struct obstacle_source {
    const obstacle_rule<T>& owner;
    const obstacle_run<T>& run;
    const obstacle_link<T>& each;
    bool& lacks_node;

    /// The link's nodes as x sees them, and where those after x are.
    std::array<const populations<T>*, max_reach + 1> nodes{};
    std::array<populations<T>, max_reach> across_seam;
    std::array<offset, max_reach> places{};

    // NOLINTNEXTLINE(*-member-init)
    obstacle_source(const obstacle_rule<T>& rule, const obstacle_run<T>& links, const obstacle_link<T>& link,
                    bool& lacks)
        : owner(rule), run(links), each(link), lacks_node(lacks) {
        nodes[0] = &run.nodes[each.nodes[0]];
        for (int k = 1; k <= max_reach && Reach > 0; ++k) {
            places[k - 1] = each.has_node(k) ? each.node_read(k) : offset{};
            nodes[k] = &run.nodes[each.nodes[k]];
            if (each.jumps[k] != 0) {
                nodes[k] = &(across_seam[k - 1] = run.flow.fluid.raised(*nodes[k], each.jumps[k]));
            }
        }
    }

    obstacle_source(const obstacle_source&) = delete;
    obstacle_source& operator=(const obstacle_source&) = delete;

    [[nodiscard]] const populations<T>& node(offset at) const {
        return *nodes[at == offset{} ? 0 : at == places[0] ? 1 : at == places[1] ? 2 : missing(at)];
    }

    /// Throws unless a rule may ask for that node.
    [[nodiscard]] RICOCHET_COLD RICOCHET_NOINLINE int missing(offset at) const {
        lacks_node = true;
        return each.place_of(at, Reach);
    }

    [[nodiscard]] populations<T> f(offset at) const { return node(at); }
    [[nodiscard]] T population(offset at, int direction) const { return node(at)[direction]; }
    [[nodiscard]] T drho(offset at) const { return sum_of(node(at)); }
    [[nodiscard]] basic_vec2<T> momentum(double tau) const {
        return owner.rule.data.is_steady()
                   ? each.momentum
                   : owner.momentum(run.flow.layout, each, run.j, static_cast<double>(run.time) + tau);
    }
    [[nodiscard]] basic_vec2<T> momentum_on(int /*direction*/, double /*tau*/) const {
        reject({"the rule on an obstacle reads the momentum of another link, as only a side's can"});
    }
    [[nodiscard]] T side_drho(double /*tau*/) const { return 0; }
};

template <collision_policy Fluid, wall_policy Rule, precision T = typename Fluid::real>
RICOCHET_NOINLINE RICOCHET_FLATTEN void run_along_obstacle(const obstacle_rule<T>& owner,
                                                           const obstacle_run<T>& run) {
    using source_type = obstacle_source<T, reach_of<Rule>()>;
    const auto& both = *static_cast<const bound_rule<Fluid, Rule>*>(owner.rule.bound.get());
    T* incoming = run.incoming;
    for (const obstacle_link<T>& each : run.links) {
        bool lacks_node = each.falls_back;
        const source_type source{owner, run, each, lacks_node};
        const link<Fluid, source_type> view{
            both.fluid, source,
            each.facts(steps_down<prepared<Rule>>, run.flow.force.at({each.i, run.j}, run.time))};
        T value = each.falls_back ? 0 : static_cast<T>(both.rule.incoming(view));
        if (lacks_node) {
            value = classical_bounce_back{}.incoming(view);
            each.fallback = fallback_rule::classical;
        }
        *incoming++ = value;
    }
}

/// What the stepper asks of its obstacles. A program without any never compiles the answer.
template <precision T>
class obstacle_set {
public:
    using link_visitor = std::function<void(const obstacle_link<T>&, int j)>;

    virtual ~obstacle_set() = default;

    /// Once the force is known, and before the first step. `values` is null for a caller's arrays.
    virtual void prepare_steps(const storage<T>* values) = 0;

    virtual void capture(const storage<T>& values, tile part, std::int64_t time) = 0;
    virtual void capture_from(const std::function<populations<T>(offset)>& relaxed, range rows,
                              std::int64_t time) = 0;
    virtual void capture_from(const array_window<T>& relaxed, std::int64_t time) = 0;
    virtual void apply(const storage_window<T>& next, tile part, std::int64_t time) = 0;
    virtual void apply(const array_window<T>& next, tile part, std::int64_t time) = 0;

    /// By row, column and direction.
    virtual void for_each_owned_link(const link_visitor& visit) const = 0;
    virtual void measure(std::int64_t time, exchange_visitor report) const = 0;

    /// All ranks call this together.
    [[nodiscard]] virtual fluid_regions find_regions(partition& ranks) const = 0;

    [[nodiscard]] virtual const solid_set& shapes() const = 0;

    /// The unit normal of the surface where it cuts a link of row j.
    [[nodiscard]] virtual vec2 normal_at(const obstacle_link<T>& each, int j) const = 0;
};

}  // namespace ricochet::detail
