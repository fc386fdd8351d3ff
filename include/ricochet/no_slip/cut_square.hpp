#pragma once

// The squares that a corrected wall cuts, and what the fit of each can see.

#include <array>
#include <cstdint>
#include <ricochet/no_slip/wall_map.hpp>
#include <vector>

namespace ricochet::detail {

/// The fluid nodes of a square that open links join within it. A plate leaves one such part on each side.
struct cut_square {
    offset vertex;

    /// The crossing of each of its links that a corrected wall has, in the map, or else -1.
    std::array<int, links_a_square> crossings;

    /// Whether it lies on sides alone. Their bounce back lets in the right flux already, and psi is 0 at the
    /// middle.
    bool is_on_sides = true;

    /// Where the wall meets a pressure side, the number of that side. The flux along the wall goes through
    /// it.
    int open_side = -1;

    /// Where it meets any other boundary, the square must leave its links as they are, or mass would leak.
    bool is_shared = false;

    /// Whether one smooth wall passes through it. Not so at the edge of a plate, or between two solids.
    bool is_simple = true;

    fit_stencil stencil{};
    std::vector<int> sources{};  ///< of each sample: the place of its node, or its crossing, in the map
};

template <precision T>
class square_cutter {
public:
    RICOCHET_COLD square_cutter(const wall_map<T>& map, offset vertex) : map_(map), vertex_(vertex) {
        for (int k = 0; k < fit_box::size; ++k) {
            places_[k] =
                is_within_fit(fit_box::from_middle(k)) ? map.place_of(vertex + fit_box::node(k)) : -1;
            for (const wall_crossing& each : crossings_at(k)) {
                closed_[k] |= 1U << each.direction;
            }
        }
    }

    /// Visits each part that has a corrected link.
    RICOCHET_COLD void for_parts(function_ref<const cut_square&> visit) const {
        std::uint64_t done = 0;
        for (int link = 0; link < links_a_square; link += 3) {
            const int first = fit_box::place_of(node_of_link(link));
            if (places_[first] < 0 || has(done, first)) {
                continue;
            }
            const std::uint64_t seen = seen_from(first);
            done |= seen;
            cut_square part{vertex_, {}};
            if (find_links(part, seen)) {
                add_samples(part, seen);
                visit(part);
            }
        }
    }

private:
    static bool has(std::uint64_t nodes, int k) { return (nodes >> k & 1) != 0; }

    [[nodiscard]] std::span<const wall_crossing> crossings_at(int k) const {
        const range all = places_[k] < 0 ? range{} : map_.crossings_of(places_[k]);
        return {map_.crossings.data() + all.begin, static_cast<std::size_t>(all.size())};
    }
    [[nodiscard]] int number_of(const wall_crossing& each) const {
        return static_cast<int>(&each - map_.crossings.data());
    }

    /// The nodes to which open links lead without coming nearer to the middle, and so not round a corner.
    [[nodiscard]] std::uint64_t seen_from(int first) const {
        std::uint64_t seen = std::uint64_t{1} << first;
        std::array<int, fit_box::size> queue{first};
        for (int next = 0, count = 1; next < count; ++next) {
            const int from = queue[next];
            for (int direction = 1; direction < d2q9::size; ++direction) {
                const offset node = fit_box::node(from) - d2q9::velocities[direction];
                const int to = fit_box::place_of(node);
                if (fit_box::has(node) && places_[to] >= 0 && !has(seen, to) &&
                    !has(closed_[from], direction) &&
                    dot(fit_box::from_middle(to), fit_box::from_middle(to)) >=
                        dot(fit_box::from_middle(from), fit_box::from_middle(from))) {
                    seen |= std::uint64_t{1} << to;
                    queue[count++] = to;
                }
            }
        }
        return seen;
    }

    /// Returns whether any is corrected.
    bool find_links(cut_square& part, std::uint64_t seen) const {
        part.crossings.fill(-1);
        int own = 0;
        int own_faces = 0;
        int others = 0;
        for (int link = 0; link < links_a_square; ++link) {
            const int k = fit_box::place_of(node_of_link(link));
            for (const wall_crossing& each :
                 has(seen, k) ? crossings_at(k) : std::span<const wall_crossing>{}) {
                if (each.direction != square_links<T>[link].direction) {
                    continue;
                }
                if (!each.rule->is_corrected) {
                    ++others;
                    part.open_side = each.rule->kind == boundary_kind::pressure ? each.boundary : -1;
                    continue;
                }
                part.crossings[link] = number_of(each);
                part.is_on_sides = part.is_on_sides && each.is_on_side();
                part.is_simple = part.is_simple &&
                                 !has(seen, fit_box::place_of(node_of_link(link) - velocity_of_link(link)));
                ++own;
                own_faces += is_diagonal(link) ? 0 : 1;
            }
        }
        part.is_simple = part.is_simple && own_faces <= 2;
        const bool is_open = others == 1 && own == 2 && own_faces == 1 && part.open_side >= 0;
        part.is_shared = others > 0 && !is_open;
        part.open_side = is_open ? part.open_side : -1;
        return own > 0;
    }

    void add_samples(cut_square& part, std::uint64_t seen) const {
        for (int k = 0; k < fit_box::size && part.is_simple; ++k) {
            if (has(seen, k)) {
                part.stencil.samples.push_back({fit_box::from_middle(k)});
                part.sources.push_back(places_[k]);
                ++part.stencil.nodes;
            }
        }
        for (int k = 0; k < fit_box::size; ++k) {
            for (const wall_crossing& each :
                 has(seen, k) ? crossings_at(k) : std::span<const wall_crossing>{}) {
                const offset origin = fit_box::node(k) - d2q9::velocities[each.direction];
                if (each.rule->is_corrected && fit_box::has(origin)) {
                    part.stencil.samples.push_back(
                        {fit_box::from_middle(k) + rounded(each.from_node()), each.share,
                         is_reference(fit_box::node(k), each.direction, part.is_on_sides)});
                    part.sources.push_back(number_of(each));
                }
            }
        }
    }

    /// To 1e-12 of a cell, so that bodies which differ by a whole number of cells share their weights.
    static vec2 rounded(vec2 a) { return 0x1p-40 * vec2{std::round(0x1p40 * a.x), std::round(0x1p40 * a.y)}; }

    const wall_map<T>& map_;
    offset vertex_;
    std::array<int, fit_box::size> places_{};  ///< in the map, or -1
    std::array<unsigned, fit_box::size>
        closed_{};  ///< a bit for each direction whose link crosses a boundary
};

}  // namespace ricochet::detail
