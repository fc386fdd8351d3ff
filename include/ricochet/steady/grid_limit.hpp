#pragma once

// From the values of a quantity on finer and finer grids to its limit, with an error bar.
//
// Several laws of the error in the cell's size h are each fitted to the last grids, and to the grids before.
// The law whose limit has moved least is taken, and the bar is a multiple of that move.

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <ricochet/core/finite.hpp>
#include <span>

namespace ricochet {

struct grid_limit {
    double value = 0;

    /// The truth should lie within this of `value`. Infinite if there are too few grids.
    double error = std::numeric_limits<double>::infinity();

    /// That the last three grids show. NaN if their differences do not fall steadily.
    double order = std::numeric_limits<double>::quiet_NaN();
};

namespace detail {

struct grid_value {
    double h;
    double value;
};

using three_grids = std::span<const grid_value, 3>;

/// Of value = limit + c h^order, between 0.5 and 8.
inline double order_of(three_grids g) {
    const double seen = (g[0].value - g[1].value) / (g[1].value - g[2].value);
    const auto ratio = [&](double p) {
        return (std::pow(g[0].h, p) - std::pow(g[1].h, p)) / (std::pow(g[1].h, p) - std::pow(g[2].h, p));
    };
    std::array bounds{0.5, 8.0};
    if (!is_finite(seen) || seen < ratio(bounds[0]) || seen > ratio(bounds[1])) {
        return std::numeric_limits<double>::quiet_NaN();
    }
    for (int halving = 0; halving < 50; ++halving) {
        const double middle = (bounds[0] + bounds[1]) / 2;
        bounds[ratio(middle) < seen ? 0 : 1] = middle;
    }
    return bounds[0];
}

/// Richardson's extrapolation.
inline double without_order(double order, grid_value coarse, grid_value fine) {
    return fine.value + (fine.value - coarse.value) / (std::pow(coarse.h / fine.h, order) - 1);
}

/// Of value = limit + a h^p + b h^q.
inline double without_orders(double p, double q, three_grids g) {
    const auto without_p = [&](int k) {
        const auto power = [&](int n) { return grid_value{g[n].h, std::pow(g[n].h, q)}; };
        return std::array{without_order(p, g[k], g[k + 1]), without_order(p, power(k), power(k + 1))};
    };
    const auto [coarse, coarse_term] = without_p(0);
    const auto [fine, fine_term] = without_p(1);
    return fine - fine_term * (fine - coarse) / (fine_term - coarse_term);
}

inline constexpr std::array<double (*)(three_grids), 5> error_laws{
    [](three_grids g) { return g[2].value; }, [](three_grids g) { return without_order(2, g[1], g[2]); },
    [](three_grids g) { return without_orders(2, 3, g); },
    [](three_grids g) { return without_orders(1, 2, g); },
    [](three_grids g) { return without_order(order_of(g), g[1], g[2]); }};

/// With fewer grids there is no bar, and it takes one more to extrapolate.
inline constexpr std::size_t least_grids = 4;

/// From the coarsest grid to the finest.
inline grid_limit limit_of(std::span<const grid_value> all) {
    grid_limit found{.value = all.back().value};
    const auto grids = [&](std::size_t back) { return all.first(all.size() - back).last<3>(); };
    if (all.size() >= 3) {
        found.order = order_of(grids(0));
    }
    if (all.size() < least_grids) {
        return found;
    }
    // A law that is wrong leaves an error that falls at least as h does, and then the moves to come add up to
    // this many of the last. One move may be small by chance, so the one before counts too.
    const double ratio = grids(0)[1].h / grids(0)[2].h;
    const double moves = std::max(3.0, 1.5 / (ratio - 1));
    // With so few grids, a law might fit by chance.
    for (const auto law : std::span{error_laws}.first(all.size() > least_grids ? error_laws.size() : 1)) {
        const double last = std::abs(law(grids(0)) - law(grids(1)));
        const double before =
            all.size() > least_grids ? std::abs(law(grids(1)) - law(grids(2))) / 2 : 2 * last;
        const double error = moves * std::max(last, before) + 1e-13 * std::abs(all.back().value);
        if (is_finite(last + before) && error < found.error) {
            found.value = law(grids(0));
            found.error = error;
        }
    }
    return found;
}

}  // namespace detail
}  // namespace ricochet
