#pragma once

#include <ricochet/collision/cumulant.hpp>
#include <ricochet/collision/mrt.hpp>
#include <string>

#include "support/scheme.hpp"

namespace example {

/// --collision.
class collision_flag {
public:
    explicit collision_flag(program& app) : app_(app) {
        app.choice("--collision", name_, {"mrt", "fast-flow", "bgk", "cumulant"},
                   "mrt, mrt with other rates, or the one for fast, thin flow");
    }
    collision_flag(const collision_flag&) = delete;
    collision_flag& operator=(const collision_flag&) = delete;
    ~collision_flag() = default;

    [[nodiscard]] const std::string& name() const { return name_; }

    /// After parsing: the defaults for `scheme_flags`.
    [[nodiscard]] ricochet::fluid_parameters rates(double viscosity) const {
        using ricochet::fluid_parameters;
        if (name_ == "cumulant") {
            for (const char* flag : {"--alpha", "--beta", "--sigma3", "--sigma7", "--sigma8"}) {
                app_.refuse(flag, "contradicts --collision cumulant, which fixes all but the viscosity");
            }
            return ricochet::cumulant{viscosity}.parameters();
        }
        return name_ == "fast-flow" ? fluid_parameters::fast_flow(viscosity)
               : name_ == "bgk"     ? fluid_parameters::bgk(viscosity)
                                    : fluid_parameters::with_viscosity(viscosity);
    }

    /// Calls `use` with the collision. Every call must return the same type.
    template <ricochet::precision T>
    decltype(auto) dispatch(const scheme& chosen, auto&& use) const {
        if (name_ != "cumulant") {
            return use(ricochet::mrt<T>{chosen.fluid});
        }
        if (chosen.name == "third-order") {
            throw std::invalid_argument(
                "--wall third-order needs a sigma7 that --collision cumulant does not have");
        }
        return use(ricochet::cumulant<T>{chosen.fluid.viscosity()});
    }

private:
    const program& app_;
    std::string name_ = "mrt";
};

}  // namespace example
