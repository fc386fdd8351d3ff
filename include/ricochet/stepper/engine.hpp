#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <ricochet/collision/node_state.hpp>
#include <ricochet/stepper/boundaries.hpp>
#include <ricochet/stepper/halo.hpp>
#include <ricochet/stepper/mass.hpp>
#include <ricochet/stepper/watchdog.hpp>
#include <stdexcept>
#include <vector>

namespace ricochet::detail {

/// The machinery behind `stepper`, for the library's own use. Between calls the storage holds every
/// population of the present time, before relaxation.
template <collision_policy Fluid>
class engine {
    using T = typename Fluid::real;
    using equilibrium = typename Fluid::equilibrium_type;

public:
    /// Does not communicate, so that a failure here can be shared; `start` comes next.
    [[gnu::cold, gnu::noinline]] engine(grid size, const Fluid& fluid, const setup<Fluid>& parts,
                                        partition& ranks)
        : ranks_(ranks),
          lag_(parts.lag()),
          threads_(threads_for(require_valid(size), parts, ranks)),
          plan_(plan_for(size, parts)),
          world_(fluid, domain_for(size, fluid, parts), regions_of(parts), parts.force),
          order_(world_.where, world_.values.width(), line<T>, lag_, threads_, plan_),
          relax_(parts.relax),
          walls_(world_, parts),
          watch_(world_),
          halo_(world_.where, world_.values, ranks),
          holds_mass_(parts.options.hold_mass && walls_.any_rule([](const erased_rule<Fluid>&) {
              return true;
          }) && !walls_.any_rule([](const erased_rule<Fluid>& rule) {
              return rule.kind == boundary_kind::pressure;
          })) {
        for_rows(world_.where.held, threads_, [&](int j) { world_.values.clear(j); });
    }

    /// Puts the fluid at rest. Under a force that is not the same as all populations being zero.
    [[gnu::cold, gnu::noinline]] void start(bool forced) {
        if (forced) {
            initialize([](double, double) { return initial_state{}; });
        }
        require_no_net_inflow();
        settle();
    }

    [[nodiscard]] const scene<Fluid>& world() const { return world_; }
    [[nodiscard]] const boundaries<Fluid>& walls() const { return walls_; }
    [[nodiscard]] partition& ranks() const { return ranks_; }
    [[nodiscard]] int threads() const { return threads_; }
    [[nodiscard]] std::int64_t time() const { return time_; }
    [[nodiscard]] bool holds_mass() const { return holds_mass_; }

    /// The mean density, less 1, that a closed domain keeps.
    [[nodiscard]] double held_drho() const { return held_drho_; }

    [[nodiscard]] bool has_steady_data() const {
        return world_.force.is_steady() &&
               !walls_.any_rule([](const erased_rule<Fluid>& rule) { return !rule.data.is_steady(); });
    }

    void initialize(const std::function<initial_state(double, double)>& state_at) {
        const int nx = world_.where.size.nx;
        restore(0, 0, [&](int j, T* row) {
            for (int i = 0; i < nx; ++i) {
                const populations<double> f =
                    world_.solids.is_solid({i, j}) ? populations<double>{} : initial(state_at, {i, j});
                for (std::ptrdiff_t e = 0; e < d2q9::size; ++e) {
                    row[e * nx + i] = static_cast<T>(f[e]);
                }
            }
        });
        held_drho_ = holds_mass_ ? mean_drho(world_, ranks_, threads_, time_) : 0;
        settle();
    }

    /// Replaces the whole state. `fill(j, row)` writes nine runs of nx values for each owned row, in order.
    [[gnu::noinline]] void restore(std::int64_t time, double held_drho,
                                   const std::function<void(int, T*)>& fill) {
        const int nx = world_.where.size.nx;
        intact_ = false;
        ranks_.together([&] {
            std::vector<T> row(static_cast<std::size_t>(nx) * d2q9::size);
            for (int j = world_.where.owned.begin; j < world_.where.owned.end; ++j) {
                fill(j, row.data());
                world_.values.write(j, time, nx, row.data());
            }
        });
        intact_ = true;
        time_ = time;
        held_drho_ = held_drho;
        settle();
    }

    /// Copies an owned row as `restore` takes it, with zeros for solid nodes.
    void read_row(int j, T* row) const {
        require_intact();
        const int nx = world_.where.size.nx;
        world_.values.read(j, time_, nx, row);
        for (int i = 0; i < nx && world_.solids.any_in_row(j); ++i) {
            for (std::ptrdiff_t e = 0; e < d2q9::size && world_.solids.is_solid({i, j}); ++e) {
                row[e * nx + i] = 0;
            }
        }
    }

