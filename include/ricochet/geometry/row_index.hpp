#pragma once

#include <algorithm>
#include <concepts>
#include <cstdlib>
#include <ricochet/geometry/domain.hpp>
#include <vector>

namespace ricochet::detail {

/// Numbers that belong to nodes, sorted by row and column, so that those of a tile are found at once.
class row_index {
public:
    struct entry {
        offset node;
        int number = 0;

        friend bool operator==(const entry&, const entry&) = default;
    };

    void add(offset node, int number) {
        if (entries_.empty() || entries_.back() != entry{node, number}) {
            const entry next{node, number};
            is_sorted_ = is_sorted_ && (entries_.empty() || compare(&entries_.back(), &next) < 0);
            entries_.push_back(next);
        }
    }

    /// Sorts the entries, whose nodes must lie in `rows`, and drops those that are repeated.
    RICOCHET_COLD RICOCHET_NOINLINE void finish(range rows) {
        if (entries_.empty()) {
            return;
        }
        if (!is_sorted_) {
            std::qsort(entries_.data(), entries_.size(), sizeof(entry), compare);
        }
        entries_.erase(std::unique(entries_.begin(), entries_.end()), entries_.end());
        first_row_ = rows.begin;
        starts_.resize(rows.size() + 1);
        for (int j = rows.begin, n = 0; j <= rows.end; ++j) {
            while (n < size() && entries_[n].node.y < j) {
                ++n;
            }
            starts_[j - first_row_] = n;
        }
    }

    [[nodiscard]] int size() const { return static_cast<int>(entries_.size()); }
    [[nodiscard]] const entry& operator[](int place) const { return entries_[place]; }

    /// The place of the first entry that is not before a node.
    [[nodiscard]] RICOCHET_NOINLINE int place_of(offset node) const {
        const entry* const all = entries_.data();
        return static_cast<int>(
            std::partition_point(all + start_of(node.y), all + start_of(node.y + 1),
                                 [&](const entry& each) { return each.node.x < node.x; }) -
            all);
    }

    [[nodiscard]] bool has_any_in(range rows) const {
        return !entries_.empty() && start_of(rows.begin) < start_of(rows.end);
    }

    /// Calls `visit(j, places)` for each row of a tile that has entries.
    template <std::invocable<int, range> Visit>
    RICOCHET_ALWAYS_INLINE void for_rows_of(tile part, const Visit& visit) const {
        if (!has_any_in(part.rows)) {
            return;
        }
        for (int n = start_of(part.rows.begin), last = start_of(part.rows.end); n < last;) {
            const offset first = entries_[n].node;
            const int end = start_of(first.y + 1);
            visit(first.y,
                  range{first.x >= part.columns.begin ? n : place_of({part.columns.begin, first.y}),
                        entries_[end - 1].node.x < part.columns.end ? end
                                                                    : place_of({part.columns.end, first.y})});
            n = end;
        }
    }

private:
    static int compare(const void* first, const void* second) {
        const entry& a = *static_cast<const entry*>(first);
        const entry& b = *static_cast<const entry*>(second);
        if (a.node == b.node) {
            return a.number - b.number;
        }
        return a.node.y != b.node.y ? a.node.y - b.node.y : a.node.x - b.node.x;
    }

    [[nodiscard]] int start_of(int j) const { return starts_[j - first_row_]; }

    std::vector<entry> entries_;
    bool is_sorted_ = true;
    int first_row_ = 0;
    std::vector<int> starts_;
};

}  // namespace ricochet::detail
