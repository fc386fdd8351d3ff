#pragma once

// A boundary policy and its fluid behind one type, which depends on the precision alone.

#include <algorithm>
#include <array>
#include <memory>
#include <ricochet/boundary/bouzidi_interpolation.hpp>
#include <ricochet/boundary/centred_interpolation.hpp>
#include <ricochet/boundary/condition.hpp>
#include <ricochet/boundary/generalized_bounce_back.hpp>
#include <ricochet/boundary/multireflection.hpp>
#include <ricochet/collision/fluid_model.hpp>
#include <ricochet/links/fallbacks.hpp>
#include <string_view>

namespace ricochet::detail {

template <collision_policy Fluid, boundary_policy Rule>
struct bound_rule {
    Fluid fluid;
    prepared<Rule> rule;
};

/// What a rule imposes and how far it reads.
struct rule_facts {
    boundary_kind kind = boundary_kind::wall;
    int reach = 0;
    bool classical = false;
    bool carries_mass = false;
    bool completes_flux = false;
    bool has_link_weights = false;  ///< it is linear in the populations that `linear_links` has
    bool quiet = false;
    bool ignores_shear = false;
    bool stands_inflow = true;
    bool ignores_viscosity = false;  ///< with two relaxation times, in steady Stokes flow
    boundary_data data;
};

template <precision T>
struct erased_rule : rule_facts {
    using call = T (*)(const void* bound, const any_source<T>&, const link_facts<T>&);

    std::shared_ptr<const void> bound;
    call call_rule = nullptr;
    call call_missed_flux = nullptr;  ///< null unless it `completes_flux`
    call call_along_side = nullptr;   ///< null unless it `carries_mass`
    int (*call_order)(const void* bound, const link_facts<T>&) = nullptr;  ///< null unless it steps down

    [[nodiscard]] bool steps_down() const { return call_order != nullptr; }

    /// What a sum over the nodes of the link's line misses of the momentum across it.
    [[nodiscard]] basic_vec2<T> missed_momentum(const any_source<T>& source,
                                                const link_facts<T>& facts) const {
        if (!completes_flux || facts.direction > 4) {
            return {};
        }
        const offset e = d2q9::velocities[facts.direction];
        return call_missed_flux(bound.get(), source, facts) * convert<T>(offset{e.y, -e.x});
    }

    /// What a link with these facts steps down to.
    [[nodiscard]] fallback_rule step_on(const link_facts<T>& facts) const {
        if (!steps_down() || call_order(bound.get(), facts) == call_order(bound.get(), {})) {
            return fallback_rule::none;
        }
        return static_cast<fallback_rule>(call_order(bound.get(), facts));
    }

