#pragma once

#include <array>
#include <cmath>
#include <ricochet/core/errors.hpp>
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

/// A physical flow, in any consistent units, and how finely to resolve it.
struct flow_scales {
    double length = 0;
    double speed = 0;
    double viscosity = 0;
    double density = 1;
    double resolution = 0;        ///< cells along `length`
    double lattice_speed = 0.05;  ///< what `speed` becomes on the lattice; it sets the time step
};

/// Converts between physical and lattice values.
class units {
public:
    explicit units(const flow_scales& scales)
        : scales_(scales),
          dx_(detail::require_positive("length", scales.length) /
              detail::require_positive("resolution", scales.resolution)),
          dt_(dx_ * detail::require_between("lattice_speed", scales.lattice_speed, 0, 1) /
              detail::require_positive("speed", scales.speed)) {
        detail::require_positive("viscosity", scales.viscosity);
        detail::require_positive("density", scales.density);
    }

    [[nodiscard]] double to_physical(quantity what, double lattice_value) const {
        return lattice_value * unit_of(what);
    }
    [[nodiscard]] double to_lattice(quantity what, double physical_value) const {
        return physical_value / unit_of(what);
    }

    [[nodiscard]] double lattice_viscosity() const {
        return to_lattice(quantity::viscosity, scales_.viscosity);
    }
    [[nodiscard]] double reynolds() const { return scales_.speed * scales_.length / scales_.viscosity; }
    [[nodiscard]] double cell_reynolds() const { return reynolds() / scales_.resolution; }

    /// With the standard sound speed.
    [[nodiscard]] double mach() const { return scales_.lattice_speed * std::sqrt(3.0); }

    /// Reasons to distrust a run with these scales, each with its remedy. The library prints nothing.
    [[nodiscard]] std::vector<std::string> warnings() const {
        const auto rounded = [](double value) { return std::round(100 * value) / 100; };
        std::vector<std::string> found;
        if (mach() > 0.3) {
            found.push_back(
                detail::text({"the Mach number ", rounded(mach()), " is above 0.3: lower lattice_speed"}));
        }
        if (cell_reynolds() > 10) {
            found.push_back(
                detail::text({"the cell Reynolds number ", rounded(cell_reynolds()),
                              " is above 10: raise the resolution to ", std::ceil(reynolds() / 10)}));
        }
        return found;
    }

private:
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
    double dt_;
};

}  // namespace ricochet
