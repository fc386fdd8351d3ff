#pragma once

// The accordion and the wave on a list of meshes, for any wall, and the rate at which their errors fall.

#include <cmath>
#include <functional>
#include <ricochet/analysis/flows/flow_errors.hpp>
#include <ricochet/steady/steady.hpp>
#include <vector>

namespace ricochet {

struct convergence_options {
    std::vector<int> meshes{16, 32, 64};  ///< each nx: even, at least 4, and rising; ny = nx / 2
    int threads = 0;                      ///< as in stepper_options
    bool accelerate = true;               ///< as in steady_options; the wave is always stepped plainly
    std::function<void(int nx, std::int64_t step)> progress{};
};

namespace detail {

inline std::vector<grid> channels_of(const std::vector<int>& meshes) {
    require_count("the number of meshes", static_cast<std::int64_t>(meshes.size()), 1);
    std::vector<grid> channels;
    for (const int nx : meshes) {
        if (nx % 2 != 0 || nx < 4 || (!channels.empty() && nx <= channels.back().nx)) {
            reject({"the mesh nx = ", nx, " must be even, at least 4 and finer than the one before it"});
        }
        channels.push_back({nx, nx / 2});
    }
    return channels;
}

template <precision T, wall_policy Wall>
stepper<mrt<T, linear>> driven_channel(grid size, const fluid_parameters& fluid, const Wall& wall,
                                       const datum<vec2>& momentum, int threads) {
    return stepper{size, mrt<T, linear>{fluid}, bottom_top(moving(wall, momentum), moving(wall, momentum)),
                   stepper_options{.threads = threads}};
}

/// The result's progress, passed on as the mesh and the step.
inline auto progress_on(grid size, const convergence_options& options) {
    return [size, &options](const auto& so_far) {
        if (options.progress) {
            options.progress(size.nx, so_far.steps);
        }
    };
}

}  // namespace detail

/// Runs the accordion from rest to its steady state on each mesh.
template <precision T = double, wall_policy Wall>
[[nodiscard]] std::vector<accordion_errors> measure_accordion(const fluid_parameters& fluid, const Wall& wall,
                                                              const convergence_options& options = {}) {
    const wall_expansion expansion = expand(fluid, wall);
    std::vector<accordion_errors> all;
    for (const grid size : detail::channels_of(options.meshes)) {
        const accordion_flow exact{size, fluid};
        const auto momentum = [exact](double x, double y) { return exact.momentum(x, y); };
        auto flow = detail::driven_channel<T>(size, fluid, wall, momentum, options.threads);
        const steady_result result = solve_steady(
            flow, {.accelerate = options.accelerate, .progress = detail::progress_on(size, options)});
        all.push_back(errors_of(flow, exact, expansion));
        all.back().steps = result.steps;
    }
    return all;
}

/// Runs the wave from its exact state until it is periodic, on each mesh.
template <precision T = double, wall_policy Wall>
[[nodiscard]] std::vector<wave_errors> measure_wave(const fluid_parameters& fluid, const Wall& wall,
                                                    const convergence_options& options = {}) {
    std::vector<wave_errors> all;
    for (const grid size : detail::channels_of(options.meshes)) {
        const wave_flow exact{size, fluid};
        const auto momentum = [exact](double x, double y, double t) { return exact.momentum(x, y, t); };
        auto flow = detail::driven_channel<T>(size, fluid, wall, momentum, options.threads);
        flow.initialize([&](double x, double y) { return exact.state(x, y, 0); });
        all.push_back(run_until_periodic(flow, exact, detail::progress_on(size, options)));
    }
    return all;
}

/// The rate at which an error falls between the two finest meshes. `error` picks it from a mesh's
/// errors, as a member pointer or a callable, and is `l2_error` if left out.
template <class Errors, std::regular_invocable<const Errors&> Pick = double Errors::*>
requires std::same_as<Errors, accordion_errors> || std::same_as<Errors, wave_errors>
[[nodiscard]] double convergence_rate(const std::vector<Errors>& meshes, Pick error = &Errors::l2_error) {
    detail::require_count("the number of meshes", static_cast<std::int64_t>(meshes.size()), 2);
    const Errors& coarse = meshes[meshes.size() - 2];
    const Errors& fine = meshes.back();
    return std::log(std::invoke(error, coarse) / std::invoke(error, fine)) /
           std::log(static_cast<double>(fine.nx) / coarse.nx);
}

}  // namespace ricochet
