#pragma once

// What the fits read: the momentum of the nodes, smoothed in time, and that of the walls that move.
//
// Nearly every mode that a fit would make grow flips from step to step. So it is given
//   smooth(t) = 2 smooth(t - 1) / 3 + (j(t) + j(t - 1)) / 6,
// which has none of that mode and changes no steady flow. A node remembers 2 smooth / 3 + j / 6.
//
// Bounce back itself keeps a momentum that flips from node to node and from step to step for ever. To damp
// it, a share of what the links along the axes reflect beyond its smoothed value goes to the node's
// population at rest instead. That keeps the node's mass, and is 0 in a steady flow.

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <ricochet/no_slip/wall_map.hpp>
#include <span>
#include <vector>

namespace ricochet::detail {

struct smoothing {
    /// With 1/2, a flat wall that all but touches its nodes is unstable in a thick fluid.
    static constexpr double kept = 2.0 / 3;
    static constexpr double taken = (1 - kept) / 2;

    /// By how many steps it trails a flow that changes slowly. The walls' momentum is read as much earlier.
    static constexpr double delay = 0.5 + kept / (1 - kept);

    /// The share of a reflected flicker that goes to the population at rest.
    static constexpr double damped = 0.1;
};

template <precision T>
class smoothed_momenta {
public:
    static constexpr int numbers = wall_correction<T>::numbers_a_node;

    RICOCHET_COLD smoothed_momenta(const flow_domain<T>& flow, const wall_map<T>& map)
        : flow_(flow), sources_(map.crossings.size(), map.nodes.size()) {
        std::vector<basic_vec2<T>> first(map.nodes.size() + 1);
        for (int place = 0; place < map.nodes.size(); ++place) {
            int faces = 0;
            for (int n = map.crossings_of(place).begin; n < map.crossings_of(place).end; ++n) {
                const wall_crossing& each = map.crossings[n];
                if (!each.rule->is_corrected) {
                    continue;
                }
                faces |= each.direction < 5 ? 1 << each.direction : 0;
                if (!each.rule->data.is_at_rest()) {
                    sources_[n] =
                        append(first, each.rule->data.is_steady() ? momentum_at(each, 0) : basic_vec2<T>{});
                }
                if (!each.rule->data.is_steady()) {
                    changing_rows_.add(each.node, append(changing_, {each, sources_[n], place}));
                }
            }
            const offset node = map.nodes[place].node;
            nodes_.add(node, faces);
            if (faces != 0 && flow.layout.linked.contains(node.y) && flow.layout.columns.contains(node.x)) {
                damped_.add(node, place);
            }
        }
        for (row_index* const each : {&nodes_, &damped_, &changing_rows_}) {
            each->finish(flow.layout.held);
        }
        momenta_ = {first, first};
        damping_.resize(nodes_.size());
        restart(0);
    }

    /// Those of the nodes are in the order of the map.
    [[nodiscard]] const basic_vec2<T>* at(std::int64_t time) const { return momenta_[time & 1].data(); }

    /// The place among them of a crossing of the map. All that are at rest share one.
    [[nodiscard]] int source_of(int crossing) const { return sources_[crossing]; }
    [[nodiscard]] bool is_at_rest(int crossing) const { return sources_[crossing] == nodes_.size(); }

    /// `relaxed(node)` gives the populations.
    template <std::invocable<offset> Relaxed>
    RICOCHET_ALWAYS_INLINE void capture(const Relaxed& relaxed, tile part, std::int64_t time) {
        basic_vec2<T>* const momenta = momenta_[time & 1].data();
        const std::array<T, numbers>* const before = memory_[time & 1].data();
        std::array<T, numbers>* const after = memory_[~time & 1].data();
        const bool is_first = time == start_;
        const T of_rest = flow_.fluid.weight(0) * T(9) / 4;
        const T of_face = flow_.fluid.weight(1) * T(9) / 4;
        constexpr auto kept = static_cast<T>(smoothing::kept);
        constexpr auto taken = static_cast<T>(smoothing::taken);
        nodes_.for_rows_of(part, [&](int, range places) RICOCHET_INLINE_LAMBDA {
            for (int n = places.begin; n < places.end; ++n) {
                const auto smoothed = [&](int k, T value) RICOCHET_INLINE_LAMBDA {
                    const T smooth = is_first ? value : before[n][k] + taken * value;
                    after[n][k] = kept * smooth + taken * value;
                    return smooth;
                };
                const populations<T> f = relaxed(nodes_[n].node);
                const basic_vec2<T> force = flow_.force.at(nodes_[n].node, time);
                momenta[n] = {smoothed(0, f[1] - f[3] + ((f[5] - f[7]) - (f[6] - f[8])) - force.x / 2),
                              smoothed(1, f[2] - f[4] + ((f[5] - f[7]) + (f[6] - f[8])) - force.y / 2)};
                if (const int faces = nodes_[n].number; faces != 0) {
                    T reflected = 0;  // less what a density alone would give
                    for (int e = 1; e < 5; ++e) {
                        reflected += static_cast<T>(faces >> e & 1) *
                                     (of_rest * f[d2q9::opposite[e]] - of_face * f[0]);
                    }
                    damping_[n] = damped_share(faces) * (smoothed(2, reflected) - reflected);
                }
            }
        });
        changing_rows_.for_rows_of(part, [&](int, range places) { capture_walls(places, time); });
    }

