#pragma once

// Holding the mass would hide an inlet with no outlet, or a piston. So before each step the flux that
// the walls' momentum asks for is added up for each held region, and a net flux is refused.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <ricochet/engine/mass.hpp>
#include <ricochet/links/boundaries.hpp>
#include <ricochet/links/side_flux.hpp>
#include <vector>

namespace ricochet::detail {

/// What one wall lets into one region.
struct inflow_sums {
    static constexpr std::size_t numbers = 4;

    double net = 0;       ///< through the true surface
    double gross = 0;     ///< the same, without signs
    double link_net = 0;  ///< the same two along an obstacle's links
    double link_gross = 0;

    /// Whether an obstacle only slides or is carried along, whatever its staircase makes of that.
    [[nodiscard]] bool lets_nothing_in() const {
        return link_gross > 0 && (std::abs(link_net) < 1e-9 * link_gross || gross < 1e-4 * link_gross);
    }
};

/// What all walls let into one region.
struct inflow_balance {
    double net = 0;
    double of_sides = 0;  ///< gross
    double of_obstacles = 0;

    /// An obstacle's flux is known less well than a side's.
    [[nodiscard]] bool is_real() const {
        return std::abs(net) > 1e-13 + 1e-3 * of_sides + 0.05 * of_obstacles;
    }
    [[nodiscard]] bool is_doubtful() const {
        return std::abs(net) > 1e-13 + 1e-5 * of_sides + 0.01 * of_obstacles;
    }
};

/// All ranks make each call together.
class inflow_guard {
public:
    virtual ~inflow_guard() = default;

    /// The largest net flux that was let pass, since it may come from the grid alone; or 0.
    [[nodiscard]] virtual double doubtful_flux() const = 0;

    /// How many of the steps from `time` may be taken. Throws if not even the first may.
    virtual int steps_allowed(std::int64_t time, int steps) = 0;
};

template <precision T>
class inflow_accounts final : public inflow_guard {
public:
    inflow_accounts(const flow_state<T>& flow, const boundaries<T>& walls, const mass_keeper<T>& mass,
                    partition& ranks)
        : flow_(flow), walls_(walls), mass_(mass), ranks_(ranks) {
        ranks.together([&] { find_openings(); });
        number_accounts();
    }

    [[nodiscard]] bool is_needed() const { return !accounts_.empty(); }

    [[nodiscard]] double doubtful_flux() const override { return doubtful_flux_; }

    int steps_allowed(std::int64_t time, int steps) override {
        const std::vector<double> coarse = sums(time, steps, 1);
        for (int step = 0; step < steps; ++step) {
            double flux = net_flux(&coarse[step * numbers_a_step()], &inflow_balance::is_doubtful);
            if (flux == 0) {
                continue;
            }
            // A profile with a jump needs finer steps than the lattice's, before the user is blamed.
            constexpr int pieces_a_cell = 256;
            const bool real =
                net_flux(&coarse[step * numbers_a_step()], &inflow_balance::is_real) != 0 &&
                net_flux(sums(time + step, 1, pieces_a_cell).data(), &inflow_balance::is_real) != 0;
            if (real && step > 0) {
                return step;
            }
            if (real) {
                reject({"the walls push a net flux of ", flux, " into a closed region at step ", time,
                        ": add an outflow or a pressure side, or set hold_mass = false to let the density "
                        "change"});
            }
            doubtful_flux_ = std::abs(flux) > std::abs(doubtful_flux_) ? flux : doubtful_flux_;
        }
        return steps;
    }

private:
    /// A piece of a moving wall: a side's cell, or an obstacle's link.
    struct opening {
        std::int64_t account;  ///< its key at first, and then its place in `accounts_`
        const rule_traits* rule;
        const side_frame* frame = nullptr;
        int s = 0;
        side_piece wetted{};
        offset e{};
        vec2 position{};
        vec2 normal{};
    };

    [[nodiscard]] std::int64_t boundary_count() const {
        return first_obstacle + std::ssize(walls_.rules().obstacles);
    }
    [[nodiscard]] std::size_t numbers_a_step() const { return inflow_sums::numbers * accounts_.size(); }

    [[nodiscard]] bool matters(const rule_traits& rule, offset node) const {
        return !rule.data.is_at_rest() && mass_.holds(mass_.regions().region_at(node));
    }
    [[nodiscard]] std::int64_t key_of(offset node, int boundary) const {
        return mass_.regions().region_at(node) * boundary_count() + boundary;
    }

