#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <ricochet/engine/inflow_guard.hpp>
#include <ricochet/engine/passes.hpp>
#include <ricochet/engine/reader.hpp>
#include <string>
#include <utility>
#include <vector>

namespace ricochet::detail {

/// What a run needs to go on, besides its time and populations.
struct engine_memory {
    std::vector<double> held_drho;  ///< of each region
    std::vector<double> of_sides;   ///< what they remember, node by node

    /// Whether what a `wall_correction` remembers counts. That comes with the rows.
    bool correction_goes_on = false;
};

/// What `stepper` runs on. It keeps the time and tells its parts when to act. Between calls the
/// storage holds every population of the present time, before relaxation. All ranks make each call
/// that changes it.
template <precision T>
class engine {
public:
    using initial_fields = basic_function_ref<initial_state, double, double>;

    /// Writes nine runs of nx values for a row. It is called for each owned row, in order.
    using row_source = function_ref<int, T*>;

    /// With all populations zero.
    static std::unique_ptr<engine> make(problem<T>& parts, partition& ranks);
    ~engine();

    [[nodiscard]] const fluid_model<T>& fluid() const { return flow_.fluid; }
    [[nodiscard]] const domain& layout() const { return flow_.layout; }
    [[nodiscard]] const solid_map& solids() const { return flow_.solids; }
    [[nodiscard]] const forcing<T>& force() const { return flow_.force; }
    [[nodiscard]] const storage<T>& values() const { return flow_.values; }
    [[nodiscard]] const boundaries<T>& walls() const { return walls_; }
    [[nodiscard]] const mass_keeper<T>& mass() const { return *mass_; }
    [[nodiscard]] double doubtful_inflow() const { return inflow_ ? inflow_->doubtful_flux() : 0; }
    [[nodiscard]] partition& ranks() const { return ranks_; }
    [[nodiscard]] int threads() const { return plan_.threads; }
    [[nodiscard]] std::int64_t time() const { return time_; }
    [[nodiscard]] bool has_steady_data() const { return flow_.force.is_steady() && has_steady_walls_; }

    /// Whether the user wants the mass held, and there is a wall that could lose some.
    [[nodiscard]] bool wants_mass_held() const { return wants_mass_held_; }

    [[nodiscard]] int vector_bytes() const { return passes_.vector_bytes(); }

    /// Changes whenever the state does, or an exception leaves none.
    [[nodiscard]] std::uint64_t revision() const { return revision_; }

    /// Whether the storage holds the flow. It does but for the moments in which that is replaced.
    [[nodiscard]] bool has_stored_flow() const {
        return reader_->holds() == contents::flow || reader_->holds() == contents::rest;
    }

    /// Under a force, a fluid at rest is not the same as all populations being zero.
    void put_at_rest();

    void initialize(const initial_fields& state_at);

    /// Replaces the time and the populations. A `wall_correction` forgets the earlier ones.
    void restore(std::int64_t time, row_source fill);

    [[nodiscard]] engine_memory memory() const;
    void set_memory(const engine_memory& known);

    /// The mass is corrected at regular times counted from `origin`.
    void run(std::int64_t steps, std::int64_t origin = 0);

    /// Makes the stored populations carry the held mass now.
    void restore_mass();

    /// Starts or stops holding the mass that each closed region has now.
    void hold_mass(bool held);

    /// Makes the sides forget what they remember. Unless that stays `active`, their rules run alone.
    void restart_memories(bool active);

    /// Of a node within `readable_halo` rows of the owned ones.
    [[nodiscard]] node_state state(offset node) const;

    /// Copies an owned row as `restore` takes it, with zeros for solid nodes.
    void read_row(int j, T* row) const;

    /// Gives the table of links what the coming step will relax the nodes to, for a measurement, and returns
    /// that step's time. Does not communicate.
    std::int64_t copy_relaxed_nodes(bool with_sides);

    [[nodiscard]] fallback_counts fallbacks() const;

private:
    engine(problem<T>& parts, partition& ranks);

    void start(const problem<T>& parts);
    void start_from(row_source fill);
    void take_pass(int steps);
    void settle();

