#pragma once

#include <cstddef>
#include <ricochet/geometry/grid.hpp>
#include <vector>

namespace ricochet {

/// Which nodes of a grid are solid. All start as fluid.
class mask {
public:
    explicit mask(grid size)
        : size_(detail::require_valid(size)), solid_(static_cast<std::size_t>(size.nx) * size.ny) {}

    [[nodiscard]] grid size() const { return size_; }
    [[nodiscard]] bool is_solid(int i, int j) const { return solid_[index(i, j)]; }
    void set_solid(int i, int j, bool solid = true) { solid_[index(i, j)] = solid; }

    friend bool operator==(const mask&, const mask&) = default;

private:
    [[nodiscard]] std::size_t index(int i, int j) const {
        return static_cast<std::size_t>(detail::require_count("j", j, 0, size_.ny - 1) * size_.nx +
                                        detail::require_count("i", i, 0, size_.nx - 1));
    }

    grid size_;
    std::vector<bool> solid_;
};

}  // namespace ricochet