    /// The mass is corrected at regular times counted from `origin`.
    void run(std::int64_t steps, std::int64_t origin = 0) {
        require_intact();
        constexpr int interval = mass_interval<equilibrium>;
        for (std::int64_t left = steps; left > 0;) {
            const int most = order_.depth() > 0 ? order_.depth() : 4 * watchdog<Fluid>::interval;
            const auto now = static_cast<int>(std::min(
                {left, std::int64_t{most}, holds_mass_ ? interval - (time_ - origin) % interval : left}));
            pass(now);
            left -= now;
            const bool due = (time_ - origin) % interval == 0;
            if (due && holds_mass_) {
                correct_mass(world_, pending_correction(), threads_, time_);
            }
            if ((left == 0 || due) && !has_steady_data()) {
                require_no_net_inflow();
            }
        }
        settle();
    }

    /// Makes the stored populations carry the held mass now.
    void restore_mass() {
        if (holds_mass_) {
            correct_mass(world_, pending_correction(), threads_, time_);
            settle();
        }
    }

    /// The rows that `state` can read.
    [[nodiscard]] range readable_rows() const {
        return range{world_.where.owned.begin - readable_halo, world_.where.owned.end + readable_halo}.within(
            world_.where.held);
    }

    [[nodiscard, gnu::noinline]] node_state state(offset node) const {
        if (world_.solids.is_solid(node)) {
            return {};
        }
        return state_of<equilibrium>(world_.fluid.parameters(), corrected(node),
                                     convert<double>(world_.force.at(node, time_)));
    }

    /// Lets the boundaries measure the coming step.
    void prepare_measurement() {
        const auto relaxed = [&](offset node) {
            const populations<double> f = corrected(node);
            return world_.fluid.relax(for_directions([&](int e) { return static_cast<T>(f[e]); }),
                                      world_.force.at(node, time_));
        };
        walls_.capture_from(relaxed, readable_rows(), time_);
    }

private:
    static int threads_for(grid size, const setup<Fluid>& parts, const partition& ranks) {
        const int asked = parts.options.threads;
        if (asked > 1 && !ranks.allows_threads()) {
            reject({"threads = ", asked, " needs MPI to be initialised with MPI_THREAD_FUNNELED or higher"});
        }
        // Ranks usually take a core each, so they get more threads only when asked.
        return thread_count(asked == 0 && ranks.size() > 1 ? 1 : asked, 1.0 * size.nx * size.ny);
    }

    [[nodiscard]] blocking plan_for(grid size, const setup<Fluid>& parts) const {
        const int rows = rows_a_rank(size, ranks_.size(), lag_);
        blocking plan = parts.plan.value_or(
            choose_blocking((size.nx + line<T> - 1) / line<T>, rows / threads_, lag_, ranks_.size() > 1));
        if (ranks_.size() > 1) {
            plan.depth = std::clamp(plan.depth, 1, (rows - 2) / (2 * lag_));
        }
        return plan;
    }

    [[nodiscard]] domain domain_for(grid size, const Fluid& fluid, const setup<Fluid>& parts) const {
        domain where{.size = size,
                     .periodic_x = parts.sides[side::left].is_periodic(),
                     .periodic_y = parts.sides[side::bottom].is_periodic(),
                     .density_drop = (1 / fluid.parameters().sound_speed_squared()) * parts.pressure_drop};
        assign_rows(where, ranks_, plan_.depth, lag_);
        return where;
    }

    static std::vector<region> regions_of(const setup<Fluid>& parts) {
        std::vector<region> regions;
        for (const obstacle_rule<Fluid>& each : parts.obstacles) {
            regions.push_back(each.solid);
        }
        return regions;
    }

    [[nodiscard]] populations<double> initial(const std::function<initial_state(double, double)>& state_at,
                                              offset node) const {
        const vec2 at = world_.where.position(node);
        const initial_state given = state_at(at.x, at.y);
        const populations<double> f = populations_of<equilibrium>(world_.fluid.parameters(), given,
                                                                  convert<double>(world_.force.at(node, 0)));
        if (!is_finite(sum_of(f)) || (std::same_as<equilibrium, compressible> && given.density <= 0)) {
            reject({"the initial state is not finite, or its density not positive, at x = ", at.x,
                    ", y = ", at.y});
        }
        return f;
    }

    /// One stage of a pass, on one tile.
    [[gnu::noinline]] void advance(tile part, int stage, int steps) {
        const std::int64_t time = time_ + stage;
        if (stage > 0) {
            walls_.apply(part, time - 1);
        }
        if (stage < steps) {
            relax_(world_.fluid, world_.values, world_.force, part, time);
            watch_.inspect(part, time);
            walls_.capture(part, time);
        }
    }