    partition& ranks_;
    work_plan plan_;
    flow_state<T> flow_;
    boundaries<T> walls_;
    passes<T> passes_;
    bool wants_mass_held_;
    bool has_steady_walls_;
    std::optional<mass_keeper<T>> mass_;
    std::unique_ptr<inflow_guard> inflow_;
    std::optional<reader<T>> reader_;
    std::int64_t time_ = 0;
    std::uint64_t revision_ = 0;
};

/// Does not communicate, so that a failure here can be shared.
template <precision T>
RICOCHET_COLD engine<T>::engine(problem<T>& parts, partition& ranks)
    : ranks_(ranks),
      plan_(plan_work(parts, ranks)),
      flow_(parts.fluid, plan_.layout, parts.force),
      walls_(flow_, std::move(parts.rules), &flow_.values),
      passes_(flow_, parts, walls_, plan_, ranks),
      wants_mass_held_(parts.hold_mass && walls_.rules().any([](const rule_traits&) { return true; })),
      has_steady_walls_(!walls_.rules().any([](const rule_traits& rule) { return !rule.data.is_steady(); })) {
    if (walls_.obstacles() != nullptr) {
        flow_.values.find_busy(flow_.solids, flow_.layout.size.nx);
    }
    for_rows(flow_.layout.held, plan_.threads, [&](int j) { flow_.values.clear(j); });
}

template <precision T>
engine<T>::~engine() = default;

template <precision T>
RICOCHET_COLD std::unique_ptr<engine<T>> engine<T>::make(problem<T>& parts, partition& ranks) {
    std::unique_ptr<engine> made;
    ranks.together([&] { made.reset(new engine(parts, ranks)); });
    made->start(parts);
    return made;
}

template <precision T>
RICOCHET_COLD void engine<T>::start(const problem<T>& parts) {
    const obstacle_set<T>* const obstacles = walls_.obstacles();
    if (ranks_.size() > 1) {
        passes_.agree_on_vectors(parts.choose_kernel);
    }
    mass_.emplace(flow_, walls_,
                  obstacles != nullptr ? obstacles->find_regions(ranks_) : fluid_regions{flow_.layout},
                  wants_mass_held_, ranks_, plan_.threads);
    if (parts.guard_inflow != nullptr) {
        inflow_ = parts.guard_inflow(flow_, walls_, *mass_, ranks_);
    }
    reader_.emplace(flow_, *mass_);
    if (inflow_ && has_steady_walls_) {
        inflow_->steps_allowed(0, 1);
    }
    reader_->set(contents::rest);
    settle();
}

template <precision T>
RICOCHET_COLD void engine<T>::put_at_rest() {
    start_from(
        [&](int j, T* row) { reader_->initial_row([](double, double) { return initial_state{}; }, j, row); });
    reader_->set(contents::rest);
}

template <precision T>
RICOCHET_COLD void engine<T>::start_from(row_source fill) {
    restore(0, fill);
    mass_->set_targets(mass_->mean_drho(0));
    restart_memories(true);
    settle();
}

/// The new state waits in a copy until it is whole. A fluid that has never moved needs none, as it can
/// be read, and put back, without its populations.
template <precision T>
RICOCHET_COLD void engine<T>::initialize(const initial_fields& state_at) {
    const auto from_fields = [&](int j, T* row) { reader_->initial_row(state_at, j, row); };
    if (reader_->holds() == contents::flow) {
        const range rows = flow_.layout.owned;
        const std::ptrdiff_t length = std::ptrdiff_t{d2q9::size} * flow_.layout.size.nx;
        buffer<T> copy;
        const auto row_of = [&](int j) { return copy.data() + (j - rows.begin) * length; };
        ranks_.together([&] {
            copy = buffer<T>("the initial state", static_cast<double>(length) * rows.size());
            for (int j = rows.begin; j < rows.end; ++j) {
                from_fields(j, row_of(j));
            }
        });
        start_from([&](int j, T* row) { std::copy_n(row_of(j), length, row); });
        return;
    }
    const bool at_rest = reader_->holds() == contents::rest;
    try {
        start_from(from_fields);
    } catch (...) {
        if (at_rest) {
            put_at_rest();
        }
        throw;
    }
}

template <precision T>
void engine<T>::restore(std::int64_t time, row_source fill) {
    const int nx = flow_.layout.size.nx;
    const bool at_rest = reader_->holds() == contents::rest;
    reader_->set(at_rest ? contents::rest_being_replaced : contents::nothing);
    ++revision_;
    if (walls_.correction() != nullptr) {
        walls_.correction()->restart(time);
    }
    const std::exception_ptr failure = partition::failure_of([&] {
        std::vector<T> row(static_cast<std::size_t>(nx) * d2q9::size);
        for (int j = flow_.layout.owned.begin; j < flow_.layout.owned.end; ++j) {
            fill(j, row.data());
            flow_.values.write(j, time, nx, row.data());
        }
    });
    reader_->set(contents::nothing);
    ++revision_;
    ranks_.share(failure);
    reader_->set(contents::flow);
    time_ = time;
    settle();
}

template <precision T>
engine_memory engine<T>::memory() const {
    engine_memory known{mass_->targets(), {}};
    walls_.for_each_memory([&](link_memory<T>& each) {
        for (int s = each.nodes().span().begin; s < each.nodes().span().end; ++s) {
            for (int k = 0; k < each.numbers(); ++k) {
                known.of_sides.push_back(each.nodes().owned().contains(s) ? each.at(s, time_)[k] : 0);
            }
        }
    });
    ranks_.sum(known.of_sides);
    known.correction_goes_on = walls_.correction() != nullptr && !walls_.correction()->starts_at(time_);
    return known;
}

template <precision T>
void engine<T>::set_memory(const engine_memory& known) {
    mass_->set_targets(known.held_drho);
    if (known.correction_goes_on) {
        walls_.correction()->go_on();
    }
    const double* from = known.of_sides.data();
    walls_.for_each_memory([&](link_memory<T>& each) {
        for (int s = each.nodes().span().begin; s < each.nodes().span().end; ++s, from += each.numbers()) {
            if (each.nodes().owned().contains(s)) {
                std::copy_n(from, each.numbers(), each.at(s, time_).begin());
            }
        }
    });
    settle();
}

template <precision T>
void engine<T>::run(std::int64_t steps, std::int64_t origin) {
    reader_->require_whole();
    if (steps == 0) {
        return;
    }
    const auto since_correction = [&] { return (time_ - origin) % mass_->interval(); };
    for (const std::int64_t first = time_; time_ - first < steps;) {
        std::int64_t now = std::min<std::int64_t>(steps - (time_ - first), passes_.most_steps());
        if (mass_->holds_any()) {
            now = std::min(now, mass_->interval() - since_correction());
        }
        take_pass(static_cast<int>(now));
        if (mass_->holds_any() && since_correction() == 0) {
            mass_->correct(time_);
        }
    }
    settle();
}

/// Takes fewer steps if a later one would have to be refused.
template <precision T>
void engine<T>::take_pass(int steps) {
    try {
        if (inflow_ && !has_steady_walls_) {
            steps = inflow_->steps_allowed(time_, steps);
        }
        reader_->set(contents::nothing);
        ++revision_;
        mass_->forget_corrections();
        passes_.take(time_, steps);
        reader_->set(contents::flow);
        time_ += steps;
        passes_.report_divergence();
    } catch (...) {
        if (reader_->holds() != contents::nothing) {
            settle();
        }
        throw;
    }
}

template <precision T>
void engine<T>::restore_mass() {
    if (mass_->holds_any()) {
        mass_->correct(time_);
        settle();
    }
}

template <precision T>
void engine<T>::hold_mass(bool held) {
    mass_->set_wanted(held);
    mass_->set_targets(mass_->mean_drho(time_));
    settle();
}

template <precision T>
void engine<T>::restart_memories(bool active) {
    walls_.for_each_memory([&](link_memory<T>& each) { each.restart(active); });
    ++revision_;
}

/// On several ranks, does now what a later reading could not do alone.
template <precision T>
RICOCHET_NOINLINE void engine<T>::settle() {
    ++revision_;
    mass_->forget_corrections();
    if (ranks_.size() > 1) {
        passes_.refresh_halo(time_);
        mass_->prepare_reading(time_);
    }
}

template <precision T>
node_state engine<T>::state(offset node) const {
    return reader_->state(node, time_);
}

template <precision T>
void engine<T>::read_row(int j, T* row) const {
    reader_->read_row(j, time_, row);
}

template <precision T>
std::int64_t engine<T>::copy_relaxed_nodes(bool with_sides) {
    reader_->require_whole();
    const domain& layout = flow_.layout;
    const int halo = readable_halo(plan_.lag);
    const range rows = range{layout.owned.begin - halo, layout.owned.end + halo}.within(layout.held);
    const auto relaxed = [&](offset node) { return reader_->relaxed(node, time_); };
    walls_.capture_all(relaxed, rows, with_sides, time_);
    return time_;
}

template <precision T>
fallback_counts engine<T>::fallbacks() const {
    const fallback_counts own = walls_.fallbacks();
    std::array<double, 3> all{static_cast<double>(own.parabolic), static_cast<double>(own.linear),
                              static_cast<double>(own.classical)};
    ranks().sum(all);
    return {std::llround(all[0]), std::llround(all[1]), std::llround(all[2])};
}

#ifdef RICOCHET_COMPILED
extern template class engine<float>;
extern template class engine<double>;
#endif

}  // namespace ricochet::detail