    [[nodiscard]] T incoming(const any_source<T>& source, const link_facts<T>& facts) const {
        return call_rule(bound.get(), source, facts);
    }
};

template <boundary_policy Rule>
constexpr bool is_classical([[maybe_unused]] const Rule& rule) {
    if constexpr (std::same_as<Rule, generalized_bounce_back>) {
        return rule.is_classical();
    } else {
        return std::same_as<Rule, classical_bounce_back>;
    }
}

template <boundary_policy Rule>
inline constexpr bool ignores_viscosity =
    std::same_as<Rule, centred_interpolation> || std::same_as<Rule, multireflection> || !wall_policy<Rule>;

/// For a link that lacks a node which a rule reads: the rule of its kind that needs no neighbour.
template <boundary_policy Rule>
using fallback_of = std::conditional_t<pressure_policy<Rule>, anti_bounce_back, classical_bounce_back>;

/// `fluid` is the one that walls see.
template <collision_policy Fluid, boundary_policy Rule, precision T = typename Fluid::real>
RICOCHET_COLD erased_rule<T> erase(const Fluid& fluid, const condition<Rule>& given) {
    using bound = bound_rule<Fluid, Rule>;
    erased_rule<T> erased_one{
        {.kind = kind_of<Rule>(),
         .reach = reach_of<Rule>(),
         .classical = is_classical(given.rule),
         .carries_mass = carries_mass<prepared<Rule>>,
         .completes_flux = completes_flux<prepared<Rule>>,
         .has_link_weights = is_classical(given.rule) || std::same_as<Rule, centred_interpolation> ||
                             std::same_as<Rule, bouzidi_interpolation>,
         .quiet = std::same_as<Rule, quiet_pressure>,
         .ignores_shear = std::same_as<Rule, anti_bounce_back>,
         .stands_inflow = !std::same_as<Rule, extrapolation>,
         .ignores_viscosity = is_classical(given.rule) || ignores_viscosity<Rule>,
         .data = given.data},
        std::make_shared<const bound>(bound{fluid, prepare(given.rule, fluid.parameters())}),
        [](const void* erased, const any_source<T>& source, const link_facts<T>& facts) {
            const bound& both = *static_cast<const bound*>(erased);
            return static_cast<T>(both.rule.incoming(link<Fluid>{both.fluid, source, facts}));
        }};
    if constexpr (steps_down<prepared<Rule>>) {
        erased_one.call_order = [](const void* erased, const link_facts<T>& facts) {
            return static_cast<const bound*>(erased)->rule.order_on(facts);
        };
    }
    if constexpr (completes_flux<prepared<Rule>>) {
        erased_one.call_missed_flux = [](const void* erased, const any_source<T>& source,
                                         const link_facts<T>& facts) {
            const bound& both = *static_cast<const bound*>(erased);
            return both.rule.missed_flux(link<Fluid>{both.fluid, source, facts});
        };
    }
    if constexpr (carries_mass<prepared<Rule>>) {
        erased_one.call_along_side = [](const void* erased, const any_source<T>& source,
                                        const link_facts<T>& facts) {
            const bound& both = *static_cast<const bound*>(erased);
            return both.rule.mass_along_side(link<Fluid>{both.fluid, source, facts});
        };
    }
    return erased_one;
}

constexpr bool is_within_reach(int reach, offset node) {
    return node.x >= -reach && node.x <= reach && node.y >= -reach && node.y <= reach;
}

inline void require_within_reach(std::string_view name, int reach, offset node) {
    if (!is_within_reach(reach, node)) {
        reject({"the rule on ", name, " reads the node (", node.x, ", ", node.y, "), beyond its reach of ",
                reach});
    }
}

/// The k for which a node that an obstacle's rule reads is k e from the link's.
inline int steps_along(offset e, int reach, offset node) {
    for (int k = 0; k <= reach; ++k) {
        if (node == k * e) {
            return k;
        }
    }
    require_within_reach("an obstacle", reach, node);
    reject({"the rule on an obstacle reads the node (", node.x, ", ", node.y,
            "), which is not along its link (", e.x, ", ", e.y, ")"});
}

/// What a rule reads for one link.
class footprint {
public:
    /// Of a node within `max_reach`.
    void add_node(offset node) {
        if (std::find(begin(), end(), node) == end()) {
            nodes_[count_++] = node;
        }
    }

    void add_data_time(double tau) {
        first_data_time_ = data_reads_++ == 0 ? tau : first_data_time_;
        has_one_data_time_ = has_one_data_time_ && tau == first_data_time_;
    }

    [[nodiscard]] const offset* begin() const { return nodes_.data(); }
    [[nodiscard]] const offset* end() const { return nodes_.data() + count_; }
    [[nodiscard]] double first_data_time() const { return first_data_time_; }
    [[nodiscard]] bool has_one_data_time() const { return has_one_data_time_; }

private:
    static constexpr std::size_t width = 2 * max_reach + 1;

    std::array<offset, width * width> nodes_{};
    int count_ = 0;
    int data_reads_ = 0;
    double first_data_time_ = 0;
    bool has_one_data_time_ = true;
};

/// Finds the footprint by trying the rule on a fluid at rest. A rule may read more in other states, so
/// every source checks its reads as well.
template <precision T>
RICOCHET_COLD RICOCHET_NOINLINE footprint footprint_of(const erased_rule<T>& rule, std::string_view name,
                                                       const link_facts<T>& facts) {
    struct recorder final : any_source<T> {
        std::string_view name;
        int reach = 0;
        mutable footprint read;

        [[nodiscard]] populations<T> f(offset from_node) const override {
            require_within_reach(name, reach, from_node);
            read.add_node(from_node);
            return {};
        }
        [[nodiscard]] basic_vec2<T> momentum(double tau) const override {
            read.add_data_time(tau);
            return {};
        }
        [[nodiscard]] T side_drho(double tau) const override { return momentum(tau).x; }
    } source;
    source.name = name;
    source.reach = rule.reach;
    if (!is_finite(rule.incoming(source, facts))) {
        reject({"the rule on ", name, " is not finite for a fluid at rest: check its parameters"});
    }
    return source.read;
}

}  // namespace ricochet::detail
