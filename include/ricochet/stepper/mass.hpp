#pragma once

// Holding the mass of a closed domain. Giving a wall's leak back at the wall costs its accuracy, so
// it is given back everywhere, in the one way that changes no velocity.

#include <cstdint>
#include <ricochet/stepper/partition.hpp>
#include <ricochet/stepper/scene.hpp>
#include <ricochet/stepper/threads.hpp>
#include <vector>

namespace ricochet::detail {

/// f -> scale f + shift weight.
struct mass_correction {
    double scale = 1;
    double shift = 0;
};

/// Steps between corrections of the stored populations; readings are corrected at every step. The
/// compressible equilibrium feels the density, so it cannot wait as long.
template <equilibrium_policy E>
inline constexpr int mass_interval = std::same_as<E, compressible> ? 32 : 512;

/// A uniform shift of the density, or with the compressible equilibrium a uniform factor.
template <equilibrium_policy E>
mass_correction correction_to(double target_drho, double mean_drho) {
    if constexpr (std::same_as<E, compressible>) {
        const double growth = (target_drho - mean_drho) / (1 + mean_drho);
        return {1 + growth, growth};
    } else {
        return {1, target_drho - mean_drho};
    }
}

/// The mean over the fluid nodes. Rows are added in order, so threads and ranks change no bit.
template <collision_policy Fluid>
double mean_drho(const scene<Fluid>& world, partition& ranks, int threads, std::int64_t time) {
    const grid size = world.where.size;
    std::vector<double> sums(2 * static_cast<std::size_t>(size.ny));
    for_rows(world.where.owned, threads, [&](int j) {
        const auto row = world.values.row(j, time);
        const bool all_fluid = !world.solids.any_in_row(j);
        double mass = 0;
        int count = 0;
        for (int i = 0; i < size.nx; ++i) {
            if (all_fluid || !world.solids.is_solid({i, j})) {
                mass += sum_of(for_directions([&](int e) { return double{row[e][i]}; }));
                ++count;
            }
        }
        sums[j] = mass;
        sums[static_cast<std::size_t>(size.ny) + j] = count;
    });
    ranks.sum(sums);
    double mass = 0;
    double count = 0;
    for (int j = 0; j < size.ny; ++j) {
        mass += sums[j];
        count += sums[static_cast<std::size_t>(size.ny) + j];
    }
    return count > 0 ? mass / count : 0;
}

template <collision_policy Fluid>
void correct_mass(scene<Fluid>& world, mass_correction by, int threads, std::int64_t time) {
    using T = typename Fluid::real;
    for_rows(world.where.owned, threads, [&](int j) {
        const auto row = world.values.row(j, time);
        const auto scale = static_cast<T>(by.scale);
        const int width = world.values.width();
        for (int e = 0; e < d2q9::size; ++e) {
            const auto shift = static_cast<T>(by.shift * world.fluid.weight(e));
            for (int i = 0; i < width; i += lanes<T>) {
                store(row[e] + i, scale * load(row[e] + i) + shift);
            }
        }
    });
}

}  // namespace ricochet::detail
