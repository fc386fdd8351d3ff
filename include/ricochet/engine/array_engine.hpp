#pragma once

// What `boundary_set` runs on: a stepper's boundaries, on the populations of a caller.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <ricochet/engine/problem.hpp>
#include <ricochet/links/seams.hpp>
#include <ricochet/storage/array_window.hpp>
#include <stdexcept>

namespace ricochet::detail {

/// Rows beyond the block are numbered as those of another rank would be.
inline domain cut_to_block(domain layout, tile block, int lag) {
    const range whole{0, layout.size.ny};
    layout.columns = block.columns;
    layout.owned = layout.held = layout.linked = block.rows;
    layout.wraps = layout.periodic_y && block.rows.size() == whole.size();
    if (block.rows.size() < whole.size()) {
        const int beyond = std::max(max_reach + 1, lag);
        const range around{block.rows.begin - beyond, block.rows.end + beyond};
        layout.held = layout.periodic_y ? around : around.within(whole);
    }
    return layout;
}

template <precision T>
class array_engine {
public:
    RICOCHET_COLD array_engine(const problem<T>& parts, tile block)
        : parts_(parts),
          flow_(parts.fluid, cut_to_block(parts.bare_domain(), block, parts.rules.lag()), parts.force),
          walls_(flow_, parts.rules, nullptr) {
        for (int reach = 1; reach <= max_reach && !is_whole(); ++reach) {
            ghosts_ += parts.rules.any([&](const rule_traits& rule) { return rule.reach >= reach; }) ? 1 : 0;
        }
        ghosts_ = walls_.correction() != nullptr && !is_whole() ? wall_correction<T>::reach : ghosts_;
        walls_.for_each_memory([&](const link_memory<T>& each) {
            remembers_ = true;
            if (!each.nodes().owned().empty() && each.nodes().owned().size() < each.nodes().span().size()) {
                reject({"quiet_outflow() remembers its neighbours, so one block must have all of ",
                        each.nodes().name(), ": split the grid the other way, or use pressure()"});
            }
        });
    }

    [[nodiscard]] const fluid_model<T>& fluid() const { return flow_.fluid; }
    [[nodiscard]] const domain& layout() const { return flow_.layout; }
    [[nodiscard]] const solid_map& solids() const { return flow_.solids; }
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
        if (wall_correction<T>* const correction = walls_.correction(); correction != nullptr) {
            // A time that goes back is that of a new run.
            if (time_.has_value() && time >= *time_) {
                correction->go_on();
            } else {
                correction->restart(time);
            }
        }
        time_.reset();
        ++revision_;
        const tile block{layout().columns, layout().owned};
        const array_window<T> from{relaxed, layout(), fluid().weights, ghosts_};
        const range rows = range{block.rows.begin - ghosts_, block.rows.end + ghosts_}.within(layout().held);
        const int nx = layout().size.nx;
        const range around{block.columns.begin - ghosts_, block.columns.end + ghosts_};
        // Each column once, although the ghosts beyond a seam may be some of the others.
        const std::array parts{around.within({0, nx}), range{0, std::min(around.end - nx, around.begin)},
                               range{std::max(around.begin + nx, around.end), nx}};
        for (const range columns : std::span{parts}.first(layout().periodic_x ? 3 : 1)) {
            if (!columns.empty()) {
                walls_.capture(from, {columns, rows}, time);
            }
        }
        const array_window<T> to{next, layout(), fluid().weights, 0};
        add_drop(flow_, to, block, {1, 0});
        add_drop(flow_, to, block, {0, 1});
        walls_.apply(to, block, time);
        time_ = time;
    }

    /// The table of links still has those of the last step. Returns its time.
    [[nodiscard]] std::int64_t copy_relaxed_nodes(bool /*with_sides*/) const {
        if (!time_) {
            throw std::logic_error("a load is that of the last call of apply, and none has been completed");
        }
        return *time_;
    }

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
        if (view_access::whole_ghosts(relaxed) < ghosts_) {
            reject({"the rules read ", ghosts_,
                    " layers of nodes beyond the block, and the relaxed populations show ",
                    view_access::whole_ghosts(relaxed),
                    ": set ghost_layers, to one more for a pushed or pulled view"});
        }
        if (remembers_ && time_ && time != *time_ + 1) {
            reject({"quiet_outflow() remembers earlier steps, so the time after ", *time_, " must be ",
                    *time_ + 1, " and not ", time});
        }
    }

    problem<T> parts_;
    flow_domain<T> flow_;
    boundaries<T> walls_;
    partition alone_;
    int ghosts_ = 0;
    bool remembers_ = false;
    std::optional<std::int64_t> time_;
    std::uint64_t revision_ = 0;
};

}  // namespace ricochet::detail
