#pragma once

// The correction that makes bounce back into `no_slip`, as the engine runs it.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <ricochet/no_slip/square_table.hpp>
#include <vector>

namespace ricochet::detail {

template <precision T>
class square_correction final : public wall_correction<T> {
public:
    RICOCHET_COLD square_correction(const link_table<T>& table, const wall_map<T>& map,
                                    const obstacle_set<T>* obstacles)
        : links_(table), layout_(table.flow().layout), momenta_(table.flow(), map), squares_(table.flow()) {
        for (int n = 0; n < std::ssize(table.records); ++n) {
            if (table.records[n].owner->rule.is_corrected) {
                records_.add(table.records[n].node, n);
            }
        }
        records_.finish(layout_.held);
        map.vertices.for_rows_of(vertices_of({layout_.columns, layout_.linked}), [&](int, range places) {
            for (int n = places.begin; n < places.end; ++n) {
                square_cutter{map, map.vertices[n].node}.for_parts([&](const cut_square& part) {
                    if (!part.is_shared) {
                        count_fallbacks(part, squares_.add(part, map, momenta_, obstacles));
                    }
                });
            }
        });
        squares_.finish();
        momenta_.finish();
    }

    RICOCHET_FLATTEN void capture(const population_window<T>& relaxed, tile part,
                                  std::int64_t time) override {
        momenta_.capture(relaxed, part, time);
    }

    void capture_all(basic_function_ref<populations<T>, offset> relaxed, range rows,
                     std::int64_t time) override {
        momenta_.capture_all(relaxed, {{0, layout_.size.nx}, rows}, time);
    }

    RICOCHET_FLATTEN void apply(const population_window<T>& next, tile part,
                                std::int64_t time) const override {
        // The vertices whose four nodes lie at regular strides.
        const tile even{{next.even.columns.begin + 1, next.even.columns.end},
                        {next.even.rows.begin + 1, next.even.rows.end}};
        const offset first{even.columns.begin, even.rows.begin};
        const bool has_even = !even.columns.empty() && !even.rows.empty();
        const bool is_all_even = has_even && next.is_even({part.columns.begin, part.rows.begin}) &&
                                 next.is_even({part.columns.end - 1, part.rows.end - 1});
        std::array<T*, links_a_square> of_first{};
        for (int link = 0; link < links_a_square && has_even; ++link) {
            of_first[link] = &next.even_value(first + node_of_link(link), square_links<T>[link].direction);
        }
        for_squares(part, [&](const square& each, offset vertex, unsigned links) RICOCHET_INLINE_LAMBDA {
            const bool is_even =
                is_all_even || (even.columns.contains(vertex.x) && even.rows.contains(vertex.y));
            const std::ptrdiff_t place = next.stride_of(vertex - first);
            squares_.for_fluxes(each, links, momenta_.at(time), [&](int link, T flux) RICOCHET_INLINE_LAMBDA {
                if (is_even) {
                    of_first[link][place] += flux;
                } else {
                    add_at_edge(next, vertex, link, flux);
                }
            });
        });
        momenta_.for_damped_links(part, [&](offset node, int direction, T mass) RICOCHET_INLINE_LAMBDA {
            next.add(node, direction, mass);
            next.add(node, 0, -mass);
        });
    }

    [[nodiscard]] RICOCHET_COLD std::vector<link_correction> measure(std::int64_t time) const override {
        std::vector<link_correction> all(links_.records.size());
        const tile owned{layout_.columns, layout_.owned};
        for_squares(owned, [&](const square& each, offset vertex, unsigned links) {
            squares_.for_fluxes(each, links, momenta_.at(time), [&](int link, T flux) {
                for_records(vertex + node_of_link(link), square_links<T>[link].direction, [&](int record) {
                    all[record].added += flux;
                    all[record].missed_flux += hand_of(link) * flux / 2;
                    if (each.open_side >= 0) {
                        all[record].passed_on += flux;
                        all[record].next_boundary = each.open_side;
                    }
                });
            });
        });
        momenta_.for_damped_links(owned, [&](offset node, int direction, T mass) {
            for_records(node, direction, [&](int record) {
                all[record].added += mass;
                all[record].from_rest += mass;
            });
        });
        return all;
    }

