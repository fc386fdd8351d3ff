#pragma once

// What `boundary_set` runs on: a stepper's boundaries, on the populations of a caller.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <ricochet/engine/assembly.hpp>
#include <stdexcept>

namespace ricochet::detail {

/// Rows beyond the block are numbered as those of another rank would be.
inline domain cut_to_block(domain layout, tile block) {
    const range whole{0, layout.size.ny};
    layout.columns = block.columns;
    layout.owned = layout.held = layout.linked = block.rows;
    layout.wraps = layout.periodic_y && block.rows.size() == whole.size();
    if (block.rows.size() < whole.size()) {
        const range around{block.rows.begin - (max_reach + 1), block.rows.end + (max_reach + 1)};
        layout.held = layout.periodic_y ? around : around.within(whole);
    }
    return layout;
}

template <precision T>
class array_engine {
public:
    RICOCHET_COLD array_engine(const assembly<T>& parts, tile block)
        : parts_(parts),
          setting_(parts.fluid, cut_to_block(parts.bare_domain(), block), parts.force),
          walls_(setting_, parts.rules, nullptr) {
        for (int reach = 1; reach <= max_reach && !is_whole(); ++reach) {
            ghosts_ += parts.rules.any([&](const rule_facts& rule) { return rule.reach >= reach; }) ? 1 : 0;
        }
        for (const auto& each : walls_.quiet_sides()) {
            const side_links<T>& links = each->links();
            if (!links.nodes().owned().empty() &&
                links.nodes().owned().size() < links.nodes().span().size()) {
                reject({"quiet_outflow() remembers its neighbours, so one block must have all of ",
                        links.name(), ": split the grid the other way, or use pressure()"});
            }
        }
    }

    [[nodiscard]] const fluid_model<T>& fluid() const { return setting_.fluid; }
    [[nodiscard]] const domain& layout() const { return setting_.layout; }
    [[nodiscard]] const solid_map& solids() const { return setting_.solids; }
    [[nodiscard]] const boundaries<T>& walls() const { return walls_; }
    [[nodiscard]] partition& ranks() { return alone_; }
    [[nodiscard]] std::uint64_t revision() const { return revision_; }

    [[nodiscard]] grid block_size() const { return {layout().columns.size(), layout().owned.size()}; }
    [[nodiscard]] bool is_whole() const { return block_size() == layout().size; }
    [[nodiscard]] int ghosts() const { return ghosts_; }

    /// The same boundaries on all of the grid, in a fluid at rest.
    [[nodiscard]] std::unique_ptr<array_engine> on_whole_grid() const {
        auto whole =
            std::make_unique<array_engine>(parts_, tile{{0, layout().size.nx}, {0, layout().size.ny}});
        whole->time_ = time_;
        return whole;
    }

    void apply(const population_view<T>& relaxed, const population_view<T>& next, std::int64_t time) {
        check(relaxed, next, time);
        time_.reset();
        walls_.capture(array_window<T>{relaxed, layout(), fluid().weights, ghosts_}, time);
        walls_.apply(array_window<T>{next, layout(), fluid().weights, 0}, {layout().columns, layout().owned},
                     time);
        time_ = time;
        ++revision_;
    }

    /// Of the last step.
    void measure_links(bool with_sides, exchange_visitor report) const {
        if (!time_) {
            throw std::logic_error("a load is that of the last call of apply, and none has been completed");
        }
        walls_.measure(with_sides, *time_, report);
    }

    /// A place for what the loads keep between calls.
    std::shared_ptr<void> load_meter;

private:
    void check(const population_view<T>& relaxed, const population_view<T>& next, std::int64_t time) const {
        for (const grid size : std::array{relaxed.layout().size, next.layout().size}) {
            if (size != block_size()) {
                reject({"the boundaries were prepared for ", block_size().nx, " x ", block_size().ny,
                        " nodes, and a view has ", size.nx, " x ", size.ny});
            }
        }
        if (&relaxed(0, 0, 1) == &next(0, 0, 1) && block_size().nx > 1) {
            reject(
                {"the relaxed populations and the next are the same view: in place, pass next.pushed() and "
                 "next"});
        }
        if (view_facts::whole_ghosts(relaxed) < ghosts_) {
            reject({"the rules read ", ghosts_,
                    " layers of nodes beyond the block, and the relaxed populations show ",
                    view_facts::whole_ghosts(relaxed),
                    ": set ghost_layers, to one more for a pushed or pulled view"});
        }
        if (!walls_.quiet_sides().empty() && time_ && time != *time_ + 1) {
            reject({"quiet_outflow() remembers earlier steps, so the time after ", *time_, " must be ",
                    *time_ + 1, " and not ", time});
        }
    }

    assembly<T> parts_;
    setting<T> setting_;
    boundaries<T> walls_;
    partition alone_;
    int ghosts_ = 0;
    std::optional<std::int64_t> time_;
    std::uint64_t revision_ = 0;
};

}  // namespace ricochet::detail
