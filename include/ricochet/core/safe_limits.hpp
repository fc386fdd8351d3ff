#pragma once

// Measured limits, which both `units` and a running flow warn of.

namespace ricochet::detail {

/// The speed over the viscosity up to which `with_viscosity` is stable and a boundary layer resolved.
inline constexpr double safe_cell_reynolds = 15;

/// Beyond it, compressibility errs by several percent.
inline constexpr double safe_mach_number = 0.3;

/// Up to this viscosity the shear stress that a pressure side adds is stable.
inline constexpr double safe_viscosity_at_pressure = 0.6;

}  // namespace ricochet::detail