    void pass(int steps) {
        intact_ = correction_known_ = false;
        ranks_.share(order_.depth() > 0 ? blocked_pass(steps)
                                        : partition::failure_of([&] { flat_pass(steps); }));
        intact_ = true;
        time_ += steps;
        const std::exception_ptr diverged = partition::failure_of([&] { watch_.report(walls_); });
        ranks_.share(diverged);
    }

    void flat_pass(int steps) {
        for (int stage = 0; stage <= steps; ++stage) {
            in_parallel(order_.threads(), [&](int thread) {
                [[maybe_unused]] const subnormals_as_zero mode;
                order_.flat(thread, stage, [&](tile part, int) { advance(part, stage, steps); });
            });
        }
    }

    /// The halo travels while the trapezoids are computed. It is completed even after a failure.
    std::exception_ptr blocked_pass(int steps) {
        const auto sweep = [&](const sliding_range& rows, bool polls) {
            [[maybe_unused]] const subnormals_as_zero mode;
            order_.sweep(rows, steps, [&](tile part, int stage) {
                advance(part, stage, steps);
                if (polls && stage == 0) {
                    ranks_.advance_exchange();
                }
            });
        };
        halo_.start(steps * lag_, time_);
        const std::exception_ptr failure = partition::failure_of([&] {
            in_parallel(order_.threads(), [&](int thread) { sweep(order_.trapezoid(thread), thread == 0); });
        });
        halo_.finish(steps * lag_, time_);
        return failure ? failure : partition::failure_of([&] {
            const std::vector<sliding_range> seams = order_.seams(steps);
            const int count = static_cast<int>(seams.size());
            for_rows({0, count}, count > 1 ? order_.threads() : 1, [&](int k) { sweep(seams[k], false); });
        });
    }

    /// On several ranks, does now what a later reading could not do alone.
    [[gnu::noinline]] void settle() {
        correction_known_ = false;
        if (ranks_.size() > 1) {
            halo_.start(readable_halo, time_);
            halo_.finish(readable_halo, time_);
            static_cast<void>(pending_correction());
        }
    }

    /// What the stored populations lack of the held mass. Found when first needed.
    [[nodiscard]] mass_correction pending_correction() const {
        if (holds_mass_ && !correction_known_) {
            const std::lock_guard<std::mutex> lock(correction_guard_);
            if (!correction_known_) {
                const double mean = mean_drho(world_, ranks_, threads_, time_);
                correction_ =
                    is_finite(mean) ? correction_to<equilibrium>(held_drho_, mean) : mass_correction{};
                // In float the weights do not add up to exactly 1.
                correction_.shift /=
                    sum_of(for_directions([&](int e) { return double{world_.fluid.weight(e)}; }));
                correction_known_ = true;
            }
        }
        return correction_;
    }

    [[nodiscard]] populations<double> corrected(offset node) const {
        require_intact();
        const mass_correction by = pending_correction();
        const populations<T> f = world_.values.node(node, time_);
        return for_directions([&](int e) { return by.scale * f[e] + by.shift * world_.fluid.weight(e); });
    }

    void require_intact() const {
        if (!intact_) {
            throw std::logic_error(
                "an exception left this stepper between two steps: initialize it or load a checkpoint");
        }
    }

    /// Holding the mass would hide an inlet with no outlet, or a piston.
    [[gnu::cold, gnu::noinline]] void require_no_net_inflow() const {
        if (!holds_mass_) {
            return;
        }
        inflow mine;
        ranks_.together([&] { mine = walls_.imposed_inflow(time_); });
        std::array<double, 2> total{mine.net, mine.gross};
        ranks_.sum(total);
        if (std::abs(total[0]) > 0.05 * total[1]) {
            reject(
                {"the walls push a net flux of ", total[0], " into a closed domain at step ", time_,
                 ": add an outflow or a pressure side, or set hold_mass = false to let the density change"});
        }
    }

    partition& ranks_;
    int lag_;
    int threads_;
    blocking plan_;
    scene<Fluid> world_;
    schedule order_;
    kernel<Fluid> relax_;
    boundaries<Fluid> walls_;
    watchdog<Fluid> watch_;
    halo_exchange<T> halo_;
    bool holds_mass_;
    bool intact_ = true;
    std::int64_t time_ = 0;
    double held_drho_ = 0;
    mutable std::mutex correction_guard_;
    mutable std::atomic<bool> correction_known_ = false;
    mutable mass_correction correction_;
};

}  // namespace ricochet::detail
