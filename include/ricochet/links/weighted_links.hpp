#pragma once

// The fast case of obstacles: links whose rule `is_linear`, with weights that are worked out once.
//
// The commonest walls read only three populations, and in a stepper's storage need no copy of the nodes:
// f*_-e(x) and f*_e(x) are weighed when x has been relaxed, and f*_-e(x + e) has streamed to x by the time
// that it is needed. Other walls, and all walls on a caller's arrays, read the table's copies.

#include <array>
#include <cstdint>
#include <limits>
#include <ricochet/boundary/link_weights.hpp>
#include <ricochet/links/link_table.hpp>
#include <vector>

namespace ricochet::detail {

template <precision T>
class weighted_links {
public:
    /// `values` is null if the populations are a caller's.
    weighted_links(link_table<T>& table, const storage<T>* values) : table_(table), values_(values) {}

    /// Links come by row and column, and then `finish`. Returns false for one that it cannot take: some of
    /// those that cross a seam.
    bool add(const link_record<T>& link, const link_weights<T>& weights) {
        if (values_ != nullptr && weights.has_three_populations()) {
            return add_in_storage(link, weights);
        }
        on_copy made{{link.copy, link.copy, link.copy}, weights};
        for (int n = link.reads.begin; n < link.reads.end; ++n) {
            if (table_.reads[n].recipe >= 0) {
                return false;
            }
            made.copies[n - link.reads.begin + 1] += table_.reads[n].copy;
        }
        table_.copy_in_steps(link);
        copy_rows_.add(link.node, append(on_copies_, made));
        return true;
    }

    void finish() {
        for (row_index* const rows : {&bounce_rows_, &weighted_rows_, &copy_rows_}) {
            rows->finish(table_.flow().layout.held);
        }
    }

    /// Of a tile that has just been relaxed, which leaves f*_-e where f_e was.
    void capture(tile part, std::int64_t time) {
        const std::size_t now = time & 1;
        for_each(bounce_rows_, bounces_, part,
                 [=](bounce& each, const T* row) { each.value = row[each.along[now]]; });
        for_each(weighted_rows_, weighted_, part, [=](weighted& each, const T* row) {
            each.value =
                each.constant + each.outgoing * row[each.along[now]] + each.onward * row[each.against[now]];
        });
    }

    /// Writes the populations of time + 1. The seams must have been joined.
    RICOCHET_FLATTEN void apply(const population_window<T>& window, tile part, std::int64_t time) {
        const std::size_t next = (time + 1) & 1;
        for_each(bounce_rows_, bounces_, part,
                 [=](const bounce& each, T* row) { row[each.along[next]] = each.value; });
        for_each(weighted_rows_, weighted_, part, [=](const weighted& each, T* row) {
            // With no weight, that population may be one that no link has supplied yet.
            const T behind = each.behind == 0 ? 0 : row[each.against[next]];
            row[each.along[next]] = each.value + each.behind * behind;
        });
        const populations<T>* const copies = table_.copies(time);
        const bool is_compressible = table_.flow().fluid.is_compressible();
        copy_rows_.for_rows_of(part, [&](int, range span) {
            for (int n = span.begin; n < span.end; ++n) {
                const on_copy& each = on_copies_[n];
                const auto node = [&](int k) -> const populations<T>& { return copies[each.copies[k]]; };
                window.set(copy_rows_[n].node, each.weights.direction,
                           each.weights.of(node, is_compressible));
            }
        });
    }

private:
    /// From the start of a row, at even and at odd times.
    using places = std::array<std::int32_t, 2>;

    struct bounce {
        places along{};  ///< of f_e(x)
        T value = 0;
    };

    struct weighted {
        places along{};
        places against{};  ///< of f_-e(x)
        T constant = 0, outgoing = 0, onward = 0, behind = 0;
        T value = 0;
    };

    struct on_copy {
        std::array<int, max_reach + 1> copies;
        link_weights<T> weights;
    };

    bool add_in_storage(const link_record<T>& link, const link_weights<T>& weights) {
        bool fits = true;
        const auto places_of = [&](int e) {
            places both{};
            for (const int time : {0, 1}) {
                const std::ptrdiff_t place = &values_->at(link.node, e, time) - values_->start(link.node.y);
                fits = fits && std::abs(place) <= std::numeric_limits<std::int32_t>::max();
                both[time] = static_cast<std::int32_t>(place);
            }
            return both;
        };
        const weighted made{places_of(link.direction), places_of(d2q9::opposite[link.direction]),
                            weights.constant,          weights.nodes[0].outgoing,
                            weights.nodes[0].onward,   weights.nodes[1].outgoing};
        if (fits && made.constant == 0 && made.outgoing == 1 && made.onward == 0 && made.behind == 0) {
            bounce_rows_.add(link.node, append(bounces_, {made.along}));
        } else if (fits) {
            weighted_rows_.add(link.node, append(weighted_, made));
        }
        return fits;
    }

    template <std::copyable Link, std::invocable<Link&, T*> Visit>
    RICOCHET_ALWAYS_INLINE void for_each(const row_index& rows, std::vector<Link>& links, tile part,
                                         const Visit visit) {
        rows.for_rows_of(part, [&](int j, range span) {
            T* const row = values_->start(j);
            Link* const all = links.data();
            RICOCHET_UNROLL(4)
            for (std::ptrdiff_t n = span.begin; n < span.end; ++n) {
                visit(all[n], row);
            }
        });
    }

    link_table<T>& table_;
    const storage<T>* values_;
    row_index bounce_rows_, weighted_rows_, copy_rows_;
    std::vector<bounce> bounces_;
    std::vector<weighted> weighted_;
    std::vector<on_copy> on_copies_;
};

}  // namespace ricochet::detail
