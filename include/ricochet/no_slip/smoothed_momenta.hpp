#pragma once

// What the fits read: the momentum of the nodes, smoothed in time, and that of the walls that move.

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <ricochet/no_slip/smoothing.hpp>
#include <ricochet/no_slip/wall_map.hpp>
#include <span>
#include <vector>

namespace ricochet::detail {

template <precision T>
class smoothed_momenta {
public:
    static constexpr int numbers = wall_correction<T>::numbers_a_node;

    RICOCHET_COLD smoothed_momenta(const flow_domain<T>& flow, const wall_map<T>& map)
        : flow_(flow), sources_(map.crossings.size(), map.nodes.size()) {
        momenta_[0].resize(map.nodes.size() + 1);
        for (int place = 0; place < map.nodes.size(); ++place) {
            int faces = 0;
            for (int n = map.crossings_of(place).begin; n < map.crossings_of(place).end; ++n) {
                const wall_crossing& each = map.crossings[n];
                if (!each.rule->is_corrected) {
                    continue;
                }
                faces |= each.direction < 5 ? 1 << each.direction : 0;
                if (!each.rule->data.is_at_rest()) {
                    sources_[n] = add_wall(each, each.from_node(), each.direction < 5 ? place : -1);
                }
            }
            const offset node = map.nodes[place].node;
            nodes_.add(node, faces);
            if (faces != 0 && flow.layout.linked.contains(node.y) && flow.layout.columns.contains(node.x)) {
                damped_.add(node, place);
            }
        }
        nodes_.finish(flow.layout.held);
        damped_.finish(flow.layout.held);
        damping_.resize(nodes_.size());
        restart(0);
    }

    /// Returns the source for the momentum of a crossing's wall, at a place near its node.
    RICOCHET_COLD int add_wall(const wall_crossing& each, vec2 from_node, int damped_node = -1) {
        const domain& layout = flow_.layout;
        const wall_point point{each.rule, each.boundary,
                               layout.position(each.node) + from_node + layout.length_of(each.periods)};
        const bool is_steady = each.rule->data.is_steady();
        const int source = append(momenta_[0], is_steady ? momentum_at(point, 0) : basic_vec2<T>{});
        if (!is_steady) {
            changing_rows_.add(each.node, append(changing_, {point, source, damped_node, each.direction}));
        }
        return source;
    }

    /// Once all walls have been added.
    void finish() {
        changing_rows_.finish(flow_.layout.held);
        momenta_[1] = momenta_[0];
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
        const T rest = flow_.fluid.weight(0);
        const T face = flow_.fluid.weight(1);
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
                    T reflected = 0;
                    for (int e = 1; e < 5; ++e) {
                        reflected += static_cast<T>(faces >> e & 1) * reflected_along(e, f, rest, face);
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
    struct wall_point {
        const rule_traits* rule;
        int boundary;
        vec2 place;
    };

    struct changing_wall {
        wall_point point;
        int source;
        int damped_node;  ///< or -1
        int direction;
    };

    /// For each link of a node that has these faces.
    RICOCHET_ALWAYS_INLINE static T damped_share(int faces) {
        constexpr double all = smoothing::damped;
        static constexpr std::array<double, 5> shares{0, all, all / 2, all / 3, all / 4};
        return static_cast<T>(shares[std::popcount(static_cast<unsigned>(faces))]);
    }

    [[nodiscard]] static basic_vec2<T> momentum_at(const wall_point& at, double time) {
        const char* const name =
            at.boundary < first_obstacle ? side_frame{side_of(at.boundary), {}}.name() : "an obstacle";
        return convert<T>(finite_value(at.rule->data.momentum, {"the momentum of ", name}, at.place, time));
    }

    RICOCHET_NOINLINE void capture_walls(range places, std::int64_t time) {
        const auto now = static_cast<double>(time);
        for (int n = places.begin; n < places.end; ++n) {
            const changing_wall& each = changing_[changing_rows_[n].number];
            const basic_vec2<T> earlier = momentum_at(each.point, std::max(0.0, now - smoothing::delay));
            momenta_[time & 1][each.source] = earlier;
            if (each.damped_node >= 0) {
                const T change =
                    wall_push(d2q9::velocities[each.direction], momentum_at(each.point, now) - earlier);
                damping_[each.damped_node] += damped_share(nodes_[each.damped_node].number) *
                                              reflected_with_push(change, flow_.fluid.weight(0));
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
