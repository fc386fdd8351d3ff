#pragma once

#include <cstdint>
#include <ricochet/stepper/forcing.hpp>
#include <ricochet/stepper/storage.hpp>
#include <utility>
#include <vector>

namespace ricochet::detail {

/// The fluid, where it is and its populations: what every part of a stepper works on.
template <collision_policy Fluid>
struct scene {
    using real = typename Fluid::real;

    scene(const Fluid& given, const domain& place, const std::vector<region>& obstacles,
          datum<vec2> body_force)
        : fluid(given),
          where(place),
          values(where),
          solids(solids_of(where, obstacles)),
          force(std::move(body_force), where, solids, values.width()) {}

    scene(const scene&) = delete;
    scene& operator=(const scene&) = delete;

    /// `f` at a density higher by `drho`.
    [[nodiscard]] populations<real> raised(const populations<real>& f, real drho) const {
        return for_directions([&](int i) { return f[i] + fluid.weight(i) * drho; });
    }

    Fluid fluid;
    domain where;
    storage<real> values;
    solid_map solids;
    forcing<real> force;

private:
    static solid_map solids_of(const domain& place, const std::vector<region>& obstacles) {
        solid_map map{place};
        for (const region& obstacle : obstacles) {
            map.add(obstacle);
        }
        return map;
    }
};

}  // namespace ricochet::detail
