#pragma once

#include <ricochet/platform/hide_macros.inc>

#include <concepts>
#include <cstdint>
#include <memory>
#include <ricochet/engine/array_engine.hpp>
#include <ricochet/stepper/stepper.hpp>

namespace ricochet {

/// The part of the grid that a caller's arrays hold.
struct sub_block {
    offset first{};  ///< the node of the grid that is (0, 0) in them
    grid size;
};

/// What a `boundary_set` takes after its grid and fluid: sides, obstacles and a `body_force`.
template <class Part>
concept boundary_part = stepper_part<Part> && !std::same_as<Part, stepper_options> &&
                        !std::same_as<Part, single_process> && !detail::distribution<Part>;

/// A stepper's sides and obstacles, prepared once for someone else's arrays.
template <precision T>
class boundary_set {
public:
    template <collision_policy Fluid, boundary_part... Parts>
    boundary_set(grid size, const Fluid& fluid, const Parts&... parts)
        : boundary_set(size, sub_block{.size = size}, fluid, parts...) {}

    /// Shapes, data and loads keep the positions of the whole grid.
    template <collision_policy Fluid, boundary_part... Parts>
    RICOCHET_COLD boundary_set(grid size, sub_block block, const Fluid& fluid, const Parts&... parts) {
        static_assert(std::same_as<typename Fluid::real, T>,
                      "the fluid must have the precision of the arrays");
        detail::require_valid(size);
        detail::require_count("the block's first.x", block.first.x, 0, size.nx - 1);
        detail::require_count("the block's first.y", block.first.y, 0, size.ny - 1);
        detail::require_count("the block's nx", block.size.nx, 1, size.nx - block.first.x);
        detail::require_count("the block's ny", block.size.ny, 1, size.ny - block.first.y);
        detail::problem_builder<Fluid> given{size, fluid};
        given.user = detail::wall_user::fixed_rates;
        (given.add(parts), ...);
        engine_ = std::make_unique<detail::array_engine<T>>(
            given.parts, detail::tile{{block.first.x, block.first.x + block.size.nx},
                                      {block.first.y, block.first.y + block.size.ny}});
    }

    /// Completes `next`, the populations of time + 1, once the caller has streamed `relaxed` into it. The two
    /// may share memory, since all is read before anything is written.
    void apply(const population_view<T>& relaxed, const population_view<T>& next, std::int64_t time) {
        engine_->apply(relaxed, next, time);
    }

    /// Of node (i, j) of the arrays.
    [[nodiscard]] bool is_solid(int i, int j) const {
        detail::require_count("i", i, 0, engine_->block_size().nx - 1);
        detail::require_count("j", j, 0, engine_->block_size().ny - 1);
        return engine_->solids().is_solid(
            {engine_->layout().columns.begin + i, engine_->layout().owned.begin + j});
    }

    /// How many layers of other blocks' relaxed nodes `apply` reads.
    [[nodiscard]] int ghost_layers() const { return engine_->ghosts(); }

    /// Of the block's links; see `stepper::fallbacks`.
    [[nodiscard]] fallback_counts fallbacks() const { return engine_->walls().fallbacks(); }

private:
    friend detail::access;

    std::unique_ptr<detail::array_engine<T>> engine_;
    mutable detail::findings findings_;
};

template <collision_policy Fluid, boundary_part... Parts>
boundary_set(grid, const Fluid&, const Parts&...) -> boundary_set<typename Fluid::real>;

template <collision_policy Fluid, boundary_part... Parts>
boundary_set(grid, sub_block, const Fluid&, const Parts&...) -> boundary_set<typename Fluid::real>;

}  // namespace ricochet

#include <ricochet/platform/restore_macros.inc>
