#pragma once

// What the fits read: the momentum of the nodes, smoothed in time, and that of the walls that move.

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <ricochet/no_slip/smoothing.hpp>
#include <ricochet/no_slip/wall_map.hpp>
#include <vector>

namespace ricochet::detail {

template <precision T>
class smoothed_momenta {
public:
    using node_source = basic_function_ref<populations<T>, offset>;

    RICOCHET_COLD smoothed_momenta(const flow_domain<T>& flow, const wall_map<T>& map)
        : flow_(flow), sources_(map.crossings.size(), map.nodes.size()) {
        momenta_[0].resize(map.nodes.size() + 1);
        for (int place = 0; place < map.nodes.size(); ++place) {
            unsigned faces = 0;
            for (int n = map.crossings_of(place).begin; n < map.crossings_of(place).end; ++n) {
                const wall_crossing& each = map.crossings[n];
                if (!each.rule->is_corrected) {
                    continue;
                }
                faces |= each.direction < 5 ? 1U << each.direction : 0;
                if (!each.rule->data.is_at_rest()) {
                    sources_[n] = add_wall(each, each.from_node(), each.direction < 5 ? damped_.size() : -1);
                }
            }
            const offset node = map.nodes[place].node;
            nodes_.add(node, faces == 0
                                 ? -1
                                 : append(damping_,
                                          {faces, static_cast<T>(smoothing::damped / std::popcount(faces))}));
            if (faces != 0) {
                damped_.add(node, nodes_[place].number);
            }
        }
        nodes_.finish(flow.layout.held);
        damped_.finish(flow.layout.held);
        restart(0);
    }

