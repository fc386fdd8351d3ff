#pragma once

#include <ricochet/collision/fluid_model.hpp>
#include <ricochet/storage/forcing.hpp>
#include <ricochet/storage/storage.hpp>
#include <utility>

namespace ricochet::detail {

/// The fluid, where it is and its populations: what every part of a stepper works on.
template <precision T>
struct scene {
    [[gnu::cold]] scene(fluid_model<T> given, const domain& place, datum<vec2> body_force)
        : fluid(std::move(given)),
          layout(place),
          values(layout),
          solids(layout),
          force(std::move(body_force), layout, solids, values.width()) {}

    scene(const scene&) = delete;
    scene& operator=(const scene&) = delete;

    fluid_model<T> fluid;
    domain layout;
    storage<T> values;
    solid_map solids;
    forcing<T> force;
};

}  // namespace ricochet::detail
