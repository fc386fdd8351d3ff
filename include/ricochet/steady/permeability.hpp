#pragma once

// The permeability of a medium in one call: this sets up the flows, solves them and gathers the results.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <ricochet/boundary/centred_interpolation.hpp>
#include <ricochet/boundary/free_slip.hpp>
#include <ricochet/steady/flow_permeability.hpp>
#include <ricochet/steady/mirror_end.hpp>
#include <ricochet/steady/open_paths.hpp>
#include <ricochet/steady/refine.hpp>
#include <string>
#include <utility>
#include <vector>

namespace ricochet {

/// What lies beyond a medium. Unless it is periodic, a difference of pressure between two ends drives the
/// flow.
enum class medium_sides {
    periodic,
    closed,    ///< walls along the flow
    mirrored,  ///< its mirror images along the flow
};

enum class flow_axes { x, y, both };

struct permeability_options {
    medium_sides sides = medium_sides::periodic;
    flow_axes along = flow_axes::both;

    /// The length of a cell. The permeability is in the square of its unit.
    double pixel_size = 1;

    /// As in `stepper_options`.
    int threads = 0;

    steady_options steady{};

    /// For a mask alone: splits each pixel into 1, 2, 3, ... cells a side, and extrapolates. Its `first` is
    /// not used, and its `most` is 8 if left out.
    std::optional<refinement_options> refine{};
};

struct permeability_result {
    /// The mean velocity is K G / viscosity, so `xy` is the flow along x for a drive G along y. The entries
    /// of a drive that was not asked for are NaN. Nothing crosses closed or mirrored sides, so there xy and
    /// yx are 0.
    double xx = std::numeric_limits<double>::quiet_NaN();
    double xy = std::numeric_limits<double>::quiet_NaN();
    double yx = std::numeric_limits<double>::quiet_NaN();
    double yy = std::numeric_limits<double>::quiet_NaN();

    double porosity = 0;

    /// The share of all nodes that are in regions through which one of the drives has a path.
    double connected_porosity = 0;

    std::int64_t steps = 0;

    /// Those of the flows, and where a path is blocked.
    std::vector<std::string> warnings{};

    /// The error bars, if the pixels were refined.
    double xx_error = std::numeric_limits<double>::quiet_NaN();
    double yy_error = std::numeric_limits<double>::quiet_NaN();
};

namespace detail {

/// Stokes flow is linear, so this only sets the scale of the fields.
inline constexpr double medium_drive = 1e-6;

/// Fluid enters at the left or at the bottom.
template <collision_policy Fluid, wall_policy Rule>
stepper<Fluid> flow_through(grid size, const Fluid& fluid, const obstacle<Rule>& solid, side entry,
                            const permeability_options& options) {
    const side_frame frame{entry, size};
    const auto with = [&](const auto&... parts) {
        return stepper{size, fluid, solid, stepper_options{.threads = options.threads}, parts...};
    };
    if (options.sides == medium_sides::periodic) {
        return with(body_force{medium_drive * convert<double>(frame.normal())});
    }
    const auto between = [&](auto wall) {
        const auto high = pressure(medium_drive * frame.depth() / 2, mirror_end{});
        const auto low = pressure(-medium_drive * frame.depth() / 2, mirror_end{});
        return entry == side::left ? with(left_right(high, low), bottom_top(wall, wall))
                                   : with(left_right(wall, wall), bottom_top(high, low));
    };
    return options.sides == medium_sides::closed ? between(classical_bounce_back{}) : between(free_slip{});
}

/// Gathers a result from the flow along each axis.
class medium_meter {
public:
    explicit medium_meter(const permeability_options& options)
        : options_(options),
          cell_area_(require_positive("pixel_size", options.pixel_size) * options.pixel_size) {}

    template <collision_policy Fluid>
    void measure(stepper<Fluid>& flow, side entry) {
        const auto& engine = engine_of(flow);
        const surface_links links = surface_links_of(engine);
        if (links.all == 0 && options_.sides != medium_sides::closed && !flow.is_solid(0, 0)) {
            reject({"no node is solid, so the permeability is infinite"});
        }
        const bool is_periodic = options_.sides == medium_sides::periodic;
        if (!mark_connected(engine.mass().regions(), entry, flow.size())) {
            warn(path_survey{engine.layout(), engine.solids(), entry}.blockage());
        } else if (is_periodic) {
            for (const side seam : {side::left, side::bottom}) {
                warn(path_survey{engine.layout(), engine.solids(), seam}.mismatch());
            }
        }
        const double along = cell_area_ * permeability(flow, options_.steady);
        const flow_averages mean = averages_of(flow);
        const double drift = entry == side::left ? mean.velocity.y : mean.velocity.x;
        const double across = is_periodic && along != 0
                                  ? cell_area_ * flow.fluid().parameters().viscosity() * drift / medium_drive
                                  : 0;
        (entry == side::left ? result_.xx : result_.yy) = along;
        (entry == side::left ? result_.yx : result_.xy) = across;
        result_.porosity = mean.porosity;
        result_.steps += flow.time();
        take_warnings(flow, mean.porosity == 0 || (links.all > 0 && links.fallen == 0));
    }

    [[nodiscard]] const permeability_result& result() const { return result_; }

private:
    struct surface_links {
        std::int64_t all = 0;
        std::int64_t fallen = 0;
    };

    template <precision T>
    static surface_links surface_links_of(const engine<T>& flow) {
        surface_links count;
        for (const link_record<T>& each : flow.walls().obstacle_links()) {
            ++count.all;
            count.fallen += each.fallback != fallback_rule::none ? 1 : 0;
        }
        return count;
    }

