#pragma once

// The fluid as walls see it: the `mrt` that has the collision's rates at rest. So a wall is compiled
// once for all collisions, unless it can ask for the viscosity at a shear rate.

#include <cmath>
#include <ricochet/collision/mrt.hpp>
#include <type_traits>

namespace ricochet::detail {

template <collision_policy Fluid>
using mrt_of = mrt<typename Fluid::real, typename Fluid::equilibrium_type>;

template <collision_policy Fluid>
class sheared_wall_fluid : public mrt_of<Fluid> {
public:
    using real = typename Fluid::real;

    constexpr explicit sheared_wall_fluid(const Fluid& fluid)
        : mrt_of<Fluid>(fluid.parameters()), fluid_(fluid) {}

    [[nodiscard]] constexpr real viscosity_at(real shear_rate) const {
        return fluid_.viscosity_at(shear_rate);
    }

private:
    Fluid fluid_;
};

template <collision_policy Fluid>
using wall_fluid = std::conditional_t<has_viscosity_law<Fluid>, sheared_wall_fluid<Fluid>, mrt_of<Fluid>>;

template <collision_policy Fluid>
constexpr wall_fluid<Fluid> wall_fluid_of(const Fluid& fluid) {
    if constexpr (has_viscosity_law<Fluid>) {
        return sheared_wall_fluid<Fluid>{fluid};
    } else {
        return mrt_of<Fluid>{fluid.parameters()};
    }
}

/// Three times the viscosity, in a flow that is sheared either way.
template <collision_policy Fluid, precision T>
RICOCHET_ALWAYS_INLINE constexpr T sigma4_at(const Fluid& fluid, [[maybe_unused]] T shear_rate) {
    if constexpr (has_viscosity_law<Fluid>) {
        return 3 * fluid.viscosity_at(std::abs(shear_rate));
    } else {
        return static_cast<T>(fluid.parameters().sigma4);
    }
}

}  // namespace ricochet::detail
