#pragma once

// The flags that choose the wall, the fluid and the precision.

#include <functional>
#include <optional>
#include <ricochet/boundary/classical_bounce_back.hpp>
#include <ricochet/boundary/conservative_bounce_back.hpp>
#include <ricochet/boundary/cubic_interpolation.hpp>
#include <ricochet/boundary/first_order_bounce_back.hpp>
#include <ricochet/boundary/generalized_bounce_back.hpp>
#include <ricochet/boundary/parabolic_interpolation.hpp>
#include <ricochet/no_slip/no_slip.hpp>
#include <string>
#include <vector>

#include "support/program.hpp"

namespace example {

/// A wall and the fluid beside it.
struct scheme {
    std::string name;  ///< as --wall has it
    ricochet::fluid_parameters fluid;
    ricochet::generalized_bounce_back
        wall;  ///< if it is one of the paper's, as a case of the generalized one

    /// The name and all the parameters, on one line.
    [[nodiscard]] std::string description() const;
};

/// Calls `use` with the policy that --wall names. Every call must return the same type, as a stepper does.
decltype(auto) with_wall(const scheme& chosen, auto&& use) {
    if (chosen.name == "no-slip") {
        return use(ricochet::no_slip{});
    }
    if (chosen.name == "classical") {
        return use(ricochet::classical_bounce_back{});
    }
    if (chosen.name == "first-order") {
        return use(ricochet::first_order_bounce_back{});
    }
    if (chosen.name == "conservative") {
        return use(ricochet::conservative_bounce_back{});
    }
    return use(chosen.wall);
}

/// The same for an example that offers the interpolations too.
decltype(auto) with_any_wall(const scheme& chosen, auto&& use) {
    if (chosen.name == "parabolic") {
        return use(ricochet::parabolic_interpolation{});
    }
    if (chosen.name == "cubic") {
        return use(ricochet::cubic_interpolation{});
    }
    return with_wall(chosen, use);
}

struct scheme_options {
    std::string wall = "first-order";      ///< the default
    std::vector<std::string> compared{};   ///< the walls that run with neither --wall nor --json
    std::vector<std::string> own_walls{};  ///< more names for --wall, which the example handles itself
    bool interpolations = false;           ///< offer parabolic and cubic, for `with_any_wall`
    std::vector<std::string> tuned{};  ///< walls that pick sigma4 sigma7 = 1/6 and, if of order 4, two rates
    double a2 = 1;                     ///< of --wall generalized
    std::optional<double> a5 = 1;      ///< if empty, the one that is exact for Poiseuille flow
    std::optional<double> compared_a5{};  ///< in its place when walls are compared
    bool check_stability = true;          ///< refuse an unstable scheme
};

/// --wall, --a2, --a5, --k2, --k5, --alpha, --beta and the four --sigma.
/// An example that derives the viscosity calls app.refuse("--sigma4", "contradicts --reynolds").
class scheme_flags {
public:
    explicit scheme_flags(program& app, scheme_options options = {});
    scheme_flags(const scheme_flags&) = delete;
    scheme_flags& operator=(const scheme_flags&) = delete;
    ~scheme_flags() = default;

    // After parsing. A flag that is not given takes its value from `defaults`.

    /// Whether `all` gives several walls.
    [[nodiscard]] bool compares() const;

    /// The wall of --wall, or the default one.
    [[nodiscard]] scheme one(const ricochet::fluid_parameters& defaults = {}) const;

    /// The walls to compare or, with --wall or --json, just one.
    [[nodiscard]] std::vector<scheme> all(const ricochet::fluid_parameters& defaults = {}) const;

    /// The wall `name` with the flags' a and k, beside exactly this fluid.
    [[nodiscard]] scheme named(const std::string& name, const ricochet::fluid_parameters& fluid) const;

private:
    [[nodiscard]] std::vector<scheme> resolve(const std::vector<std::string>& names,
                                              const ricochet::fluid_parameters& defaults) const;

    const program& app_;
    scheme_options options_;
    std::optional<double> k2_, k5_, alpha_, beta_, sigma3_, sigma4_, sigma7_, sigma8_;
};

/// --precision.
class precision_flag {
public:
    explicit precision_flag(program& app) {
        app.choice("--precision", name_, {"double", "float"}, "The type of the populations");
    }
    precision_flag(const precision_flag&) = delete;
    precision_flag& operator=(const precision_flag&) = delete;
    ~precision_flag() = default;

    [[nodiscard]] const std::string& name() const { return name_; }

    /// Calls `use` with a double or a float: dispatch([&]<class T>(T) { ... }).
    decltype(auto) dispatch(auto&& use) const { return name_ == "float" ? use(float{}) : use(double{}); }

private:
    std::string name_ = "double";
};

}  // namespace example