    /// Returns the source for the momentum of a crossing's wall, at a place near its node.
    RICOCHET_COLD int add_wall(const wall_crossing& each, vec2 from_node, int damped = -1) {
        const domain& layout = flow_.layout;
        const wall_point point{each.rule, each.boundary,
                               layout.position(each.node) + from_node + layout.length_of(each.periods)};
        const bool is_steady = each.rule->data.is_steady();
        const int source = append(momenta_[0], is_steady ? momentum_at(point, 0) : basic_vec2<T>{});
        if (!is_steady) {
            changing_rows_.add(each.node, append(changing_, {point, source, damped, each.direction}));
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

    /// Once a step.
    RICOCHET_ALWAYS_INLINE void capture(const population_window<T>& relaxed, tile part, std::int64_t time) {
        nodes_.for_rows_of(part, [&](int j, range places) RICOCHET_INLINE_LAMBDA {
            const offset first{nodes_[places.begin].node.x, j};
            if (flow_.force.is_uniform() && relaxed.is_even(first) &&
                relaxed.is_even(nodes_[places.end - 1].node)) {
                const row_values values{for_directions([&](int e) RICOCHET_INLINE_LAMBDA -> const T* {
                                            return &relaxed.even_value(first, e);
                                        }),
                                        relaxed.x_stride};
                capture_row<true>(values, places, flow_.force.uniform(), relaxed.at_rest, time);
            } else {
                capture_each<true>([&](offset node) { return relaxed.node(node); }, places, time);
            }
        });
        changing_rows_.for_rows_of(part, [&](int, range places) { capture_walls(places, time); });
    }

    /// For a measurement, which is not remembered.
    RICOCHET_COLD void capture_all(node_source relaxed, tile part, std::int64_t time) {
        nodes_.for_rows_of(part, [&](int, range places) { capture_each<false>(relaxed, places, time); });
        changing_rows_.for_rows_of(part, [&](int, range places) { capture_walls(places, time); });
    }

    /// Calls `visit(node, direction, mass)` for what each link of a tile takes from its node's population at
    /// rest.
    template <std::invocable<offset, int, T> Visit>
    RICOCHET_ALWAYS_INLINE void for_damped_links(tile part, const Visit& visit) const {
        damped_.for_rows_of(part, [&](int j, range places) RICOCHET_INLINE_LAMBDA {
            for (int n = places.begin; n < places.end; ++n) {
                const damped_node each = damping_[n];
                for (unsigned faces = each.faces; faces != 0; faces &= faces - 1) {
                    visit({damped_[n].node.x, j}, std::countr_zero(faces), each.mass);
                }
            }
        });
    }

    void restart(std::int64_t time) {
        memory_.assign(nodes_.size(), {});
        for (damped_node& each : damping_) {
            each.memory = 0;
        }
        start_ = time;
    }
    [[nodiscard]] bool starts_at(std::int64_t time) const { return time == start_; }

    /// From now on the memory counts.
    void go_on() { start_ = -1; }

    /// Calls `visit(place, number)` for what the nodes of a row remember. Column i has the places from 3 i
    /// on.
    void for_memory(int j, function_ref<int, T&> visit) {
        nodes_.for_rows_of({{0, flow_.layout.size.nx}, {j, j + 1}}, [&](int, range places) {
            for (int n = places.begin; n < places.end; ++n) {
                const int first = wall_correction<T>::numbers_a_node * nodes_[n].node.x;
                visit(first, memory_[n].x);
                visit(first + 1, memory_[n].y);
                if (nodes_[n].number >= 0) {
                    visit(first + 2, damping_[nodes_[n].number].memory);
                }
            }
        });
    }

private:
    struct damped_node {
        unsigned faces = 0;  ///< a bit for every direction along an axis that a corrected wall supplies
        T share = 0;         ///< that each of those links damps
        T memory = 0;
        T mass = 0;  ///< for each of those links, in the coming step
    };

    /// From the first of some nodes of a row on.
    struct row_values {
        std::array<const T*, d2q9::size> first;
        std::ptrdiff_t stride;
    };

    struct wall_point {
        const rule_traits* rule;
        int boundary;
        vec2 place;
    };

    struct changing_wall {
        wall_point point;
        int source;
        int damped;  ///< its place among those nodes, or -1
        int direction;
    };

    template <bool Remembered>
    RICOCHET_NOINLINE void capture_each(node_source relaxed, range places, std::int64_t time) {
        for (int n = places.begin; n < places.end; ++n) {
            const populations<T> f = relaxed(nodes_[n].node);
            capture_row<Remembered>({for_directions([&](int e) { return &f[e]; }), 0}, {n, n + 1},
                                    flow_.force.at(nodes_[n].node, time), {}, time);
        }
    }

    /// The values are raised by `at_rest`, which has no momentum.
    template <bool Remembered>
    RICOCHET_NOINLINE void capture_row(const row_values& values, range places, basic_vec2<T> force,
                                       const populations<T>& at_rest, std::int64_t time) {
        // The memory is 0 at the start.
        const T of_value = time == start_ ? 1 : static_cast<T>(smoothing::taken);
        const auto smoothed = [of_value]<class V>(V& memory, V value) RICOCHET_INLINE_LAMBDA {
            const V smooth = memory + of_value * value;
            if constexpr (Remembered) {
                memory = static_cast<T>(smoothing::kept) * smooth + static_cast<T>(smoothing::taken) * value;
            }
            return smooth;
        };
        const row_values f = values;
        const int first = nodes_[places.begin].node.x;
        const basic_vec2<T> half_force = T(0.5) * force;
        basic_vec2<T>* const momenta = momenta_[time & 1].data();
        for (int n = places.begin; n < places.end; ++n) {
            const std::ptrdiff_t at = (nodes_[n].node.x - first) * f.stride;
            const T rising = f.first[5][at] - f.first[7][at];
            const T falling = f.first[8][at] - f.first[6][at];
            const basic_vec2<T> j{(f.first[1][at] - f.first[3][at]) + (rising + falling),
                                  (f.first[2][at] - f.first[4][at]) + (rising - falling)};
            momenta[n] = smoothed(memory_[n], j - half_force);
            if (nodes_[n].number >= 0) {
                damped_node& each = damping_[nodes_[n].number];
                T reflected = 0;
                for (unsigned faces = each.faces; faces != 0; faces &= faces - 1) {
                    const int e = d2q9::opposite[std::countr_zero(faces)];
                    reflected +=
                        reflected_along(values.first[e][at] - at_rest[e], values.first[0][at] - at_rest[0],
                                        flow_.fluid.weight(0), flow_.fluid.weight(1));
                }
                each.mass = each.share * (smoothed(each.memory, reflected) - reflected);
            }
        }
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
            if (each.damped >= 0) {
                const T change =
                    wall_push(d2q9::velocities[each.direction], momentum_at(each.point, now) - earlier);
                damping_[each.damped].mass +=
                    damping_[each.damped].share * reflected_with_push(change, flow_.fluid.weight(0));
            }
        }
    }

    const flow_domain<T>& flow_;
    row_index nodes_;  ///< each with its place among the damped ones, or -1
    row_index damped_;
    std::vector<damped_node> damping_;
    row_index changing_rows_;
    std::vector<changing_wall> changing_;
    std::vector<int> sources_;

    /// For even and for odd times, so that neighbouring tiles can be a step apart.
    std::array<std::vector<basic_vec2<T>>, 2> momenta_;
    std::vector<basic_vec2<T>> memory_;
    std::int64_t start_ = 0;
};

}  // namespace ricochet::detail
