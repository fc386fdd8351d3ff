#pragma once

// Runs a case on finer and finer grids, until its numbers have small enough error bars.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <concepts>
#include <functional>
#include <optional>
#include <ricochet/core/errors.hpp>
#include <ricochet/core/function_ref.hpp>
#include <ricochet/steady/grid_limit.hpp>
#include <string>
#include <vector>

namespace ricochet {

struct refinement {
    std::vector<grid_limit> limits{};  ///< of each number, in the order in which the case returns them

    std::vector<int> resolutions{};
    std::vector<std::vector<double>> values{};  ///< for each of those

    bool meets_tolerance = false;

    /// Why it does not, and for which numbers the grids are too coarse to tell.
    std::vector<std::string> warnings{};
};

struct refinement_options {
    /// The coarsest resolution. Each next one is about 1.4 times as fine, and a multiple of `multiple`.
    int first = 16;
    int multiple = 1;

    /// The error bar to reach, relative to each value, or else `absolute_tolerance`.
    double tolerance = 1e-3;
    double absolute_tolerance = 0;

    /// The finest resolution to try: 16 times the first if left out.
    std::optional<int> most{};

    /// It starts no grid that it expects to end later. Ranks would not agree on that, so give them `most`.
    std::optional<double> seconds{};

    /// Called after each grid.
    std::function<void(const refinement&)> progress{};
};

namespace detail {

inline bool meets(const grid_limit& limit, const refinement_options& options) {
    return limit.error <= std::max(options.tolerance * std::abs(limit.value), options.absolute_tolerance);
}

inline void add_grid(refinement& so_far, int resolution, const std::vector<double>& values,
                     const refinement_options& options) {
    if (values.empty() || (!so_far.values.empty() && values.size() != so_far.values[0].size())) {
        reject({"the case returns ", values.size(), " numbers at the resolution ", resolution,
                ", but must return the same ones, and at least one, on every grid"});
    }
    so_far.resolutions.push_back(resolution);
    so_far.values.push_back(values);
    so_far.limits.clear();
    so_far.meets_tolerance = so_far.values.size() > least_grids;
    for (std::size_t k = 0; k < values.size(); ++k) {
        if (!is_finite(values[k])) {
            reject({"number ", k, " of the case is not finite at the resolution ", resolution});
        }
        std::vector<grid_value> series;
        for (std::size_t n = 0; n < so_far.values.size(); ++n) {
            series.push_back({1.0 / so_far.resolutions[n], so_far.values[n][k]});
        }
        so_far.meets_tolerance =
            meets(so_far.limits.emplace_back(limit_of(series)), options) && so_far.meets_tolerance;
    }
}

inline void explain_stop(refinement& found, const char* budget, const refinement_options& options) {
    found.warnings.push_back(text({"the tolerance is not shown to be met at the resolution ",
                                   found.resolutions.back(), ", and ", budget, " allows no finer grid"}));
    for (std::size_t k = 0; k < found.limits.size(); ++k) {
        const grid_limit& limit = found.limits[k];
        if (!meets(limit, options) && (is_nan(limit.order) || limit.error > 0.3 * std::abs(limit.value))) {
            found.warnings.push_back(text({"the grids are too coarse or too few to tell the error of number ",
                                           k, ": its changes have not been seen to fall steadily"}));
        }
    }
}

RICOCHET_COLD inline refinement refine_case(basic_function_ref<std::vector<double>, int> numbers_at,
                                            const refinement_options& options) {
    constexpr int finest = 1 << 26;
    require_count("first", options.first, 1, finest);
    require_count("multiple", options.multiple, 1, options.first);
    require_positive("tolerance", options.tolerance);
    require_positive("seconds", options.seconds.value_or(1));
    require_finite("absolute_tolerance", options.absolute_tolerance);
    const auto most =
        require_count("most", options.most.value_or(16 * options.first), options.first, 16 * finest);

    const auto start = std::chrono::steady_clock::now();
    const auto elapsed = [&] {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    };
    refinement found;
    for (int resolution = options.first;;) {
        const double before = elapsed();
        add_grid(found, resolution, numbers_at(resolution), options);
        const double taken = elapsed() - before;
        if (options.progress) {
            options.progress(found);
        }
        const double step = std::max(1.0, std::round((std::sqrt(2.0) - 1) * resolution / options.multiple));
        const int next = resolution + static_cast<int>(step) * options.multiple;
        const bool is_late =
            elapsed() + taken * std::pow(1.0 * next / resolution, 2.5) > options.seconds.value_or(unbounded);
        if (found.meets_tolerance) {
            return found;
        }
        if (next > most || is_late) {
            explain_stop(found, next > most ? "`most`" : "the time", options);
            return found;
        }
        resolution = next;
    }
}

/// One number, or a container of them.
template <class Numbers>
concept case_numbers = std::convertible_to<Numbers, double> || requires(const Numbers& numbers) {
    std::vector<double>(numbers.begin(), numbers.end());
};

}  // namespace detail

/// Extrapolates what `numbers_at(resolution)` returns to a grid that is infinitely fine.
template <std::invocable<int> Case>
requires detail::case_numbers<std::invoke_result_t<Case&, int>> refinement
refine(Case numbers_at, const refinement_options& options = {}) {
    const auto as_vector = [&](int resolution) {
        const auto numbers = numbers_at(resolution);
        if constexpr (std::convertible_to<decltype(numbers), double>) {
            return std::vector<double>{static_cast<double>(numbers)};
        } else {
            return std::vector<double>(numbers.begin(), numbers.end());
        }
    };
    return detail::refine_case(as_vector, options);
}

}  // namespace ricochet
