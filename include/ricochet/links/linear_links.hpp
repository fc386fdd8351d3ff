#pragma once

// The links of obstacles whose rule is linear in three populations: f*_-e(x), f*_e(x) and f*_-e(x + e). Their
// weights and their places in the storage are worked out once.
//
// The first two are weighed when x has been relaxed. The third has streamed to x by the time that it is
// needed, so no other node is read.

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <numeric>
#include <ricochet/core/compiler.hpp>
#include <ricochet/storage/storage.hpp>
#include <span>
#include <vector>

namespace ricochet::detail {

template <precision T>
struct link_weights {
    T constant = 0;
    T outgoing = 0;  ///< of f*_-e(x)
    T onward = 0;    ///< of f*_e(x)
    T behind = 0;    ///< of f*_-e(x + e)
};

/// Links by row, and by column in each.
template <std::copy_constructible Link>
class links_by_row {
public:
    explicit links_by_row(range rows) : first_row_(rows.begin), starts_(rows.size() + 1) {}

    /// In order.
    void add(offset node, const Link& link) {
        links_.push_back(link);
        columns_.push_back(node.x);
        ++starts_[node.y - first_row_ + 1];
    }

    void finish() { std::partial_sum(starts_.begin(), starts_.end(), starts_.begin()); }

    /// Calls `visit(j, links)` for each row of a tile that has any.
    template <std::invocable<int, std::span<Link>> Visit>
    RICOCHET_ALWAYS_INLINE void for_rows_of(tile part, const Visit& visit) {
        for (int j = part.rows.begin; j < part.rows.end && !links_.empty(); ++j) {
            const int* first = columns_.data() + starts_[j - first_row_];
            const int* last = columns_.data() + starts_[j - first_row_ + 1];
            if (first == last) {
                continue;
            }
            first = *first >= part.columns.begin ? first : std::lower_bound(first, last, part.columns.begin);
            last = last[-1] < part.columns.end ? last : std::lower_bound(first, last, part.columns.end);
            visit(j, std::span{links_.data() + (first - columns_.data()),
                               static_cast<std::size_t>(last - first)});
        }
    }

private:
    int first_row_;
    std::vector<std::size_t> starts_;
    std::vector<int> columns_;
    std::vector<Link> links_;
};

template <precision T>
class linear_links {
public:
    linear_links(const storage<T>& values, range rows) : values_(values), bounces_(rows), weighed_(rows) {}

    /// Links come by row and column, and then `finish`. Returns false for one that it cannot take: across the
    /// seam of a huge grid.
    bool add(offset node, int direction, const link_weights<T>& weights) {
        bool fits = true;
        const auto places_of = [&](int e) {
            places both{};
            for (const int time : {0, 1}) {
                const std::ptrdiff_t place = values_.row(node.y, time)[e] + node.x - values_.start(node.y);
                fits = fits && std::abs(place) <= std::numeric_limits<std::int32_t>::max();
                both[time] = static_cast<std::int32_t>(place);
            }
            return both;
        };
        const places along = places_of(direction);
        const places against = places_of(d2q9::opposite[direction]);
        if (fits && weights.constant == 0 && weights.outgoing == 1 && weights.onward == 0 &&
            weights.behind == 0) {
            bounces_.add(node, {along});
        } else if (fits) {
            weighed_.add(node, {along, against, weights});
        }
        return fits;
    }

    void finish() {
        bounces_.finish();
        weighed_.finish();
    }

    /// Of a tile that has just been relaxed, which leaves f*_-e where f_e was.
    void capture(tile part, std::int64_t time) {
        const std::size_t now = time & 1;
        bounces_.for_rows_of(part, [&](int j, std::span<bounce> links) {
            const T* const row = values_.start(j);
            RICOCHET_UNROLL(4)
            for (bounce& each : links) {
                each.value = row[each.along[now]];
            }
        });
        weighed_.for_rows_of(part, [&](int j, std::span<weighed> links) {
            const T* const row = values_.start(j);
            for (weighed& each : links) {
                each.value = each.weights.constant + each.weights.outgoing * row[each.along[now]] +
                             each.weights.onward * row[each.against[now]];
            }
        });
    }

    /// Writes the populations of time + 1. The seams must have been joined.
    void apply(tile part, std::int64_t time) {
        const std::size_t next = (time + 1) & 1;
        bounces_.for_rows_of(part, [&](int j, std::span<bounce> links) {
            T* const row = values_.start(j);
            RICOCHET_UNROLL(4)
            for (const bounce& each : links) {
                row[each.along[next]] = each.value;
            }
        });
        weighed_.for_rows_of(part, [&](int j, std::span<weighed> links) {
            T* const row = values_.start(j);
            for (const weighed& each : links) {
                // With no weight, that population may be one that no link has supplied yet.
                const T behind = each.weights.behind == 0 ? 0 : row[each.against[next]];
                row[each.along[next]] = each.value + each.weights.behind * behind;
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

    struct weighed {
        places along{};
        places against{};  ///< of f_-e(x)
        link_weights<T> weights{};
        T value = 0;
    };

    const storage<T>& values_;
    links_by_row<bounce> bounces_;
    links_by_row<weighed> weighed_;
};

}  // namespace ricochet::detail
