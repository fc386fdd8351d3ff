#pragma once

// The walls for a curved surface, by name.

#include <ricochet/ricochet.hpp>
#include <string>
#include <vector>

namespace example {

inline const std::vector<std::string> curved_walls{"no-slip",         "centred",   "bouzidi",
                                                   "multireflection", "parabolic", "cubic"};

/// Calls `use` with one of those, or else with classical bounce back. Every call must return the same type.
decltype(auto) with_surface(const std::string& name, auto&& use) {
    if (name == "no-slip") {
        return use(ricochet::no_slip{});
    }
    if (name == "centred") {
        return use(ricochet::centred_interpolation{});
    }
    if (name == "bouzidi") {
        return use(ricochet::bouzidi_interpolation{});
    }
    if (name == "multireflection") {
        return use(ricochet::multireflection{});
    }
    if (name == "parabolic") {
        return use(ricochet::parabolic_interpolation{});
    }
    if (name == "cubic") {
        return use(ricochet::cubic_interpolation{});
    }
    return use(ricochet::classical_bounce_back{});
}

}  // namespace example
