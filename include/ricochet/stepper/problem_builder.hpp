#pragma once

// Collects a stepper's parts. This is where each policy is compiled into its loop.

#include <algorithm>
#include <array>
#include <memory>
#include <ricochet/collision/check.hpp>
#include <ricochet/engine/problem.hpp>
#include <ricochet/links/obstacle_links.hpp>
#include <ricochet/links/quiet_side.hpp>
#include <ricochet/links/trial.hpp>
#include <ricochet/platform/partition.hpp>
#include <ricochet/stepper/parts.hpp>
#include <span>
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

/// Notes the parts that may be given only once.
class given_parts {
public:
    enum single { left_right, bottom_top, body_force, options, processes, count };

    RICOCHET_COLD RICOCHET_NOINLINE void add(single part) {
        if (std::exchange(is_given_[part], true)) {
            constexpr std::array names{"left_right", "bottom_top", "body_force", "stepper_options",
                                       "the processes"};
            reject({"a stepper was given ", names[part], " twice"});
        }
    }

private:
    std::array<bool, count> is_given_{};
};

template <collision_policy Fluid, precision T = typename Fluid::real>
class problem_builder {
    using at_walls = wall_fluid<Fluid>;

public:
    problem_builder(grid size, const Fluid& fluid)
        : parts{size, checked_model_of(fluid)},
          at_walls_(std::make_shared<const at_walls>(wall_fluid_of(fluid))) {}

    problem<T> parts;
    wall_user user = parts.fluid.is_mrt ? wall_user::stepper_with_mrt : wall_user::fixed_rates;
    std::unique_ptr<partition> ranks = std::make_unique<partition>();

    template <side First, side_conditions A, side_conditions B>
    void add(const side_pair<First, A, B>& pair) {
        given_.add(First == side::left ? given_parts::left_right : given_parts::bottom_top);
        add_side({First, parts.size}, pair.first);
        add_side({facing(First), parts.size}, pair.second);
    }

    template <side First>
    void add(const periodic_pair<First>& pair) {
        given_.add(First == side::left ? given_parts::left_right : given_parts::bottom_top);
        (First == side::left ? parts.pressure_drop.x : parts.pressure_drop.y) =
            require_finite("pressure_drop", pair.joint.pressure_drop);
    }

    template <wall_policy Rule>
    void add(const obstacle<Rule>& given) {
        explain_curved_wall<Rule>();
        try_once(given.wall.rule, fractions_on_obstacle);
        parts.rules.obstacles.push_back({erase(at_walls_, given.wall), region_of(given.solid)});
        parts.rules.link_obstacles = link_obstacles<T>;
        add_correction<prepared<Rule>>();
    }

    template <wall_policy Rule>
    void add(const std::vector<obstacle<Rule>>& many) {
        for (const obstacle<Rule>& each : many) {
            add(each);
        }
    }

    void add(const body_force& given) {
        given_.add(given_parts::body_force);
        parts.force = given.force;
    }

    void add(const stepper_options& given) {
        given_.add(given_parts::options);
        parts.threads = given.threads;
        parts.hold_mass = given.hold_mass;
        parts.vector_bytes = given.vector_bytes;
    }

    void add(const blocking& given) { parts.plan = given; }
    void add(single_process /*alone*/) { given_.add(given_parts::processes); }

    template <distribution P>
    void add(const P& given) {
        given_.add(given_parts::processes);
        ranks = make_partition(given);
        parts.exchange_halo = exchange_halo<T>;
    }

    /// For a stepper, once it has all its parts.
    template <bool Forced>
    void add_kernel(const Fluid& fluid) {
        using form = typename kernel_form<Fluid>::type;
        parts.kernel_collision = std::make_shared<const form>(fluid);
        if constexpr (Forced) {
            parts.choose_kernel = parts.force.is_constant() ? kernel_for<form, force_kind::uniform>
                                                            : kernel_for<form, force_kind::field>;
        } else {
            parts.choose_kernel = kernel_for<form, force_kind::none>;
        }
    }

    /// The same as `add` does for each stretch of a side, but with no trial.
    template <boundary_condition Given>
    void add_untried(side which, const Given& given, int end) {
        const auto with_data = as_condition(given);
        using rule = decltype(with_data.rule);
        static_assert(!carries_mass<prepared<rule>> || reach_of<rule>() < max_reach,
                      "a wall that carries mass may have a reach of 0 or 1");
        side_rule<T> made{erase(at_walls_, with_data), run_along_side<at_walls, prepared<rule>>};
        if constexpr (std::same_as<Given, quiet_condition>) {
            made.make_memory = make_quiet_side<T>;
        }
        parts.rules.sides.add(which, std::move(made), end);
        add_correction<prepared<rule>>();
        if constexpr (may_move<Given>) {
            parts.rules.sides.end_push = end_push<T>;
        }
    }

private:
    template <boundary_policy Rule>
    void add_correction() {
        if constexpr (is_corrected<Rule>) {
            parts.rules.make_correction = Rule::template correction<T>();
        }
    }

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
        try_once(as_condition(given).rule, std::array{0.5});
        add_untried(which, given, end);
    }

    /// Many obstacles, or the four sides, often have one wall.
    template <boundary_policy Rule>
    void try_once([[maybe_unused]] const Rule& rule, [[maybe_unused]] std::span<const double> fractions) {
        if constexpr (needs_trial<Rule>) {
            const trial next{Rule::tried_as, fractions.size()};
            if (std::find(trials_.begin(), trials_.end(), next) == trials_.end()) {
                try_wall(rule, at_walls_->parameters(), user, fractions);
                trials_.push_back(next);
            }
        }
    }

    /// A wall's name, and at how many fractions it was tried.
    using trial = std::pair<std::string_view, std::size_t>;

    std::shared_ptr<const at_walls> at_walls_;
    given_parts given_;
    std::vector<trial> trials_;
};

}  // namespace ricochet::detail
