#pragma once

// Holding the mass of each closed region of fluid. Giving a wall's leak back at the wall costs its
// accuracy, so it is given back all over the region, in the one way that changes no velocity.

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <ricochet/links/boundaries.hpp>
#include <ricochet/platform/threads.hpp>
#include <ricochet/storage/flow_state.hpp>
#include <utility>
#include <vector>

namespace ricochet::detail {

/// f -> scale f + shift weight.
struct mass_correction {
    double scale = 1;
    double shift = 0;
};

/// A uniform shift of the density, or with the compressible equilibrium a uniform factor.
inline mass_correction correction_to(const fluid_properties& fluid, double target_drho, double mean_drho) {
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
    /// If `wanted`, holds the regions that touch no pressure side.
    RICOCHET_COLD mass_keeper(flow_state<T>& flow, const boundaries<T>& walls, fluid_regions regions,
                              bool wanted, partition& ranks, int threads)
        : flow_(flow),
          regions_(std::move(regions)),
          ranks_(ranks),
          threads_(threads),
          open_nodes_(regions_.all().size()),
          targets_(regions_.all().size()) {
        for (const auto& each : walls.sides()) {
            if (each->rule.kind == boundary_kind::pressure) {
                each->for_wetted([&](int s) { ++open_nodes_[regions_.region_at(each->frame().node(s, 0))]; });
            }
        }
        ranks.sum(open_nodes_);
        leaks_ = may_leak(walls);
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

    /// Steps between corrections of the stored populations; where walls leak, readings are corrected at every
    /// step. The compressible equilibrium feels the density, so it cannot wait as long.
    [[nodiscard]] int interval() const { return flow_.fluid.is_compressible() ? 32 : 512; }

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
            sums[run] = mass_of(row, regions_.columns_of(run));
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

    /// Finds what the stored populations lack, unless that is known or mere rounding.
    void prepare_reading(std::int64_t time) const {
        if (leaks_) {
            find_corrections(time);
        }
    }

    /// After that, what a reading must do to the populations of a region.
    [[nodiscard]] mass_correction reading_correction(int region) const {
        return leaks_ && holds_any_ ? correction_of(region) : mass_correction{};
    }

    /// The populations of a fluid node, as if they had been corrected.
    [[nodiscard]] populations<double> corrected(offset node, std::int64_t time) const {
        prepare_reading(time);
        const mass_correction by =
            leaks_ && holds_any_ ? correction_of(regions_.region_at(node)) : mass_correction{};
        const populations<T> f = flow_.values.node(node, time);
        return for_directions([&](int e) { return by.scale * f[e] + by.shift * flow_.fluid.weights[e]; });
    }

    void correct(std::int64_t time) {
        find_corrections(time);
        for_held_runs(time, [&](std::size_t run, const row_pointers& row) {
            const mass_correction by = correction_of(regions_.region_of(run));
            for (int e = 0; e < d2q9::size; ++e) {
                correct_line(row[e], regions_.columns_of(run), static_cast<T>(by.scale),
                             static_cast<T>(by.shift * flow_.fluid.weights[e]));
            }
        });
        forget_corrections();
    }

private:
    using row_pointers = typename storage<T>::row_pointers;

    /// Walls that keep their mass still change it if they push: each link by w e.J, and by its `push`.
    [[nodiscard]] RICOCHET_COLD bool may_leak(const boundaries<T>& walls) const {
        if (walls.rules().any([](const rule_traits& rule) {
                return rule.kind != boundary_kind::pressure && (!rule.keeps_mass || !rule.data.is_steady());
            })) {
            return true;
        }
        std::vector<double> pushed(2 * targets_.size());  // into each region, and the same without signs
        for (const link_record<T>& each : walls.table().records) {
            if (flow_.layout.owned.contains(each.node.y)) {
                const basic_vec2<T> momentum = walls.table().datum_of(each, 0);
                const double push = wall_push(d2q9::velocities[each.turned], momentum) + each.push;
                double* const sums = &pushed[std::size_t{2} * regions_.region_at(each.node)];
                // Only bounce back is known to weigh a momentum across the wall in just that way.
                const bool is_fitted = each.owner->rule.is_corrected && each.owner->number >= first_obstacle;
                const bool is_known = is_fitted ? momentum == basic_vec2<T>{}
                                                : each.owner->rule.is_bounce_back || momentum.y == 0;
                sums[0] += is_known ? each.weight() * push : 1;
                sums[1] += std::abs(push);
            }
        }
        ranks_.sum(pushed);
        bool leaks = false;
        for (int region = 0; region < std::ssize(targets_); ++region) {
            const double* const sums = &pushed[std::size_t{2} * region];
            leaks = leaks || (is_closed(region) && std::abs(sums[0]) > 1e-14 * sums[1]);
        }
        return leaks;
    }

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

    /// There is a sum for each place in a cache line, so the order does not depend on the width of a vector.
    RICOCHET_FLATTEN static double mass_of(const row_pointers row, range columns) {
        const auto drho_at = [&](std::ptrdiff_t i) {
            return sum_of(for_directions([&](int e) { return double{row[e][i]}; }));
        };
        std::array<double, line<T>> sums{};
        int i = columns.begin;
        for (; i + line<T> <= columns.end; i += line<T>) {
            for (std::ptrdiff_t k = 0; k < line<T>; ++k) {
                sums[k] += drho_at(i + k);
            }
        }
        double mass = 0;
        for (; i < columns.end; ++i) {
            mass += drho_at(i);
        }
        for (const double each : sums) {
            mass += each;
        }
        return mass;
    }

    [[nodiscard]] mass_correction correction_of(int region) const {
        mass_correction by = correction_to(flow_.fluid, targets_[region], means_[region]);
        by.shift /= sum_of(flow_.fluid.weights);  // in float that is not exactly 1
        return by;
    }

    void for_held_runs(std::int64_t time, function_ref<std::size_t, row_pointers> visit) const {
        for_rows(flow_.layout.owned, threads_, [&](int j) {
            const row_pointers row = flow_.values.row(j, time);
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

    flow_state<T>& flow_;
    fluid_regions regions_;
    partition& ranks_;
    int threads_;
    bool wanted_ = false;
    std::vector<double> open_nodes_;  ///< of each region
    bool holds_any_ = false;
    bool leaks_ = true;
    std::vector<double> targets_;
    mutable std::mutex guard_;
    mutable std::atomic<bool> known_ = false;
    mutable std::vector<double> means_;  ///< as `mean_drho` gave them, if they are known
};

}  // namespace ricochet::detail