    /// Calls `visit(node, direction, mass)` for what each link of a tile takes from its node's population at
    /// rest.
    template <std::invocable<offset, int, T> Visit>
    RICOCHET_ALWAYS_INLINE void for_damped_links(tile part, const Visit& visit) const {
        damped_.for_rows_of(part, [&](int, range places) RICOCHET_INLINE_LAMBDA {
            for (int n = places.begin; n < places.end; ++n) {
                const int place = damped_[n].number;
                for (auto faces = static_cast<unsigned>(nodes_[place].number); faces != 0;
                     faces &= faces - 1) {
                    visit(damped_[n].node, std::countr_zero(faces), damping_[place]);
                }
            }
        });
    }

    void restart(std::int64_t time) {
        memory_[0].assign(nodes_.size(), {});
        memory_[1] = memory_[0];
        start_ = time;
    }
    [[nodiscard]] bool starts_at(std::int64_t time) const { return time == start_; }

    void move_in_time(std::int64_t from, std::int64_t to) {
        if (((to - from) & 1) != 0) {
            memory_[0].swap(memory_[1]);
        }
        start_ = starts_at(from) ? to : -1;
    }

    /// Calls `visit(column, numbers)` for what the nodes of some rows remember.
    void for_memory(range rows, std::int64_t time, function_ref<int, std::array<T, numbers>&> visit) {
        nodes_.for_rows_of({{0, flow_.layout.size.nx}, rows}, [&](int, range places) {
            for (int n = places.begin; n < places.end; ++n) {
                visit(nodes_[n].node.x, memory_[time & 1][n]);
            }
        });
    }

    /// From now on the memory counts.
    void go_on() { start_ = -1; }

private:
    struct changing_wall {
        wall_crossing crossing;
        int source;
        int node;
    };

    /// For each link of a node that has these faces.
    RICOCHET_ALWAYS_INLINE static T damped_share(int faces) {
        constexpr double all = smoothing::damped;
        static constexpr std::array<double, 5> shares{0, all, all / 2, all / 3, all / 4};
        return static_cast<T>(shares[std::popcount(static_cast<unsigned>(faces))]);
    }

    [[nodiscard]] basic_vec2<T> momentum_at(const wall_crossing& each, double time) const {
        const domain& layout = flow_.layout;
        const char* const name =
            each.is_on_side() ? side_frame{side_of(each.boundary), {}}.name() : "an obstacle";
        return convert<T>(finite_value(
            each.rule->data.momentum, {"the momentum of ", name},
            layout.position(each.node) + each.from_node() + layout.length_of(each.periods), time));
    }

    RICOCHET_NOINLINE void capture_walls(range places, std::int64_t time) {
        const auto now = static_cast<double>(time);
        for (int n = places.begin; n < places.end; ++n) {
            const changing_wall& each = changing_[n];
            const basic_vec2<T> earlier = momentum_at(each.crossing, std::max(0.0, now - smoothing::delay));
            momenta_[time & 1][each.source] = earlier;
            if (each.crossing.direction < 5) {
                // What the wall's own change makes of the reflected population is no flicker.
                const T change = wall_push(d2q9::velocities[each.crossing.direction],
                                           momentum_at(each.crossing, now) - earlier);
                damping_[each.node] -=
                    damped_share(nodes_[each.node].number) * flow_.fluid.weight(0) * T(9) / 8 * change;
            }
        }
    }

    const flow_domain<T>& flow_;
    row_index nodes_;   ///< each with a bit for every direction along an axis that a corrected wall supplies
    row_index damped_;  ///< those that have any and whose links this process runs, with their places
    row_index changing_rows_;
    std::vector<changing_wall> changing_;
    std::vector<int> sources_;

    /// For even and for odd times, so that neighbouring tiles can be a step apart.
    std::array<std::vector<basic_vec2<T>>, 2> momenta_;
    std::array<std::vector<std::array<T, numbers>>, 2> memory_;
    std::vector<T> damping_;
    std::int64_t start_ = 0;
};

}  // namespace ricochet::detail
