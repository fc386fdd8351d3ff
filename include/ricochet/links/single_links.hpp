#pragma once

// A rule's loop over those links of a side that its vectorised loop gets wrong: at a corner, and near a seam
// or a solid.

#include <algorithm>
#include <array>
#include <bitset>
#include <cstdint>
#include <optional>
#include <ricochet/links/side_data.hpp>
#include <ricochet/links/side_nodes.hpp>
#include <span>

namespace ricochet::detail {

/// A flag for each node that a side's rule may read.
class node_flags {
public:
    [[nodiscard]] bool operator[](offset node) const { return flags_[place_of(node)]; }
    void set(offset node, bool value) { flags_[place_of(node)] = value; }

private:
    static constexpr std::size_t width = 2 * max_reach + 1;
    static std::size_t place_of(offset node) { return node.y * width + (node.x + max_reach); }

    std::bitset<width*(max_reach + 1)> flags_;
};

template <precision T>
struct side_link {
    int s;
    int k;  ///< index in `entering`
    link_owner owner;
    bool falls_back = false;  ///< always, as it lacks a node or a mirror ends there
    mutable fallback_rule fallback = fallback_rule::none;
    int depth = max_reach;  ///< as in `link_facts`
    place_on_wall place{};
    bool looped = false;  ///< the vectorised loop has its value, which only needs writing again
    bool push_changes = false;
    T steady_push = 0;
    mutable std::array<std::optional<basic_vec2<T>>, 3>
        steady_data{};      ///< of the node's links, once asked for
    node_flags in_strip{};  ///< the nodes that it can read as they are
    mutable T incoming = 0;
};

/// What the links of a stretch read.
template <precision T>
struct side_surroundings {
    const setting<T>& flow;
    const side_frame& frame;
    const side_nodes<T>& nodes;
    const side_data<T>& data;
    int reach;
    bool has_steady_data;

    [[nodiscard]] basic_vec2<T> force_at(int s, std::int64_t time) const {
        return frame.to_frame(flow.force.at(frame.node(s, 0), time));
    }

    [[nodiscard]] basic_vec2<T> datum_of(const side_link<T>& each, std::int64_t time, double tau) const {
        return datum_beside(each, each.k, time, tau);
    }

    /// That of the k-th link of the same node.
    [[nodiscard]] basic_vec2<T> datum_beside(const side_link<T>& each, int k, std::int64_t time,
                                             double tau) const {
        return each.steady_data[k] ? *each.steady_data[k]
                                   : evaluated(each, k, static_cast<double>(time) + tau);
    }

    [[nodiscard]] RICOCHET_NOINLINE basic_vec2<T> evaluated(const side_link<T>& each, int k,
                                                            double time) const {
        const basic_vec2<T> datum = convert<T>(data.at(each.s, entering[k], time));
        if (has_steady_data) {
            each.steady_data[k] = datum;
        }
        return datum;
    }

    [[nodiscard]] link_facts<T> facts_of(const side_link<T>& each, std::int64_t time) const {
        return {.direction = entering[each.k],
                .force = force_at(each.s, time),
                .depth = each.depth,
                .place = each.place,
                .force_is_uniform = flow.force.is_uniform()};
    }
};

/// It is final, so a rule that is compiled for it makes no virtual call.
template <precision T>
struct single_source final : any_source<T> {
    single_source(const side_surroundings<T>& around, const side_link<T>& which, std::int64_t now)
        : side(around), each(which), time(now) {}

    [[nodiscard]] populations<T> f(offset from_node) const override {
        const strided<T> values = node(from_node);
        return for_directions([&](int k) { return values[k]; });
    }
    [[nodiscard]] T population(offset from_node, int direction) const { return node(from_node)[direction]; }
    [[nodiscard]] T drho(offset from_node) const { return node(from_node)[d2q9::size]; }
    [[nodiscard]] basic_vec2<T> momentum(double tau) const override { return side.datum_of(each, time, tau); }
    [[nodiscard]] basic_vec2<T> momentum_on(int direction, double tau) const override {
        return side.datum_beside(each, entering_number(direction), time, tau);
    }
    [[nodiscard]] T side_drho(double tau) const override { return momentum(tau).x; }

    const side_surroundings<T>& side;
    const side_link<T>& each;
    std::int64_t time;
    mutable bool lacks_node = false;

private:
    /// Its populations and drho. They last until the next call.
    [[nodiscard]] RICOCHET_ALWAYS_INLINE strided<T> node(offset from_node) const {
        if (is_in_reach_of_side(max_reach, from_node) && each.in_strip[from_node]) {
            return own_.moved(side.frame.sense() * from_node.x, from_node.y);
        }
        return made_up(from_node);
    }

    [[nodiscard]] RICOCHET_NOINLINE strided<T> made_up(offset from_node) const {
        require_in_reach(side.frame, side.reach, from_node);
        lacks_node = lacks_node || !side.nodes.has(each.s, from_node);
        const populations<T> values = side.nodes.node(each.s, lacks_node ? offset{} : from_node, time);
        std::copy(values.begin(), values.end(), made_up_.begin());
        made_up_.back() = sum_of(values);
        return {made_up_.data(), 1};
    }

    strided<T> own_ = side.nodes.strip().lines_of(each.s, time);
    mutable std::array<T, lines_a_layer> made_up_{};
};

template <precision T>
struct single_run {
    const side_surroundings<T>& side;
    std::span<const side_link<T>> links;
    std::int64_t time;
};

/// Gives each link that is not `looped` its `incoming`.
template <collision_policy Fluid, boundary_policy Rule, precision T = typename Fluid::real>
void run_single_links(const void* erased, const single_run<T>& run) {
    const auto& both = *static_cast<const bound_rule<Fluid, Rule>*>(erased);
    for (const side_link<T>& each : run.links) {
        if (each.looped) {
            continue;
        }
        const single_source<T> source{run.side, each, run.time};
        const link<Fluid, single_source<T>> view{both.fluid, source, run.side.facts_of(each, run.time)};
        if (!each.falls_back) {
            each.incoming = static_cast<T>(both.rule.incoming(view));
        }
        if (source.lacks_node) {
            each.fallback = fallback_rule::classical;
        }
        if (each.falls_back || source.lacks_node) {
            each.incoming = fallback_of<Rule>{}.incoming(view);
        }
    }
}

}  // namespace ricochet::detail
