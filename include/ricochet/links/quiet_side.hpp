#pragma once

// What makes a pressure side yield to sound.
//
// A wave that leaves has the pressure Z u, where u is its flux and Z the impedance. So the side's
// pressure is raised by dp = Z (U - a), where U is the flux that leaves and a is what the flow would
// have without the wave. Two things move a:
//   a_tt = -(c / 2) dp_ss, Engquist and Majda's second condition. It mends slanted waves, and keeps
//          dp near 0 for what passes slowly, as a vortex does. A little diffusion of a_t along
//          the side keeps the shortest waves from growing in a thick fluid;
//   a_t = K dp / Z, which brings dp back to 0 over several crossings of the grid.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <ricochet/collision/fluid_model.hpp>
#include <ricochet/geometry/grid.hpp>
#include <vector>

namespace ricochet::detail {

/// What a quiet side remembers of a node.
struct quiet_memory {
    static constexpr int numbers = 4;

    double started = 0;    ///< 1 after the first step, which takes the flux as it finds it
    double calm_flux = 0;  ///< a
    double drift = 0;      ///< its change in a step, from the first term
    double excess = 0;     ///< dp
};

class quiet_side {
public:
    /// `span` is the range of s that this process holds.
    quiet_side(const fluid_facts& fluid, grid size, range span)
        : equilibrium_(fluid.equilibrium),
          sound_speed_(std::sqrt(fluid.parameters.sound_speed_squared())),
          return_rate_(sound_speed_ / (8.0 * std::max(size.nx, size.ny))),
          span_(span) {
        forget();
    }

    void forget() {
        for (std::vector<quiet_memory>& each : memory_) {
            each.assign(span_.size(), {});
        }
    }

    /// There is a copy for even and one for odd times, so that neighbours can be a step apart.
    [[nodiscard]] quiet_memory& at(int s, std::int64_t time) { return memory_[time & 1][s - span_.begin]; }
    [[nodiscard]] const quiet_memory& at(int s, std::int64_t time) const {
        return memory_[time & 1][s - span_.begin];
    }

    /// The memory of node s at time + 1. `flux` would leave if dp were 0, and dp lowers it by as much.
    /// `beside` are the node's two neighbours, or itself where it has none.
    [[nodiscard]] quiet_memory next(int s, std::array<int, 2> beside, double flux, std::int64_t time) const {
        const quiet_memory& now = at(s, time);
        if (now.started == 0) {
            return {.started = 1, .calm_flux = flux};
        }
        const double impedance = sound_speed_ * sound_speed_ / wave_speed(now.calm_flux);
        const auto curvature = [&](double quiet_memory::*part) {
            return (at(beside[0], time).*part + at(beside[1], time).*part) - 2 * now.*part;
        };
        const double drift = (1 - return_rate_) * now.drift -
                             sound_speed_ / 2 * curvature(&quiet_memory::excess) +
                             curvature(&quiet_memory::drift) / 4;
        const double calm_flux = now.calm_flux + drift + return_rate_ * now.excess / impedance;
        return {1, calm_flux, drift, impedance * (flux - calm_flux) / (1 + impedance)};
    }

private:
    /// Of sound that leaves with a stream.
    [[nodiscard]] double wave_speed(double stream) const {
        const double u = std::clamp(stream, -sound_speed_ / 2, sound_speed_ / 2);
        switch (equilibrium_) {
            case equilibrium_kind::incompressible:
                return u + std::sqrt(u * u + sound_speed_ * sound_speed_);
            case equilibrium_kind::compressible:
                return u + sound_speed_;
            default:
                return sound_speed_;
        }
    }

    equilibrium_kind equilibrium_;
    double sound_speed_;
    double return_rate_;  ///< K
    range span_;
    std::array<std::vector<quiet_memory>, 2> memory_;
};

}  // namespace ricochet::detail
