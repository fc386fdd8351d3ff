#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <new>
#include <ricochet/geometry/grid.hpp>
#include <ricochet/platform/memory.hpp>
#include <string>
#include <vector>

namespace ricochet {
namespace detail {

/// What an Eigen array or expression of bool offers.
template <class Array>
concept array_of_bool = std::same_as<typename Array::Scalar, bool> && requires(const Array& array) {
    array.rows();
    array.cols();
    array.eval()(0, 0);
};

}  // namespace detail

/// Numbers of nodes at each side.
struct margins {
    int left = 0;
    int right = 0;
    int bottom = 0;
    int top = 0;
};

/// Which nodes of a grid are solid.
class mask {
public:
    /// All fluid.
    explicit mask(grid size) : size_(detail::require_valid(size)), solid_(all_fluid(size)) {}

    /// Solid where `is_solid_at(x, y)` at the position of a node. A callable of two ints gets i and j.
    template <std::predicate<double, double> Solid>
    mask(grid size, Solid is_solid_at) : mask(size) {
        for (int j = 0; j < size.ny; ++j) {
            for (int i = 0; i < size.nx; ++i) {
                const vec2 node = position_of(i, j);
                set_solid(i, j, static_cast<bool>(is_solid_at(node.x, node.y)));
            }
        }
    }

    /// From an Eigen array of bool, such as `labels == 2`. Node (i, j) is `solid(i, j)`, as in `fields_of`.
    template <detail::array_of_bool Array>
    explicit mask(const Array& solid) : mask(grid{extent("nx", solid.rows()), extent("ny", solid.cols())}) {
        const auto& values = solid.eval();
        *this = {size_, [&](int i, int j) { return values(i, j); }};
    }

    [[nodiscard]] grid size() const { return size_; }
    [[nodiscard]] bool is_solid(int i, int j) const { return solid_[index(i, j)]; }
    void set_solid(int i, int j, bool solid = true) { solid_[index(i, j)] = solid; }

    /// What is left without these margins.
    [[nodiscard]] mask cropped(const margins& cut) const {
        for (const int margin : {cut.left, cut.right, cut.bottom, cut.top}) {
            detail::require_count("a margin to crop", margin, 0, detail::max_extent);
        }
        const grid left_over{size_.nx - cut.left - cut.right, size_.ny - cut.bottom - cut.top};
        if (left_over.nx < 1 || left_over.ny < 1) {
            detail::reject({"cropping leaves nothing of the mask's ", size_.nx, " x ", size_.ny, " nodes"});
        }
        return {left_over, [&](int i, int j) { return is_solid(i + cut.left, j + cut.bottom); }};
    }

    friend bool operator==(const mask&, const mask&) = default;

private:
    static std::vector<bool> all_fluid(grid size) {
        const std::string what = detail::text({"a mask of ", size.nx, " x ", size.ny, " nodes"});
        const double bytes = size.nx / 8.0 * size.ny;
        detail::require_memory(what, bytes);
        try {
            return std::vector<bool>(static_cast<std::size_t>(size.nx) * size.ny);
        } catch (const std::bad_alloc&) {
            detail::reject_refused_memory(what, static_cast<std::size_t>(bytes));
        }
    }

    static int extent(const char* name, std::int64_t count) {
        return static_cast<int>(detail::require_count(name, count, 1, detail::max_extent));
    }

    [[nodiscard]] std::size_t index(int i, int j) const {
        return static_cast<std::size_t>(detail::require_count("j", j, 0, size_.ny - 1) * size_.nx +
                                        detail::require_count("i", i, 0, size_.nx - 1));
    }

    grid size_;
    std::vector<bool> solid_;
};

}  // namespace ricochet
