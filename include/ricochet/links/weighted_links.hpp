#pragma once

// The fast case of obstacles: links whose rule `is_linear`, with weights that are worked out once.
//
// In a stepper's storage they need no copy of the nodes. f*_-e(x) and f*_e(x) are weighed when x has been
// relaxed, and f*_-e(x + e) has streamed to x by the time that it is needed. A caller's streaming may be over
// or still to come, so there all three are read from the table's copies.

#include <array>
#include <cstdint>
#include <limits>
#include <ricochet/links/link_table.hpp>
#include <vector>

namespace ricochet::detail {

template <precision T>
struct link_weights {
    T constant = 0;
    T outgoing = 0;  ///< of f*_-e(x)
    T onward = 0;    ///< of f*_e(x)
    T behind = 0;    ///< of f*_-e(x + e)

    friend bool operator==(const link_weights&, const link_weights&) = default;

    [[nodiscard]] T of(const populations<T>& here, const populations<T>& next, int direction) const {
        const int back = d2q9::opposite[direction];
        return constant + outgoing * here[back] + onward * here[direction] + behind * next[back];
    }
};

template <precision T>
class weighted_links {
public:
    /// `values` is null if the populations are a caller's.
    weighted_links(const link_table<T>& table, const storage<T>* values) : table_(table), values_(values) {}

    /// Links come by row and column, and then `finish`. `behind` is x + e, with the jump that a seam will
    /// add. Returns false for a link that it cannot take: across the seam of a huge grid.
    bool add(const link_record<T>& link, link_weights<T> weights, const node_recipe& behind) {
        if (values_ == nullptr) {
            weights.constant +=
                weights.behind * table_.flow().fluid.weight(link.direction) * static_cast<T>(behind.drho);
            append(on_copies_, {link.node, link.direction, link.copy, link.copy + behind.near, weights});
            return true;
        }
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
        const weighted made{places_of(link.direction), places_of(d2q9::opposite[link.direction]), weights};
        if (fits && weights == link_weights<T>{.outgoing = 1}) {
            bounce_rows_.add(link.node, append(bounces_, {made.along}));
        } else if (fits) {
            weighted_rows_.add(link.node, append(weighted_, made));
        }
        return fits;
    }

    void finish() {
        bounce_rows_.finish(table_.flow().layout.held);
        weighted_rows_.finish(table_.flow().layout.held);
    }

    /// Of a tile that has just been relaxed, which leaves f*_-e where f_e was.
    void capture(tile part, std::int64_t time) {
        const std::size_t now = time & 1;
        for_each(bounce_rows_, bounces_, part,
                 [=](bounce& each, const T* row) { each.value = row[each.along[now]]; });
        for_each(weighted_rows_, weighted_, part, [=](weighted& each, const T* row) {
            each.value = each.weights.constant + each.weights.outgoing * row[each.along[now]] +
                         each.weights.onward * row[each.against[now]];
        });
    }

    /// Writes the populations of time + 1. The seams must have been joined.
    void apply(const population_window<T>& window, tile part, std::int64_t time) {
        const std::size_t next = (time + 1) & 1;
        for_each(bounce_rows_, bounces_, part,
                 [=](const bounce& each, T* row) { row[each.along[next]] = each.value; });
        for_each(weighted_rows_, weighted_, part, [=](const weighted& each, T* row) {
            // With no weight, that population may be one that no link has supplied yet.
            const T behind = each.weights.behind == 0 ? 0 : row[each.against[next]];
            row[each.along[next]] = each.value + each.weights.behind * behind;
        });
        const populations<T>* const copies = table_.copies(time);
        for (const on_copy& each : on_copies_) {
            window.set(each.node, each.direction,
                       each.weights.of(copies[each.here], copies[each.behind], each.direction));
        }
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
        link_weights<T> weights{};
        T value = 0;
    };

    struct on_copy {
        offset node;
        int direction, here, behind;
        link_weights<T> weights;
    };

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

    const link_table<T>& table_;
    const storage<T>* values_;
    row_index bounce_rows_;
    row_index weighted_rows_;
    std::vector<bounce> bounces_;
    std::vector<weighted> weighted_;
    std::vector<on_copy> on_copies_;
};

}  // namespace ricochet::detail
