#pragma once

// Collects a stepper's parts. This is where each policy is compiled into its loop.

#include <array>
#include <memory>
#include <ricochet/collision/check.hpp>
#include <ricochet/engine/assembly.hpp>
#include <ricochet/links/obstacle_links.hpp>
#include <ricochet/links/trial.hpp>
#include <ricochet/platform/partition.hpp>
#include <ricochet/stepper/parts.hpp>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

namespace ricochet::detail {

/// A part that spreads the grid over processes.
template <class P>
concept distribution = requires(const P& part) {
    { make_partition(part) } -> std::same_as<std::unique_ptr<partition>>;
};

template <collision_policy Fluid, precision T = typename Fluid::real>
class setup {
    using at_walls = wall_fluid<Fluid>;

public:
    setup(grid size, const Fluid& fluid)
        : parts{size, checked_model_of(fluid)}, at_walls_(wall_fluid_of(fluid)) {}

    assembly<T> parts;
    std::unique_ptr<partition> ranks = std::make_unique<partition>();

    template <side First, side_conditions A, side_conditions B>
    void add(const side_pair<First, A, B>& pair) {
        once(First == side::left ? "left_right" : "bottom_top");
        add_side({First, parts.size}, pair.first);
        add_side({facing(First), parts.size}, pair.second);
    }

    template <side First>
    void add(const periodic_pair<First>& pair) {
        once(First == side::left ? "left_right" : "bottom_top");
        (First == side::left ? parts.pressure_drop.x : parts.pressure_drop.y) =
            require_finite("pressure_drop", pair.joint.pressure_drop);
    }

    template <wall_policy Rule>
    void add(const obstacle<Rule>& given) {
        explain_curved_wall<Rule>();
        try_once(given.wall.rule, "an obstacle", fractions_on_obstacle);
        parts.rules.obstacles.push_back(
            {erase(at_walls_, given.wall), region_of(given.solid), run_along_obstacle<at_walls, Rule>});
        parts.rules.link_obstacles = link_obstacles<T>;
        parts.guard_inflow = guard_inflow<T>;
    }

    template <wall_policy Rule>
    void add(const std::vector<obstacle<Rule>>& many) {
        for (const obstacle<Rule>& each : many) {
            add(each);
        }
    }

    void add(const body_force& given) {
        once("body_force");
        parts.force = given.force;
        parts.relax =
            given.force.is_constant() ? relax_under_uniform_force<Fluid> : relax_under_force_field<Fluid>;
    }

    void add(const stepper_options& given) {
        once("stepper_options");
        parts.threads = given.threads;
        parts.hold_mass = given.hold_mass;
    }

    void add(const blocking& given) { parts.plan = given; }
    void add(single_process /*alone*/) { once("the processes"); }

    template <distribution P>
    void add(const P& given) {
        once("the processes");
        ranks = make_partition(given);
        parts.exchange_halo = exchange_halo<T>;
    }

private:
    template <boundary_condition Given>
    void add_side(const side_frame& frame, const Given& given) {
        add_stretch(frame.which(), given, frame.length());
    }

    template <boundary_condition... Given>
    void add_side(const side_frame& frame, const split_side<Given...>& split) {
        require_valid(parts.size);
        std::size_t number = 0;
        std::apply(
            [&](const Given&... each) {
                (add_stretch(frame.which(), each, end_of_stretch(frame, split.joints, number++)), ...);
            },
            split.conditions);
    }

    template <boundary_condition Given>
    void add_stretch(side which, const Given& given, int end) {
        const auto with_data = as_condition(given);
        using rule = decltype(with_data.rule);
        try_once(with_data.rule, "a side", std::array{0.5});
        parts.rules.sides.add(which, erase(at_walls_, with_data),
                              {run_along_side<at_walls, rule>, run_single_links<at_walls, rule>}, end);
        if constexpr (may_move<Given>) {
            parts.rules.sides.end_push = end_push<T>;
            parts.guard_inflow = guard_inflow<T>;
        }
        if constexpr (std::same_as<rule, quiet_pressure>) {
            parts.rules.link_quiet_side = link_quiet_side<T>;
        }
    }

    RICOCHET_COLD RICOCHET_NOINLINE void once(std::string_view part) {
        if (given_.find(part) != std::string::npos) {
            reject({"a stepper was given ", part, " twice"});
        }
        given_.append(part);
    }

    template <boundary_policy Rule>
    void try_once([[maybe_unused]] const Rule& rule, [[maybe_unused]] std::string_view place,
                  [[maybe_unused]] std::span<const double> fractions) {
        if constexpr (needs_trial<Rule>) {
            if (const std::string name = text({Rule::tried_as, " on ", place});
                given_.find(name) == std::string::npos) {
                try_wall(rule, at_walls_.parameters(), fractions);
                given_.append(name);
            }
        }
    }

    at_walls at_walls_;
    std::string given_;  ///< the names of the parts and trials so far
};

}  // namespace ricochet::detail
