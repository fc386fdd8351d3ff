#pragma once

#include <cstddef>
#include <ricochet/core/vec2.hpp>
#include <vector>

namespace ricochet::detail {

/// Union-find for things on a periodic plane. Besides its set, each member knows by how many periods
/// it must be moved for the set to hang together.
class disjoint_sets {
public:
    struct place {
        std::size_t root;
        offset periods;  ///< relative to the root
    };

    explicit disjoint_sets(std::size_t count) : members_(count) {
        for (std::size_t k = 0; k < count; ++k) {
            members_[k].parent = k;
        }
    }

    [[nodiscard]] place find(std::size_t k) const {
        offset periods{};
        for (; members_[k].parent != k; k = members_[k].parent) {
            periods = periods + members_[k].periods;
        }
        return {k, periods};
    }

    /// `a` touches `b` once that is moved by `periods`.
    void join(std::size_t a, std::size_t b, offset periods) {
        const place first = find(a);
        const place second = find(b);
        const offset apart = first.periods + periods - second.periods;
        if (first.root == second.root) {
            mark_winding(first.root, apart);
        } else if (members_[first.root].size >= members_[second.root].size) {
            attach(second.root, first.root, apart);
        } else {
            attach(first.root, second.root, -apart);
        }
    }

    /// 1 along each axis on which the set of `root` meets its own image, so that it has no end.
    [[nodiscard]] offset winding(std::size_t root) const { return members_[root].winding; }

private:
    struct member {
        std::size_t parent = 0;
        std::size_t size = 1;
        offset periods{};
        offset winding{};
    };

    void mark_winding(std::size_t root, offset periods) {
        offset& winding = members_[root].winding;
        winding = {periods.x != 0 ? 1 : winding.x, periods.y != 0 ? 1 : winding.y};
    }

    void attach(std::size_t child, std::size_t root, offset periods) {
        members_[child].parent = root;
        members_[child].periods = periods;
        members_[root].size += members_[child].size;
        mark_winding(root, members_[child].winding);
    }

    std::vector<member> members_;
};

}  // namespace ricochet::detail
