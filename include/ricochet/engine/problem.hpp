#pragma once

#include <optional>
#include <ricochet/engine/halo.hpp>
#include <ricochet/engine/inflow_guard.hpp>
#include <ricochet/engine/kernel.hpp>
#include <ricochet/engine/schedule.hpp>
#include <ricochet/links/boundaries.hpp>

namespace ricochet::detail {

/// What an engine is made from. Each policy in it is already compiled into its loop.
template <precision T>
struct problem {
    grid size;
    fluid_model<T> fluid;
    kernel_chooser<T> choose_kernel = nullptr;
    std::shared_ptr<const void> kernel_collision{};
    int vector_bytes = 0;
    boundary_rules<T> rules{};
    vec2 pressure_drop{};
    datum<vec2> force{};
    int threads = 0;
    bool hold_mass = true;
    std::optional<blocking> plan{};

    // Only a part that needs one of these sets it, so that other programs do not compile it.
    decltype(&detail::guard_inflow<T>) guard_inflow = nullptr;
    decltype(&detail::exchange_halo<T>) exchange_halo = nullptr;

    /// With no rows yet.
    [[nodiscard]] domain bare_domain() const {
        return {.size = require_valid(size),
                .periodic_x = rules.sides.is_periodic(side::left),
                .periodic_y = rules.sides.is_periodic(side::bottom),
                .density_drop = (1 / fluid.parameters.sound_speed_squared()) * pressure_drop};
    }
};

}  // namespace ricochet::detail