    /// Beside a solid a mirror falls back to bounce back, which is exact there and no cause for a warning.
    template <collision_policy Fluid>
    void take_warnings(const stepper<Fluid>& flow, bool surface_is_sound) {
        std::vector<std::string> needless;
        if (surface_is_sound) {
            warn_of_obstacles(engine_of(flow), needless);
        }
        for (const std::string& warning : flow.warnings()) {
            if (std::find(needless.begin(), needless.end(), warning) == needless.end()) {
                warn(warning);
            }
        }
    }

    /// Returns whether any region spans the medium. The regions are the same for either drive.
    bool mark_connected(const fluid_regions& regions, side entry, grid size) {
        is_connected_.resize(regions.all().size());
        bool is_open = false;
        double nodes = 0;
        for (std::size_t k = 0; k < is_connected_.size(); ++k) {
            const fluid_region& each = regions.all()[k];
            const bool spans = entry == side::left ? each.spans_x() : each.spans_y();
            is_open = is_open || spans;
            is_connected_[k] = is_connected_[k] || spans;
            nodes += is_connected_[k] ? each.nodes : 0;
        }
        result_.connected_porosity = nodes / (1.0 * size.nx * size.ny);
        return is_open;
    }

    void warn(const std::string& warning) {
        std::vector<std::string>& all = result_.warnings;
        if (!warning.empty() && std::find(all.begin(), all.end(), warning) == all.end()) {
            all.push_back(warning);
        }
    }

    const permeability_options& options_;
    double cell_area_;
    std::vector<bool> is_connected_;
    permeability_result result_;
};

}  // namespace detail

/// The permeability of a medium with a fluid and a wall of your choice. `watch(flow, entry)` sees each steady
/// flow, which enters at `side::left` or at `side::bottom`.
template <collision_policy Fluid, wall_policy Rule, std::invocable<const stepper<Fluid>&, side> Watch>
permeability_result permeability(grid size, const Fluid& fluid, const obstacle<Rule>& solid,
                                 const permeability_options& options, Watch watch) {
    static_assert(!detail::has_inertia<typename Fluid::equilibrium_type>,
                  "permeability is that of Stokes flow: take the equilibrium `linear`");
    if (options.refine) {
        detail::reject(
            {"only permeability(mask, options) can refine; for a shape, give `refine` a function that scales "
             "it"});
    }
    detail::medium_meter meter{options};
    for (const side entry : {side::left, side::bottom}) {
        if (options.along != (entry == side::left ? flow_axes::y : flow_axes::x)) {
            stepper<Fluid> flow = detail::flow_through(size, fluid, solid, entry, options);
            meter.measure(flow, entry);
            watch(std::as_const(flow), entry);
        }
    }
    return meter.result();
}

namespace detail {

/// With two relaxation times and the centred wall it does not depend on the viscosity. Between pixels, sigma4
/// sigma7 = 1/8 makes the sum over nodes the true flux of a slit.
template <precision T>
permeability_result stokes_permeability(grid size, const shape& solid, const permeability_options& options) {
    const double magic = region_of(solid).is_staircase() ? 1.0 / 8 : 3.0 / 16;
    return permeability(size, mrt<T, linear>{fluid_parameters::trt(1.0 / 6, magic)},
                        obstacle{solid, centred_interpolation{}}, options, [](const auto&, side) {});
}

template <precision T>
permeability_result refined_permeability(const mask& solid, permeability_options options,
                                         refinement_options grids) {
    const double pixel_size = options.pixel_size;
    options.refine.reset();
    grids.first = grids.multiple = 1;
    grids.most = grids.most.value_or(8);
    permeability_result found;
    std::int64_t steps = 0;
    const std::array parts{&found.xx, &found.yy, &found.xy, &found.yx};
    const refinement refined = refine(
        [&](int split) {
            const mask fine{grid{split * solid.size().nx, split * solid.size().ny},
                            [&](int i, int j) { return solid.is_solid(i / split, j / split); }};
            options.pixel_size = pixel_size / split;
            found = stokes_permeability<T>(fine.size(), fine, options);
            steps += found.steps;
            // The small entries off the diagonal get its tolerance.
            const auto known = [](double value) { return is_nan(value) ? 0 : value; };
            const double trace = known(found.xx) + known(found.yy);
            return std::array{known(found.xx), known(found.yy), trace + known(found.xy),
                              trace + known(found.yx)};
        },
        grids);
    for (std::size_t k = 0; k < parts.size(); ++k) {
        const double trace = k < 2 ? 0 : refined.limits[0].value + refined.limits[1].value;
        *parts[k] = is_nan(*parts[k]) || *parts[k] == 0 ? *parts[k] : refined.limits[k].value - trace;
    }
    found.xx_error = is_nan(found.xx) ? found.xx : refined.limits[0].error;
    found.yy_error = is_nan(found.yy) ? found.yy : refined.limits[1].error;
    found.steps = steps;
    found.warnings.insert(found.warnings.end(), refined.warnings.begin(), refined.warnings.end());
    return found;
}

}  // namespace detail

/// The same with a fluid and a wall of the library's choice.
template <precision T = double>
permeability_result permeability(grid size, const shape& solid, const permeability_options& options = {}) {
    return detail::stokes_permeability<T>(size, solid, options);
}

template <precision T = double>
permeability_result permeability(const mask& solid, const permeability_options& options = {}) {
    return options.refine ? detail::refined_permeability<T>(solid, options, *options.refine)
                          : detail::stokes_permeability<T>(solid.size(), solid, options);
}

}  // namespace ricochet
