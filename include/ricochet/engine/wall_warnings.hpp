#pragma once

// Where a wall other than `no_slip` is known to give a wrong flow. All ranks make these calls together.

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <ricochet/engine/engine.hpp>
#include <ricochet/links/link_exchange.hpp>
#include <string>
#include <vector>

namespace ricochet::detail {

/// To three digits.
inline float rounded(double value) {
    const double unit = std::pow(10.0, std::floor(std::log10(std::abs(value))) - 2);
    return value == 0 ? 0 : static_cast<float>(std::round(value / unit) * unit);
}

/// The share of an open flow that walls may gain or lose.
inline constexpr double safe_leak = 0.005;

/// How much of the flow may flip from step to step. Beyond it, that is the largest error of an accurate wall.
inline constexpr double safe_flicker = 1e-4;

template <precision T>
class wall_warnings {
public:
    RICOCHET_COLD wall_warnings(engine<T>& flow, std::vector<std::string>& warnings)
        : flow_(flow),
          warnings_(warnings),
          sides_(static_cast<int>(flow.walls().sides().size())),
          walls_(sides_ + static_cast<int>(flow.walls().rules().obstacles.size())) {}

    /// `flows` is false for a fluid at rest, or one that has diverged.
    RICOCHET_COLD void add_all(bool flows) {
        if (const int wall = worst_of(plate_nodes()); wall >= 0) {
            add(wall, {"lies on a plate or a sheet, where it can settle on a wrong flow or grow slowly"});
        }
        if (const int wall =
                first([](const rule_traits& rule) { return rule.completes_flux && !rule.is_corrected; });
            wall >= 0 && !flow_.fluid().is_newtonian) {
            add(wall, {"is made for one viscosity, and can be several percent off where that varies"});
        }
        if (flows && first(may_leak) >= 0) {
            warn_of_leak();
            warn_of_flicker();
        }
    }

private:
    /// The stretches of the sides come first, and then the obstacles.
    [[nodiscard]] const rule_traits& rule_of(int wall) const {
        return wall < sides_ ? flow_.walls().sides()[wall]->rule
                             : flow_.walls().rules().obstacles[wall - sides_].rule;
    }

    [[nodiscard]] int wall_of(int boundary) const {
        int wall = 0;
        while (wall < sides_ && flow_.walls().sides()[wall]->number != boundary) {
            ++wall;
        }
        return wall < sides_ ? wall : sides_ + boundary - first_obstacle;
    }

    /// Or -1.
    [[nodiscard]] int first(bool (*test)(const rule_traits&)) const {
        int wall = 0;
        while (wall < walls_ && !test(rule_of(wall))) {
            ++wall;
        }
        return wall < walls_ ? wall : -1;
    }

    /// The wall with the largest amount, or -1 if all are 0.
    [[nodiscard]] static int worst_of(const std::vector<double>& amounts) {
        int worst = -1;
        for (int wall = 0; wall < std::ssize(amounts); ++wall) {
            worst = std::abs(amounts[wall]) > (worst < 0 ? 0 : std::abs(amounts[worst])) ? wall : worst;
        }
        return worst;
    }

    static bool may_leak(const rule_traits& rule) {
        return rule.kind == boundary_kind::wall && !rule.keeps_mass && !rule.data.is_inlet;
    }

    RICOCHET_NOINLINE void add(int wall, std::initializer_list<word> fault) {
        const std::string_view name = rule_of(wall).name;
        warnings_.push_back(
            text({name.empty() ? "the wall" : name, " on ",
                  wall < sides_ ? flow_.walls().sides()[wall]->name() : text({"obstacle ", wall - sides_}),
                  " ", text(fault), ": take no_slip"}));
    }

    /// Of each wall that reads three nodes along a link, the links of nodes that a thin wall parts from three
    /// others.
    [[nodiscard]] std::vector<double> plate_nodes() const {
        std::vector<double> counts(walls_);
        for (const link_record<T>& each : flow_.walls().obstacle_links()) {
            const rule_traits& rule = each.owner->rule;
            int cuts = 0;
            for (int e = 1; e < d2q9::size && rule.steps_down && rule.reach == max_reach; ++e) {
                cuts += flow_.solids().is_cut(each.node, e) ? 1 : 0;
            }
            counts[sides_ + each.obstacle()] += cuts >= 3 ? 1 : 0;
        }
        flow_.ranks().sum(counts);
        return counts;
    }

