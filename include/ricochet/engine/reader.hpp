#pragma once

// From stored populations to the flow that they stand for, and back.

#include <cstddef>
#include <cstdint>
#include <ricochet/engine/mass.hpp>
#include <stdexcept>

namespace ricochet::detail {

/// What the storage holds.
enum class contents {
    rest,  ///< a fluid that has never moved
    rest_being_replaced,
    flow,
    nothing  ///< rows of different times, during a pass or after an exception in one
};

template <precision T>
class reader {
public:
    reader(const flow_state<T>& flow, const mass_keeper<T>& mass) : flow_(flow), mass_(mass) {}

    [[nodiscard]] contents holds() const { return holds_; }
    void set(contents now) { holds_ = now; }

    void require_whole() const {
        if (holds_ != contents::rest && holds_ != contents::flow) {
            throw std::logic_error(
                "an exception left this stepper between two steps: initialize it or load a checkpoint");
        }
    }

    [[nodiscard]] node_state state(offset node, std::int64_t time) const {
        if (flow_.solids.is_solid(node)) {
            return {};
        }
        return flow_.fluid.state_of(corrected(node, time), force_at(node, time));
    }

    /// What the coming step makes of a node.
    [[nodiscard]] populations<T> relaxed(offset node, std::int64_t time) const {
        if (flow_.solids.is_solid(node)) {
            return {};
        }
        const populations<double> f = corrected(node, time);
        return flow_.fluid.relax(for_directions([&](int e) { return static_cast<T>(f[e]); }),
                                 flow_.force.at(node, time));
    }

    void read_row(int j, std::int64_t time, T* row) const {
        require_whole();
        const int nx = flow_.layout.size.nx;
        flow_.values.read(j, time, nx, row);
        if (!flow_.solids.any_in_row(j)) {
            return;
        }
        for (int i = 0; i < nx; ++i) {
            if (flow_.solids.is_solid({i, j})) {
                put_node({}, i, row);
            }
        }
    }

    /// Row j at time 0, as `read_row` would give it.
    void initial_row(basic_function_ref<initial_state, double, double> state_at, int j, T* row) const {
        for (int i = 0; i < flow_.layout.size.nx; ++i) {
            if (flow_.solids.is_solid({i, j})) {
                put_node({}, i, row);
                continue;
            }
            const vec2 at = position_of(i, j);
            const initial_state given = state_at(at.x, at.y);
            const populations<double> f = flow_.fluid.populations_of(given, force_at({i, j}, 0));
            // The linear scheme has a free scale, so any density is a valid state of it.
            if (!is_finite(sum_of(f)) || (flow_.fluid.has_inertia() && given.density <= 0)) {
                reject({"the initial state is not finite, or its density not positive, at x = ", at.x,
                        ", y = ", at.y});
            }
            put_node(f, i, row);
        }
    }

private:
    [[nodiscard]] vec2 force_at(offset node, std::int64_t time) const {
        return convert<double>(flow_.force.at(node, time));
    }

    [[nodiscard]] RICOCHET_NOINLINE populations<double> corrected(offset node, std::int64_t time) const {
        if (holds_ == contents::rest_being_replaced) {
            return flow_.fluid.populations_of({}, force_at(node, 0));
        }
        require_whole();
        return mass_.corrected(node, time);
    }

    void put_node(const populations<double>& f, int i, T* row) const {
        for (std::ptrdiff_t e = 0; e < d2q9::size; ++e) {
            row[e * flow_.layout.size.nx + i] = static_cast<T>(f[e]);
        }
    }

    const flow_state<T>& flow_;
    const mass_keeper<T>& mass_;
    contents holds_ = contents::rest;
};

}  // namespace ricochet::detail
