#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <ricochet/core/compiler.hpp>
#include <ricochet/core/errors.hpp>
#include <ricochet/core/safe_limits.hpp>
#include <string>
#include <vector>

namespace ricochet {

/// What a number measures. Forces, torques and fluxes are for a unit of depth.
enum class quantity {
    length,
    area,  ///< also permeability
    time,
    velocity,
    vorticity,  ///< also frequency
    viscosity,  ///< kinematic; also a flux of volume and the stream function
    density,
    momentum,
    pressure,  ///< also stress
    body_force,
    force,
    torque
};

/// A physical flow, in any consistent units, and how finely to resolve it. Any one of the last three members
/// sets the time step.
struct flow_scales {
    double length = 0;
    double speed = 0;
    double viscosity = 0;
    double density = 1;
    double resolution = 0;  ///< cells along `length`

    /// What `speed` becomes on the lattice, unless one of the next two is given.
    double lattice_speed = 0.05;
    std::optional<double> lattice_viscosity{};  ///< what `viscosity` becomes
    std::optional<double> relaxation_time{};    ///< tau = 3 lattice_viscosity + 1/2
};

/// Converts between physical and lattice values.
class units {
public:
    RICOCHET_NOINLINE explicit units(const flow_scales& scales)
        : scales_(scales),
          dx_(detail::require_positive("length", scales.length) /
              detail::require_positive("resolution", scales.resolution)) {
        detail::require_positive("speed", scales.speed);
        detail::require_positive("viscosity", scales.viscosity);
        detail::require_positive("density", scales.density);
        detail::require_between("lattice_speed", scales.lattice_speed, 0, 1);
        if (scales.relaxation_time) {
            fix_relaxation_time(*scales.relaxation_time);
        }
        if (scales_.lattice_viscosity) {
            fix_lattice_viscosity(*scales_.lattice_viscosity);
        }
        dt_ = dx_ * scales_.lattice_speed / scales.speed;
    }

    [[nodiscard]] double to_physical(quantity what, double lattice_value) const {
        return lattice_value * unit_of(what);
    }
    [[nodiscard]] double to_lattice(quantity what, double physical_value) const {
        return physical_value / unit_of(what);
    }

    [[nodiscard]] double lattice_viscosity() const {
        return scales_.lattice_viscosity.value_or(to_lattice(quantity::viscosity, scales_.viscosity));
    }
    [[nodiscard]] double reynolds() const { return scales_.speed * scales_.length / scales_.viscosity; }
    [[nodiscard]] double cell_reynolds() const { return reynolds() / scales_.resolution; }

    /// With the standard sound speed.
    [[nodiscard]] double mach() const { return scales_.lattice_speed * std::sqrt(3.0); }

    /// Reasons to distrust a run with these scales, each with its remedy. The library prints nothing.
    [[nodiscard]] std::vector<std::string> warnings() const {
        const auto rounded = [](double value) { return std::round(100 * value) / 100; };
        std::vector<std::string> found;
        if (mach() > detail::safe_mach_number) {
            found.push_back(detail::text({"the Mach number ", rounded(mach()), " is above ",
                                          detail::safe_mach_number, ": lower ", time_step_member(),
                                          scales_.lattice_viscosity ? " or raise the resolution" : ""}));
        }
        if (is_above(cell_reynolds(), detail::safe_cell_reynolds)) {
            found.push_back(detail::text({"the cell Reynolds number ", rounded(cell_reynolds()), " is above ",
                                          detail::safe_cell_reynolds, ": raise the resolution to ",
                                          std::ceil(reynolds() / detail::safe_cell_reynolds)}));
        }
        if (is_above(lattice_viscosity(), detail::safe_viscosity_at_pressure)) {
            found.push_back(
                detail::text({"the lattice viscosity ", rounded(lattice_viscosity()), " is above ",
                              detail::safe_viscosity_at_pressure,
                              ", where pressure sides may be unstable: give a lattice_viscosity of at most ",
                              detail::safe_viscosity_at_pressure, " in place of this ", time_step_member()}));
        }
        return found;
    }

private:
    /// By more than rounding.
    static bool is_above(double value, double limit) { return value > limit * (1 + 1e-9); }
    static bool differ(double a, double b) { return is_above(a, b) || is_above(b, a); }

    [[nodiscard]] const char* time_step_member() const {
        return scales_.relaxation_time     ? "relaxation_time"
               : scales_.lattice_viscosity ? "lattice_viscosity"
                                           : "lattice_speed";
    }

    void fix_relaxation_time(double tau) {
        const double viscosity =
            (detail::require_between("relaxation_time", tau, 0.5, detail::unbounded) - 0.5) / 3;
        const double given = scales_.lattice_viscosity.value_or(viscosity);
        if (differ(detail::require_positive("lattice_viscosity", given), viscosity)) {
            detail::reject({"lattice_viscosity = ", given, " contradicts relaxation_time = ", tau,
                            ": give only one of them"});
        }
        scales_.lattice_viscosity = given;
    }

    void fix_lattice_viscosity(double viscosity) {
        const double speed = detail::require_positive("lattice_viscosity", viscosity) * cell_reynolds();
        if (scales_.lattice_speed != flow_scales{}.lattice_speed && differ(scales_.lattice_speed, speed)) {
            detail::reject({"lattice_speed = ", scales_.lattice_speed, " contradicts ", time_step_member(),
                            ", which makes it ", speed, ": give only one of them"});
        }
        if (speed >= 1) {
            detail::reject({time_step_member(), " makes the lattice speed ", speed,
                            ", which must be below 1: lower it or raise the resolution"});
        }
        scales_.lattice_speed = speed;
    }

    [[nodiscard]] double unit_of(quantity what) const {
        const double speed = dx_ / dt_;
        const double pressure = scales_.density * speed * speed;
        return std::array{dx_,
                          dx_ * dx_,
                          dt_,
                          speed,
                          1 / dt_,
                          dx_ * speed,
                          scales_.density,
                          scales_.density * speed,
                          pressure,
                          pressure / dx_,
                          pressure * dx_,
                          pressure * dx_ * dx_}
            .at(static_cast<std::size_t>(what));
    }

    flow_scales scales_;
    double dx_;
    double dt_ = 0;
};

}  // namespace ricochet
