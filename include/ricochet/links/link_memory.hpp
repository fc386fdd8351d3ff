#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <ricochet/geometry/stretch.hpp>
#include <ricochet/links/link_record.hpp>
#include <span>
#include <vector>

namespace ricochet::detail {

/// A few numbers that a boundary remembers of each node, and with which it adjusts what its rule has given.
/// Checkpoints and halos carry the numbers without knowing what they mean.
template <precision T>
class link_memory {
public:
    link_memory(const stretch& nodes, int numbers)
        : nodes_(nodes), numbers_(numbers), values_(std::size_t{2} * numbers * nodes.held().size()) {}
    virtual ~link_memory() = default;

    /// By how much it raises the side's pressure at a node.
    [[nodiscard]] virtual double excess_pressure(int s, std::int64_t time) = 0;

    /// What to add to the links of one node in the step from `time`, given the mass that leaves along each.
    /// It remembers the step only if that `is_taken`.
    virtual std::array<double, 3> additions(std::span<const link_record<T>> links,
                                            const std::array<double, 3>& leaving, std::int64_t time,
                                            bool is_taken) = 0;

    /// Forgets all. Unless it is to be `active`, the rule runs alone from now on.
    void restart(bool active) {
        std::fill(values_.begin(), values_.end(), 0.0);
        is_active_ = active;
    }

    [[nodiscard]] bool is_active() const { return is_active_; }
    [[nodiscard]] const stretch& nodes() const { return nodes_; }
    [[nodiscard]] int numbers() const { return numbers_; }

    /// There is a copy for even and one for odd times, so that neighbours can be a step apart.
    [[nodiscard]] std::span<double> at(int s, std::int64_t time) {
        const std::size_t node = (time & 1) * nodes_.held().size() + (s - nodes_.held().begin);
        return {&values_[node * numbers_], static_cast<std::size_t>(numbers_)};
    }

private:
    const stretch& nodes_;
    int numbers_;
    bool is_active_ = true;
    std::vector<double> values_;
};

}  // namespace ricochet::detail