    /// Half of what crosses the inlets and the pressure sides, either way.
    [[nodiscard]] double open_flow() const {
        std::array<double, 1> sum{};
        for (const auto& each : flow_.walls().sides()) {
            if (each->rule.kind == boundary_kind::pressure || each->rule.data.is_inlet) {
                each->for_wetted([&](int s) {
                    sum[0] += std::abs(dot(each->frame().normal(),
                                           flow_.state(each->frame().node(s, 0)).momentum)) /
                              2;
                });
            }
        }
        flow_.ranks().sum(sum);
        return sum[0];
    }

    /// A closed region is left out, as its mass is held.
    void warn_of_leak() {
        const double through = open_flow();
        if (through == 0) {
            return;
        }
        std::vector<double> gains(walls_);
        std::array<double, 2> totals{};  // the gain, and its rounding
        flow_.ranks().together([&] {
            measure_links(flow_, true, [&](const link_exchange& each) {
                const int wall = wall_of(each.boundary);
                if (may_leak(rule_of(wall)) &&
                    !flow_.mass().is_closed(flow_.mass().regions().region_at(each.node))) {
                    const double gain =
                        each.gain() - each.passed_on -
                        each.share * wall_push(d2q9::velocities[each.direction], each.wall_momentum);
                    gains[wall] += gain;
                    totals = {totals[0] + gain,
                              totals[1] + 10 * std::numeric_limits<T>::epsilon() * std::abs(each.outgoing)};
                }
            });
        });
        flow_.ranks().sum(gains);
        flow_.ranks().sum(totals);
        if (std::abs(totals[0]) > safe_leak * through + totals[1]) {
            add(worst_of(gains), {"does not keep its mass, and the walls ", totals[0] > 0 ? "add " : "lose ",
                                  rounded(100 * std::abs(totals[0]) / through), " % of the flow"});
        }
    }

    /// The sum of (-1)^i jx over the nodes changes its sign in every step, but for what the boundaries add,
    /// and so does that of (-1)^j jy. The walls that ignore the viscosity do not damp it.
    void warn_of_flicker() {
        const int wall =
            first([](const rule_traits& rule) { return may_leak(rule) && rule.ignores_viscosity; });
        if (wall < 0) {
            return;
        }
        const domain& layout = flow_.layout();
        std::array<double, 4>
            sums{};  // half the change of each in the coming step, the nodes, and the sum of j^2
        const auto add_change = [&](offset node, vec2 change) {
            sums[0] += node.x % 2 == 0 ? change.x / 2 : -change.x / 2;
            sums[1] += node.y % 2 == 0 ? change.y / 2 : -change.y / 2;
        };
        flow_.ranks().together([&] {
            for (int j = layout.owned.begin; j < layout.owned.end; ++j) {
                for (int i = 0; i < layout.size.nx; ++i) {
                    const vec2 momentum = flow_.state({i, j}).momentum;
                    add_change({i, j}, -2.0 * momentum);
                    sums[2] += flow_.solids().is_solid({i, j}) ? 0 : 1;
                    sums[3] += dot(momentum, momentum);
                }
            }
            measure_links(flow_, true, [&](const link_exchange& each) {
                add_change(each.node, (each.incoming - each.outgoing) *
                                          convert<double>(d2q9::velocities[each.direction]));
            });
        });
        flow_.ranks().sum(sums);
        // An odd period has no such pattern.
        const double flicker = std::hypot(layout.periodic_x && layout.size.nx % 2 != 0 ? 0 : sums[0],
                                          layout.periodic_y && layout.size.ny % 2 != 0 ? 0 : sums[1]);
        if (const double size = std::sqrt(sums[2] * sums[3]);
            flicker > safe_flicker * size && flicker > sums[2] * faint_momentum) {
            add(wall, {"leaves a flicker from step to step, of ", rounded(100 * flicker / size),
                       " % of the flow, which solve_steady or the mean of two steps would remove"});
        }
    }

    /// Less than this may be the rounding of a fluid at rest.
    static constexpr double faint_momentum = 0.01 * std::numeric_limits<T>::epsilon();

    engine<T>& flow_;
    std::vector<std::string>& warnings_;
    int sides_;
    int walls_;
};

}  // namespace ricochet::detail
