#pragma once

// Holding the mass of each closed region of fluid. Giving a wall's leak back at the wall costs its
// accuracy, so it is given back all over the region, in the one way that changes no velocity.

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <ricochet/geometry/fluid_regions.hpp>
#include <ricochet/platform/threads.hpp>
#include <ricochet/storage/scene.hpp>
#include <utility>
#include <vector>

namespace ricochet::detail {

/// f -> scale f + shift weight.
struct mass_correction {
    double scale = 1;
    double shift = 0;
};

/// A uniform shift of the density, or with the compressible equilibrium a uniform factor.
inline mass_correction correction_to(const fluid_facts& fluid, double target_drho, double mean_drho) {
    if (!is_finite(mean_drho)) {
        return {};
    }
    if (fluid.is_compressible()) {
        const double growth = (target_drho - mean_drho) / (1 + mean_drho);
        return {1 + growth, growth};
    }
    return {1, target_drho - mean_drho};
}

/// What communicates here must be called by all ranks together.
template <precision T>
class mass_keeper {
public:
    /// If `wanted`, holds the regions that touch no pressure side. `open_nodes` are the owned nodes that do.
    mass_keeper(scene<T>& flow, fluid_regions regions, bool wanted, const std::vector<offset>& open_nodes,
                partition& ranks, int threads)
        : scene_(flow),
          regions_(std::move(regions)),
          ranks_(ranks),
          threads_(threads),
          open_nodes_(regions_.all().size()),
          targets_(regions_.all().size()) {
        for (const offset node : open_nodes) {
            ++open_nodes_[regions_.region_at(node)];
        }
        ranks.sum(open_nodes_);
        set_wanted(wanted);
    }

    void set_wanted(bool wanted) {
        wanted_ = wanted;
        holds_any_ = false;
        for (int region = 0; region < std::ssize(targets_); ++region) {
            holds_any_ = holds_any_ || holds(region);
        }
    }

    [[nodiscard]] const fluid_regions& regions() const { return regions_; }
    [[nodiscard]] bool holds(int region) const { return wanted_ && is_closed(region); }
    [[nodiscard]] bool is_closed(int region) const { return open_nodes_[region] == 0; }
    [[nodiscard]] bool holds_any() const { return holds_any_; }

    /// Steps between corrections of the stored populations; readings are corrected at every step. The
    /// compressible equilibrium feels the density, so it cannot wait as long.
    [[nodiscard]] int interval() const { return scene_.fluid.is_compressible() ? 32 : 512; }

    /// For each region, the mean density less 1 that it keeps, or 0 if it is not held.
    [[nodiscard]] const std::vector<double>& targets() const { return targets_; }
    void set_targets(std::vector<double> drho) { targets_ = std::move(drho); }

    /// The same of the stored populations. Runs are added in order, so threads and ranks change no bit.
    [[nodiscard]] std::vector<double> mean_drho(std::int64_t time) const {
        std::vector<double> means(targets_.size());
        if (!holds_any_) {
            return means;
        }
        std::vector<double> sums(regions_.run_count());
        for_held_runs(time, [&](std::size_t run, const row_pointers& row) {
            const range columns = regions_.columns_of(run);
            double mass = 0;
            for (int i = columns.begin; i < columns.end; ++i) {
                mass += sum_of(for_directions([&](int e) { return double{row[e][i]}; }));
            }
            sums[run] = mass;
        });
        ranks_.sum(sums);
        for (std::size_t run = 0; run < sums.size(); ++run) {
            means[regions_.region_of(run)] += sums[run];
        }
        for (std::size_t k = 0; k < means.size(); ++k) {
            means[k] /= regions_.all()[k].nodes;
        }
        return means;
    }

    /// To be called when the populations have changed.
    void forget_corrections() { known_ = false; }

    /// Finds what the stored populations lack, unless that is known.
    void find_corrections(std::int64_t time) const {
        if (!holds_any_ || known_) {
            return;
        }
        const std::lock_guard<std::mutex> lock(guard_);
        if (!known_) {
            means_ = mean_drho(time);
            known_ = true;
        }
    }

    /// The populations of a fluid node, as if they had been corrected.
    [[nodiscard]] populations<double> corrected(offset node, std::int64_t time) const {
        find_corrections(time);
        const mass_correction by = holds_any_ ? correction_of(regions_.region_at(node)) : mass_correction{};
        const populations<T> f = scene_.values.node(node, time);
        return for_directions([&](int e) { return by.scale * f[e] + by.shift * scene_.fluid.weights[e]; });
    }

    void correct(std::int64_t time) {
        find_corrections(time);
        for_held_runs(time, [&](std::size_t run, const row_pointers& row) {
            const mass_correction by = correction_of(regions_.region_of(run));
            for (int e = 0; e < d2q9::size; ++e) {
                correct_line(row[e], regions_.columns_of(run), static_cast<T>(by.scale),
                             static_cast<T>(by.shift * scene_.fluid.weights[e]));
            }
        });
        forget_corrections();
    }

private:
    using row_pointers = typename storage<T>::row_pointers;

    [[nodiscard]] mass_correction correction_of(int region) const {
        mass_correction by = correction_to(scene_.fluid, targets_[region], means_[region]);
        by.shift /= sum_of(scene_.fluid.weights);  // in float that is not exactly 1
        return by;
    }

    void for_held_runs(std::int64_t time, function_ref<std::size_t, row_pointers> visit) const {
        for_rows(scene_.layout.owned, threads_, [&](int j) {
            const row_pointers row = scene_.values.row(j, time);
            for (std::size_t run = regions_.first_run(j); run < regions_.first_run(j + 1); ++run) {
                if (holds(regions_.region_of(run))) {
                    visit(run, row);
                }
            }
        });
    }

    static void correct_line(T* f, range columns, T scale, T shift) {
        int i = columns.begin;
        for (; i + lanes<T> <= columns.end; i += lanes<T>) {
            store_at(f + i, scale * load(f + i) + shift);
        }
        for (; i < columns.end; ++i) {
            f[i] = scale * f[i] + shift;
        }
    }

    scene<T>& scene_;
    fluid_regions regions_;
    partition& ranks_;
    int threads_;
    bool wanted_ = false;
    std::vector<double> open_nodes_;  ///< of each region
    bool holds_any_ = false;
    std::vector<double> targets_;
    mutable std::mutex guard_;
    mutable std::atomic<bool> known_ = false;
    mutable std::vector<double> means_;  ///< as `mean_drho` gave them, if they are known
};

}  // namespace ricochet::detail