    void find_openings() {
        for (const auto& each : walls_.sides()) {
            const wetted_side& wetted = each->wetted();
            const range span = each->owned();
            for (int s = span.begin; s < span.end; ++s) {
                const offset node = each->frame().node(s, 0);
                if (wetted.touches(s) && matters(each->rule, node)) {
                    openings_.push_back(
                        {key_of(node, 0), &each->rule, &each->frame(), s,
                         within_stretch(each->frame(), each->span(), s, wetted.cell(s).wetted)});
                }
            }
        }
        for (const link_record<T>& each : walls_.obstacle_links()) {
            if (matters(each.owner->rule, each.node)) {
                openings_.push_back(
                    {.account = key_of(each.node, each.owner->number),
                     .rule = &each.owner->rule,
                     .e = each.e(),
                     .position = each.crossing(flow_.layout) + flow_.layout.length_of(each.periods),
                     .normal = walls_.normal_at(each)});
            }
        }
    }

    /// There is an account for each region with the sides, and with each obstacle.
    void number_accounts() {
        const auto place_of = [&](double key) {
            return std::lower_bound(accounts_.begin(), accounts_.end(), key);
        };
        const auto add = [&](double key) {
            if (const auto place = place_of(key); place == accounts_.end() || *place != key) {
                accounts_.insert(place, key);
            }
        };
        for (const opening& each : openings_) {
            add(static_cast<double>(each.account));
        }
        for (const double key : ranks_.gathered(accounts_)) {
            add(key);
        }
        for (opening& each : openings_) {
            each.account = place_of(static_cast<double>(each.account)) - accounts_.begin();
        }
    }

    static inflow_sums flux_of(const opening& each, double time, int pieces) {
        if (each.frame != nullptr) {
            const double flux = flux_through(*each.rule, *each.frame, each.s, each.wetted, time, pieces);
            return {flux, std::abs(flux)};
        }
        const vec2 momentum = obstacle_momentum(*each.rule, each.position, time);
        const double through = wall_push(each.e, dot(momentum, each.normal) * each.normal);
        const double along_link = wall_push(each.e, momentum);
        return {through, std::abs(through), along_link, std::abs(along_link)};
    }

    /// The `inflow_sums` of each account in each step. A callable that fails is left for the step to report.
    [[nodiscard]] std::vector<double> sums(std::int64_t time, int steps, int pieces) const {
        std::vector<double> all(steps * numbers_a_step());
        for (int step = 0; step < steps; ++step) {
            double* const now = &all[step * numbers_a_step()];
            const auto add_all = [&] {
                for (const opening& each : openings_) {
                    const inflow_sums flux = flux_of(each, static_cast<double>(time + step) + 0.5, pieces);
                    double* const to = now + inflow_sums::numbers * each.account;
                    to[0] += flux.net;
                    to[1] += flux.gross;
                    to[2] += flux.link_net;
                    to[3] += flux.link_gross;
                }
            };
            if (partition::failure_of(add_all)) {
                now[1] = -1e300;
            }
        }
        ranks_.sum(all);
        return all;
    }

    /// Of the first region whose balance fails a test, or 0.
    [[nodiscard]] double net_flux(const double* step, bool (inflow_balance::*fails)() const) const {
        if (step[1] < 0) {
            return 0;
        }
        const auto region = [&](std::size_t k) {
            return static_cast<std::int64_t>(accounts_[k]) / boundary_count();
        };
        inflow_balance balance;
        for (std::size_t k = 0; k < accounts_.size(); ++k, step += inflow_sums::numbers) {
            if (const inflow_sums wall{step[0], step[1], step[2], step[3]}; !wall.lets_nothing_in()) {
                balance.net += wall.net;
                (wall.link_gross > 0 ? balance.of_obstacles : balance.of_sides) += wall.gross;
            }
            if (k + 1 == accounts_.size() || region(k + 1) != region(k)) {
                if ((balance.*fails)()) {
                    return balance.net;
                }
                balance = {};
            }
        }
        return 0;
    }

    const flow_state<T>& flow_;
    const boundaries<T>& walls_;
    const mass_keeper<T>& mass_;
    partition& ranks_;
    std::vector<opening> openings_;
    std::vector<double> accounts_;  ///< their keys, rising
    double doubtful_flux_ = 0;
};

/// Null if no wall of a held region moves.
template <precision T>
std::unique_ptr<inflow_guard> guard_inflow(const flow_state<T>& flow, const boundaries<T>& walls,
                                           const mass_keeper<T>& mass, partition& ranks) {
    auto guard = std::make_unique<inflow_accounts<T>>(flow, walls, mass, ranks);
    return guard->is_needed() ? std::move(guard) : nullptr;
}

#ifdef RICOCHET_COMPILED
extern template std::unique_ptr<inflow_guard> guard_inflow(const flow_state<float>&, const boundaries<float>&,
                                                           const mass_keeper<float>&, partition&);
extern template std::unique_ptr<inflow_guard> guard_inflow(const flow_state<double>&,
                                                           const boundaries<double>&,
                                                           const mass_keeper<double>&, partition&);
#endif

}  // namespace ricochet::detail
