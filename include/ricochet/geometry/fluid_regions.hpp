#pragma once

// The connected regions of the fluid. They are found from runs, the stretches of a row that open links
// join. Every rank learns which runs touch which, so all number the regions alike.

#include <algorithm>
#include <cstddef>
#include <ricochet/core/disjoint_sets.hpp>
#include <ricochet/geometry/side.hpp>
#include <ricochet/geometry/solid_map.hpp>
#include <ricochet/platform/partition.hpp>
#include <span>
#include <vector>

namespace ricochet::detail {

struct fluid_region {
    double nodes = 0;
    offset winding{};  ///< 1 along each periodic axis on which it meets its own image
    int sides = 0;     ///< a bit for each side that it touches

    [[nodiscard]] bool touches(side which) const { return (sides >> static_cast<int>(which) & 1) != 0; }

    /// Whether fluid can pass through it all the way along x, or along y.
    [[nodiscard]] bool spans_x() const {
        return winding.x != 0 || (touches(side::left) && touches(side::right));
    }
    [[nodiscard]] bool spans_y() const {
        return winding.y != 0 || (touches(side::bottom) && touches(side::top));
    }
};

class fluid_regions {
public:
    /// With no obstacle: one region, and a run for each row.
    explicit fluid_regions(const domain& layout)
        : layout_(layout),
          whole_grid_{1.0 * layout.size.nx * layout.size.ny,
                      {layout.periodic_x ? 1 : 0, layout.periodic_y ? 1 : 0},
                      (layout.periodic_y ? 0 : 0b0011) | (layout.periodic_x ? 0 : 0b1100)} {}

    /// All ranks call this together.
    fluid_regions(const domain& layout, const solid_map& solids, partition& ranks) : layout_(layout) {
        const std::vector<int> sides = find_runs(solids, ranks);
        const disjoint_sets sets = joined_runs(solids, ranks);
        std::vector<int> region_of_root(columns_.size(), -1);
        for (std::size_t run = 0; run < columns_.size(); ++run) {
            const std::size_t root = sets.find(run).root;
            if (region_of_root[root] < 0) {
                region_of_root[root] = static_cast<int>(regions_.size());
                regions_.push_back({.winding = sets.winding(root)});
            }
            region_of_run_.push_back(region_of_root[root]);
            regions_[region_of_root[root]].nodes += columns_[run].size();
            regions_[region_of_root[root]].sides |= sides[run];
        }
    }

    /// In the order of their first nodes, by j and then i.
    [[nodiscard]] std::span<const fluid_region> all() const {
        return is_plain() ? std::span<const fluid_region>{&whole_grid_, 1}
                          : std::span{regions_.data(), regions_.size()};
    }

    /// Runs are numbered in the same order, through the whole grid.
    [[nodiscard]] std::size_t run_count() const { return first_run(layout_.size.ny); }
    [[nodiscard]] std::size_t first_run(int j) const { return is_plain() ? j : first_run_[j]; }
    [[nodiscard]] range columns_of(std::size_t run) const {
        return is_plain() ? range{0, layout_.size.nx} : columns_[run];
    }
    [[nodiscard]] int region_of(std::size_t run) const { return is_plain() ? 0 : region_of_run_[run]; }

    /// Of a fluid node or its image.
    [[nodiscard]] int region_at(offset node) const { return is_plain() ? 0 : region_of_run_[run_at(node)]; }

private:
    [[nodiscard]] bool is_plain() const { return whole_grid_.nodes > 0; }

    [[nodiscard]] std::size_t run_at(offset node) const {
        const offset at = layout_.original(node);
        const range* const first = columns_.data();
        return std::partition_point(first + first_run_[at.y], first + first_run_[at.y + 1],
                                    [&](range run) { return run.end <= at.x; }) -
               first;
    }

    /// A bit for each side that has the link to a node along its normal.
    [[nodiscard]] int sides_at(const solid_map& solids, offset node) const {
        int sides = 0;
        for (const int direction : {2, 4, 1, 3}) {
            const bool touches =
                !layout_.has(node - d2q9::velocities[direction]) && !solids.is_cut(node, direction);
            sides = sides >> 1 | (touches ? 0b1000 : 0);
        }
        return sides;
    }

    /// Returns the sides that each run touches.
    std::vector<int> find_runs(const solid_map& solids, partition& ranks) {
        std::vector<double> own;  // j, first column, end and sides, for each run
        for (int j = layout_.owned.begin; j < layout_.owned.end; ++j) {
            for (int i = 0; i < layout_.size.nx; ++i) {
                if (solids.is_solid({i, j})) {
                    continue;
                }
                const int begin = i;
                int sides = sides_at(solids, {i, j});
                while (i + 1 < layout_.size.nx && solids.is_open({i, j}, {1, 0})) {
                    sides |= sides_at(solids, {++i, j});
                }
                own.insert(own.end(), {1.0 * j, 1.0 * begin, i + 1.0, 1.0 * sides});
            }
        }
        const std::vector<double> all = ranks.gathered(own);
        std::vector<int> sides;
        first_run_.resize(layout_.size.ny + 1);
        for (std::size_t k = 0; k < all.size(); k += 4) {
            ++first_run_[static_cast<std::size_t>(all[k]) + 1];
            columns_.push_back({static_cast<int>(all[k + 1]), static_cast<int>(all[k + 2])});
            sides.push_back(static_cast<int>(all[k + 3]));
        }
        for (int j = 0; j < layout_.size.ny; ++j) {
            first_run_[j + 1] += first_run_[j];
        }
        return sides;
    }

    /// Adds the runs of the next row that open links join to `run`, and the one across the seam: the
    /// two runs and the periods between them, for each.
    void add_joints(const solid_map& solids, std::size_t run, int j, std::vector<double>& joints) const {
        const auto add = [&](offset to) {
            const offset periods = layout_.periods_to(to);
            joints.insert(joints.end(), {static_cast<double>(run), static_cast<double>(run_at(to)),
                                         1.0 * periods.x, 1.0 * periods.y});
        };
        const range columns = columns_[run];
        if (solids.is_open({columns.end - 1, j}, {1, 0})) {
            add({columns.end, j});
        }
        range joined{};
        for (int i = columns.begin; i < columns.end; ++i) {
            for (const int way : {-1, 0, 1}) {
                const offset to{i + way, j + 1};
                if (!joined.contains(to.x) && solids.is_open({i, j}, {way, 1})) {
                    add(to);
                    joined = layout_.periods_to(to).x == 0 ? columns_[run_at(to)] : range{};
                }
            }
        }
    }

    [[nodiscard]] disjoint_sets joined_runs(const solid_map& solids, partition& ranks) const {
        std::vector<double> own;
        for (int j = layout_.owned.begin; j < layout_.owned.end; ++j) {
            for (std::size_t run = first_run_[j]; run < first_run_[j + 1]; ++run) {
                add_joints(solids, run, j, own);
            }
        }
        const std::vector<double> all = ranks.gathered(own);
        disjoint_sets sets{columns_.size()};
        for (std::size_t k = 0; k < all.size(); k += 4) {
            sets.join(static_cast<std::size_t>(all[k]), static_cast<std::size_t>(all[k + 1]),
                      convert<int>(vec2{all[k + 2], all[k + 3]}));
        }
        return sets;
    }

    domain layout_;
    fluid_region whole_grid_;  ///< empty if there are obstacles
    std::vector<range> columns_;
    std::vector<int> region_of_run_;
    std::vector<std::size_t> first_run_;  ///< of each row, and then the number of runs
    std::vector<fluid_region> regions_;
};

}  // namespace ricochet::detail