    void restart(std::int64_t time) override { momenta_.restart(time); }
    [[nodiscard]] bool starts_at(std::int64_t time) const override { return momenta_.starts_at(time); }
    void go_on() override { momenta_.go_on(); }

    void read_row(int j, T* to) const override {
        std::fill_n(to, std::ptrdiff_t{this->numbers_a_node} * layout_.size.nx, T{});
        momenta_.for_memory(j, [&](int place, T& number) { to[place] = number; });
    }

    void write_row(int j, const T* from) override {
        momenta_.for_memory(j, [&](int place, T& number) { number = from[place]; });
    }

private:
    using square = typename square_table<T>::square;

    static tile vertices_of(tile nodes) {
        return {{nodes.columns.begin, nodes.columns.end + 1}, {nodes.rows.begin, nodes.rows.end + 1}};
    }

    /// A square on the edge of a tile is worked out by each tile that has a node of it, for its own links. A
    /// link always gets the fluxes of its two squares in the same order.
    template <std::invocable<const square&, offset, unsigned> Visit>
    RICOCHET_ALWAYS_INLINE void for_squares(tile part, const Visit& visit) const {
        constexpr unsigned lower = 0x03F;
        constexpr unsigned left = 0x1C7;
        squares_.vertices.for_rows_of(vertices_of(part), [&](int j, range places) RICOCHET_INLINE_LAMBDA {
            const unsigned in_rows = (j > part.rows.begin ? lower : 0) | (j < part.rows.end ? ~lower : 0);
            for (int n = places.begin; n < places.end; ++n) {
                const offset vertex = squares_.vertices[n].node;
                const square& each = squares_.squares[n];
                const unsigned in_columns =
                    (vertex.x > part.columns.begin ? left : 0) | (vertex.x < part.columns.end ? ~left : 0);
                visit(each, vertex, in_rows & in_columns);
            }
        });
    }

    RICOCHET_NOINLINE static void add_at_edge(const population_window<T>& next, offset vertex, int link,
                                              T flux) {
        next.add(vertex + node_of_link(link), square_links<T>[link].direction, flux);
    }

    /// A link through a corner may have two.
    void for_records(offset node, int direction, function_ref<int> visit) const {
        if (!layout_.linked.contains(node.y) || !layout_.columns.contains(node.x)) {
            return;
        }
        for (int n = records_.place_of(node); n < records_.size() && records_[n].node == node; ++n) {
            if (links_.records[records_[n].number].direction == direction) {
                visit(records_[n].number);
            }
        }
    }

    /// A link has the lower order of its two squares.
    void count_fallbacks(const cut_square& part, int order) const {
        for (int link = 0; link < links_a_square && order < full_order; ++link) {
            if (part.crossings[link] >= 0) {
                for_records(part.vertex + node_of_link(link), square_links<T>[link].direction,
                            [&](int record) {
                                fallback_rule& so_far = links_.records[record].fallback;
                                const auto now = static_cast<fallback_rule>(order);
                                so_far = so_far == fallback_rule::none ? now : std::min(so_far, now);
                            });
            }
        }
    }

    const link_table<T>& links_;
    const domain& layout_;
    row_index records_;  ///< of the corrected links
    mutable smoothed_momenta<T> momenta_;
    square_table<T> squares_;
};

template <precision T>
std::unique_ptr<wall_correction<T>> correct_by_squares(const link_table<T>& table,
                                                       const boundary_rules<T>& rules,
                                                       const obstacle_set<T>* obstacles) {
    return std::make_unique<square_correction<T>>(table, wall_map<T>{table.flow(), rules, obstacles},
                                                  obstacles);
}

#ifdef RICOCHET_COMPILED
extern template correction_maker<float> correct_by_squares<float>;
extern template correction_maker<double> correct_by_squares<double>;
#endif

}  // namespace ricochet::detail
