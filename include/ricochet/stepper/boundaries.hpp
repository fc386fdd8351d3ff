#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <ricochet/stepper/setup.hpp>
#include <utility>
#include <vector>

namespace ricochet::detail {

/// All that supplies the populations which streaming does not: seams, sides and obstacles.
template <collision_policy Fluid>
class boundaries {
    using T = typename Fluid::real;

public:
    boundaries(scene<Fluid>& world, const setup<Fluid>& parts)
        : world_(world), obstacle_rules_(parts.obstacles) {
        for (const side which : all_sides) {
            if (!parts.sides[which].is_periodic()) {
                sides_.push_back(std::make_unique<side_links<Fluid>>(world, which, parts.sides));
            }
        }
        if (!obstacle_rules_.empty()) {
            obstacles_ = parts.link_obstacles(world, obstacle_rules_);
        }
    }

    /// Those that are not periodic, in the order of `all_sides`.
    [[nodiscard]] const std::vector<std::unique_ptr<side_links<Fluid>>>& sides() const { return sides_; }
    [[nodiscard]] const std::vector<obstacle_rule<Fluid>>& obstacle_rules() const { return obstacle_rules_; }

    /// Null without obstacles.
    [[nodiscard]] const obstacle_set<Fluid>* obstacles() const { return obstacles_.get(); }

    template <std::predicate<const erased_rule<Fluid>&> Test>
    [[nodiscard]] bool any_rule(const Test& test) const {
        bool found = false;
        for (const auto& each : sides_) {
            found = found || test(each->rule());
        }
        for (const obstacle_rule<Fluid>& each : obstacle_rules_) {
            found = found || test(each.rule);
        }
        return found;
    }

    /// Copies what the rules will read from a tile that has just been relaxed.
    void capture(tile part, std::int64_t time) {
        for (const auto& each : sides_) {
            each->capture(part, time);
        }
        if (obstacles_) {
            obstacles_->capture(part, time);
        }
    }

    /// The same from `relaxed(node)`, to measure without stepping.
    void capture_from(const std::function<populations<T>(offset)>& relaxed, range rows, std::int64_t time) {
        for (const auto& each : sides_) {
            each->capture_from(relaxed, rows, time);
        }
        if (obstacles_) {
            obstacles_->capture_from(relaxed, rows, time);
        }
    }

    /// Completes a tile's populations of time + 1. What comes later overwrites what came before.
    void apply(tile part, std::int64_t time) {
        if (world_.where.periodic_x && part.columns.begin == 0) {
            join_columns(part.rows, time + 1);
        }
        if (world_.where.density_drop.y != 0) {
            drop_across_rows(part, time + 1);
        }
        for (const auto& each : sides_) {
            each->apply_loop(part, time);
        }
        for (const auto& each : sides_) {
            each->apply_singles(part, time);
        }
        if (obstacles_) {
            obstacles_->apply(part, time);
        }
    }

    /// Over the owned rows.
    [[nodiscard]] inflow imposed_inflow(std::int64_t time) const {
        inflow total;
        for (const auto& each : sides_) {
            each->add_inflow(total, time);
        }
        if (obstacles_) {
            obstacles_->add_inflow(total, time);
        }
        return total;
    }

    /// Over the owned rows.
    [[nodiscard]] std::int64_t fallback_count() const {
        std::int64_t count = 0;
        for (const auto& each : sides_) {
            count += each->fallback_count();
        }
        if (obstacles_) {
            obstacles_->for_each_owned_link(
                [&](const obstacle_link<T>& each, int) { count += each.fallback ? 1 : 0; });
        }
        return count;
    }

private:
    /// What streamed out of one end of a row is in the padding there; it enters at the other end.
    void join_columns(range rows, std::int64_t time) {
        const int nx = world_.where.size.nx;
        const auto drop = static_cast<T>(world_.where.density_drop.x);
        const T axis = world_.fluid.weight(1) * drop;
        const T diagonal = world_.fluid.weight(5) * drop;
        for (int j = rows.begin; j < rows.end; ++j) {
            const auto f = world_.values.row(j, time);
            f[1][0] = f[1][nx] + axis;
            f[5][0] = f[5][nx] + diagonal;
            f[8][0] = f[8][nx] + diagonal;
            f[3][nx - 1] = f[3][-1] - axis;
            f[6][nx - 1] = f[6][-1] - diagonal;
            f[7][nx - 1] = f[7][-1] - diagonal;
        }
    }

    /// Rows are joined by the storage or the halo, which leaves only the pressure drop to add.
    void drop_across_rows(tile part, std::int64_t time) {
        const domain& where = world_.where;
        for (int j = part.rows.begin; j < part.rows.end; ++j) {
            for (int e = 0; e < d2q9::size; ++e) {
                const auto jump = static_cast<T>(where.density_jump({0, j}, {0, j - d2q9::velocities[e].y}) *
                                                 world_.fluid.weight(e));
                T* const f = world_.values.row(j, time)[e];
                for (int i = part.columns.begin; i < part.columns.end && jump != 0; ++i) {
                    f[i] += jump;
                }
            }
        }
    }

    scene<Fluid>& world_;
    std::vector<obstacle_rule<Fluid>> obstacle_rules_;
    std::vector<std::unique_ptr<side_links<Fluid>>> sides_;
    std::unique_ptr<obstacle_set<Fluid>> obstacles_;
};

}  // namespace ricochet::detail
