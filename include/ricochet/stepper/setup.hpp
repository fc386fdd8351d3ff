#pragma once

// Collects a stepper's parts. This is where each policy is compiled into its loop.

#include <array>
#include <memory>
#include <optional>
#include <ricochet/stepper/kernel.hpp>
#include <ricochet/stepper/obstacle_links.hpp>
#include <ricochet/stepper/partition.hpp>
#include <ricochet/stepper/parts.hpp>
#include <ricochet/stepper/schedule.hpp>
#include <ricochet/stepper/side_links.hpp>
#include <string_view>
#include <utility>
#include <vector>

namespace ricochet::detail {

/// A part that spreads the grid over processes.
template <class P>
concept distribution = requires(const P& part) {
    { make_partition(part) } -> std::same_as<std::unique_ptr<partition>>;
};

template <collision_policy Fluid>
struct setup {
    side_rules<Fluid> sides{};
    vec2 pressure_drop{};
    std::vector<obstacle_rule<Fluid>> obstacles;
    std::unique_ptr<obstacle_set<Fluid>> (*link_obstacles)(
        scene<Fluid>&, const std::vector<obstacle_rule<Fluid>>&) = nullptr;
    datum<vec2> force{};
    kernel<Fluid> relax = relax_unforced<Fluid>;
    stepper_options options{};
    std::optional<blocking> plan;
    std::unique_ptr<partition> ranks = std::make_unique<partition>();

    /// How many rows away a step looks.
    [[nodiscard]] int lag() const {
        int most = 1;
        for (const side which : all_sides) {
            most = std::max(most, sides[which].rule.reach);
        }
        for (const obstacle_rule<Fluid>& each : obstacles) {
            most = std::max(most, each.rule.reach);
        }
        return most;
    }

    template <side First, boundary_policy A, boundary_policy B>
    void add(const side_pair<First, A, B>& pair) {
        once(First == side::left ? "left_right" : "bottom_top");
        sides[First] = {erase<Fluid>(pair.first), run_along_side<Fluid, A>};
        sides[facing(First)] = {erase<Fluid>(pair.second), run_along_side<Fluid, B>};
    }

    template <side First>
    void add(const periodic_pair<First>& pair) {
        once(First == side::left ? "left_right" : "bottom_top");
        (First == side::left ? pressure_drop.x : pressure_drop.y) =
            require_finite("pressure_drop", pair.joint.pressure_drop);
    }

    template <wall_policy Rule>
    void add(const obstacle<Rule>& given) {
        obstacles.push_back(
            {erase<Fluid>(given.wall), region_of(given.solid), run_along_obstacle<Fluid, Rule>});
        link_obstacles =
            [](scene<Fluid>& world,
               const std::vector<obstacle_rule<Fluid>>& all) -> std::unique_ptr<obstacle_set<Fluid>> {
            return std::make_unique<obstacle_links<Fluid>>(world, all);
        };
    }

    template <wall_policy Rule>
    void add(const std::vector<obstacle<Rule>>& many) {
        for (const obstacle<Rule>& each : many) {
            add(each);
        }
    }

    void add(const body_force& given) {
        once("body_force");
        force = given.force;
        relax = force.is_constant() ? relax_under_uniform_force<Fluid> : relax_under_force_field<Fluid>;
    }

    void add(const stepper_options& given) {
        once("stepper_options");
        options = given;
    }

    void add(const blocking& given) { plan = given; }
    void add(single_process /*alone*/) { once("the processes"); }

    template <distribution P>
    void add(const P& given) {
        once("the processes");
        ranks = make_partition(given);
    }

private:
    [[gnu::cold, gnu::noinline]] void once(std::string_view part) {
        if (std::find(given_.begin(), given_.end(), part) != given_.end()) {
            reject({"a stepper was given ", part, " twice"});
        }
        given_.push_back(part);
    }

    std::vector<std::string_view> given_;
};

}  // namespace ricochet::detail
