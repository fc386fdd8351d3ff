#pragma once

#include <ricochet/collision/fluid_model.hpp>
#include <ricochet/storage/forcing.hpp>
#include <ricochet/storage/storage.hpp>
#include <utility>

namespace ricochet::detail {

/// The fluid and where it is: what boundaries work in, whoever has the populations.
template <precision T>
struct flow_domain {
    RICOCHET_COLD flow_domain(fluid_model<T> given, const domain& place, datum<vec2> body_force)
        : fluid(std::move(given)),
          layout(place),
          solids(layout),
          force(std::move(body_force), layout, solids, storage<T>::width_for(layout.size.nx)) {}

    flow_domain(const flow_domain&) = delete;
    flow_domain& operator=(const flow_domain&) = delete;

    fluid_model<T> fluid;
    domain layout;
    solid_map solids;
    forcing<T> force;
};

template <precision T>
struct stored_values {
    storage<T> values;
};

/// The same with its populations: what every part of a stepper works on. They come first, so that a grid
/// which is too large is refused before anything else is allocated.
template <precision T>
struct flow_state : stored_values<T>, flow_domain<T> {
    RICOCHET_COLD flow_state(fluid_model<T> given, const domain& place, datum<vec2> body_force)
        : stored_values<T>{storage<T>{place}},
          flow_domain<T>(std::move(given), place, std::move(body_force)) {}
};

}  // namespace ricochet::detail
