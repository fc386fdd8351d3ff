#pragma once

// Two exact solutions of the linear equations in a channel that is periodic in x, one wavelength long.
// Both are driven by their walls, which take `momentum` as their data.

#include <array>
#include <cmath>
#include <complex>
#include <numbers>
#include <ricochet/analysis/series.hpp>
#include <ricochet/collision/node_state.hpp>
#include <ricochet/collision/parameters.hpp>
#include <ricochet/geometry/grid.hpp>

namespace ricochet {
namespace detail {

using complex = std::complex<double>;

/// A function of y with its first two derivatives.
using profile = std::array<complex, 3>;

/// The real part of profile(y) exp(i k x + s t) and its derivatives. `phase` is the exponential.
inline derivatives derivatives_of(const profile& p, double k, complex s, complex phase) {
    const complex ik{0, k};
    const auto of = [&](complex factor, int dy) { return (factor * p[dy] * phase).real(); };
    return {of(1, 0),      of(s, 0), of(ik, 0),      of(1, 1),  of(s * s, 0),
            of(s * ik, 0), of(s, 1), of(ik * ik, 0), of(ik, 1), of(1, 2)};
}

/// 2 pi / nx, for a channel in which the exact flows can be told from zero and do not overflow.
inline double wave_number_of(grid size) {
    require_count("nx", size.nx, 3, max_extent);
    require_count("ny", size.ny, 1, std::int64_t{100} * size.nx);
    return 2 * std::numbers::pi / size.nx;
}

inline initial_state state_from(const field_derivatives& d, const fluid_parameters& p) {
    const double trace = p.bulk_viscosity() * (d.Jx.x + d.Jy.y);
    const double normal = p.viscosity() * (d.Jx.x - d.Jy.y);
    return {.density = 1 + d.rho.value,
            .momentum = {d.Jx.value, d.Jy.value},
            .stress = {.xx = trace + normal, .xy = p.viscosity() * (d.Jx.y + d.Jy.x), .yy = trace - normal}};
}

}  // namespace detail

/// Steady Stokes flow between two walls with J = (amplitude cos(2 pi x / nx), 0).
class accordion_flow {
public:
    accordion_flow(grid size, const fluid_parameters& fluid, double amplitude = 0.01)
        : size_(size),
          fluid_(fluid),
          amplitude_(detail::require_positive("amplitude", amplitude)),
          k_(detail::wave_number_of(size)) {
        fluid.validate();
    }

    [[nodiscard]] grid size() const { return size_; }
    [[nodiscard]] double amplitude() const { return amplitude_; }

    /// The momentum, the density less 1, and their derivatives.
    [[nodiscard]] field_derivatives derivatives_at(double x, double y) const {
        // The stream function is f(y) cos(k x). With z = k (y - ny/2) and h = k ny/2,
        // k f = c (z cosh z - h coth h sinh z): the paper's f, written about mid-channel.
        const double h = k_ * size_.ny / 2;
        const double z = k_ * y - h;
        const double c = amplitude_ / (std::cosh(h) - h / std::sinh(h));
        const auto hyperbolic = [&](int n) { return n % 2 == 0 ? std::sinh(z) : std::cosh(z); };
        const auto f = [&](int n) {
            return c * std::pow(k_, n - 1) * (z * hyperbolic(n + 1) + (n - h / std::tanh(h)) * hyperbolic(n));
        };
        // p = (nu / k) (f''' - k^2 f') sin(k x), and sin(k x) is the real part of -i exp(i k x).
        const detail::complex sine{0, -1};
        const auto rho = [&](int n) {
            return sine * (2 * c * std::pow(k_, n + 1) * hyperbolic(n + 1) * fluid_.viscosity() /
                           fluid_.sound_speed_squared());
        };
        const detail::complex phase = std::polar(1.0, k_ * x);
        const detail::complex across = sine * k_;
        return {detail::derivatives_of({f(1), f(2), f(3)}, k_, 0, phase),
                detail::derivatives_of({across * f(0), across * f(1), across * f(2)}, k_, 0, phase),
                detail::derivatives_of({rho(0), rho(1), rho(2)}, k_, 0, phase)};
    }

    [[nodiscard]] initial_state state(double x, double y) const {
        return detail::state_from(derivatives_at(x, y), fluid_);
    }

    [[nodiscard]] vec2 momentum(double x, double y) const { return state(x, y).momentum; }

private:
    grid size_;
    fluid_parameters fluid_;
    double amplitude_;
    double k_;
};

/// A wave that the walls drive along the channel at half the speed of sound. With k = 2 pi / nx,
/// s = i c0 k / 2, kappa^2 = k^2 + s^2 / (c0^2 + (nu + zeta) s) and z = kappa (y - ny/2), J is the real part
/// of amplitude (i cosh z, (kappa / k) sinh z) exp(i k x + s t) / cosh(kappa ny/2).
class wave_flow {
public:
    wave_flow(grid size, const fluid_parameters& fluid, double amplitude = 0.01)
        : size_(size),
          fluid_(fluid),
          amplitude_(detail::require_positive("amplitude", amplitude)),
          k_(detail::wave_number_of(size)) {
        fluid.validate();
        const double c2 = fluid.sound_speed_squared();
        s_ = {0, std::sqrt(c2) * k_ / 2};
        kappa_ = std::sqrt(k_ * k_ + s_ * s_ / (c2 + (fluid.viscosity() + fluid.bulk_viscosity()) * s_));
        scale_ = amplitude / std::cosh(kappa_ * (size.ny / 2.0));
    }

    [[nodiscard]] grid size() const { return size_; }
    [[nodiscard]] double amplitude() const { return amplitude_; }

    /// The period, in steps.
    [[nodiscard]] double period() const { return 2 * std::numbers::pi / s_.imag(); }

    /// The momentum, the density less 1, and their derivatives.
    [[nodiscard]] field_derivatives derivatives_at(double x, double y, double t) const {
        const auto [even, odd] = shapes(x, y, t);
        const auto field = [&](detail::complex factor, detail::complex shape, detail::complex other) {
            return detail::derivatives_of({shape, kappa_ * other, kappa_ * kappa_ * shape}, k_, s_, factor);
        };
        // s rho = -div J
        return {field({0, 1}, even, odd), field(kappa_ / k_, odd, even),
                field((k_ - kappa_ * kappa_ / k_) / s_, even, odd)};
    }

    [[nodiscard]] initial_state state(double x, double y, double t) const {
        return detail::state_from(derivatives_at(x, y, t), fluid_);
    }

    [[nodiscard]] vec2 momentum(double x, double y, double t) const {
        const auto [even, odd] = shapes(x, y, t);
        return {-even.imag(), (kappa_ * odd).real() / k_};
    }

private:
    /// cosh z and sinh z, times the factor that all fields share.
    [[nodiscard]] std::array<detail::complex, 2> shapes(double x, double y, double t) const {
        const detail::complex z = kappa_ * (y - size_.ny / 2.0);
        const detail::complex phase{0, k_ * x + s_.imag() * t};
        const detail::complex up = 0.5 * scale_ * std::exp(phase + z);
        const detail::complex down = 0.5 * scale_ * std::exp(phase - z);
        return {up + down, up - down};
    }

    grid size_;
    fluid_parameters fluid_;
    double amplitude_;
    double k_;
    detail::complex s_;
    detail::complex kappa_;
    detail::complex scale_;
};

}  // namespace ricochet
