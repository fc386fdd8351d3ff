#pragma once

// Measured limits, which both `units` and a running flow warn of.

namespace ricochet::detail {

/// The speed over the viscosity up to which `with_viscosity` is stable and a boundary layer resolved.
inline constexpr double safe_cell_reynolds = 15;

}  // namespace ricochet::detail
