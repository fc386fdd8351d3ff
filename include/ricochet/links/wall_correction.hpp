#pragma once

#include <cstdint>
#include <ricochet/links/link_record.hpp>
#include <ricochet/storage/population_window.hpp>
#include <vector>

namespace ricochet::detail {

/// What a correction does to one link in a step.
struct link_correction {
    double added = 0;  ///< to the population that enters

    /// On a link along an axis: what a sum over the nodes of its line misses of the flux towards (ey, -ex).
    double missed_flux = 0;

    /// Of the mass that it adds, this much has come through a pressure side, which has that number.
    double passed_on = 0;
    int next_boundary = 0;

    /// This much of it was taken from the node's own population at rest.
    double from_rest = 0;
};

/// Adds to what the rules of some walls have given, from more nodes than one link can read, and remembers a
/// few numbers of each of those nodes. `no_slip` is bounce back with such a correction.
template <precision T>
class wall_correction {
public:
    /// How many rows and columns from a link's node it reads.
    static constexpr int reach = 4;
    static constexpr int numbers_a_node = 3;

    virtual ~wall_correction() = default;

    /// Takes the nodes of a tile that has just been relaxed, once a step.
    virtual void capture(const population_window<T>& relaxed, tile part, std::int64_t time) = 0;

    /// The same for a measurement, which it does not remember.
    virtual void capture_all(basic_function_ref<populations<T>, offset> relaxed, range rows,
                             std::int64_t time) = 0;

    /// Once the rules have run.
    virtual void apply(const population_window<T>& next, tile part, std::int64_t time) const = 0;

    /// For each record of the table, in the step from a time that has been captured.
    [[nodiscard]] virtual std::vector<link_correction> measure(std::int64_t time) const = 0;

    /// Forgets all. The flow at `time` then counts as one that has always been so.
    virtual void restart(std::int64_t time) = 0;
    [[nodiscard]] virtual bool starts_at(std::int64_t time) const = 0;

    /// Makes what it remembers count at any time.
    virtual void go_on() = 0;

    /// What it remembers of a row, as `numbers_a_node` for every column: 0 where it has no node.
    virtual void read_row(int j, T* to) const = 0;
    virtual void write_row(int j, const T* from) = 0;
};

}  // namespace ricochet::detail
