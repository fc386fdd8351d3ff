#pragma once

// From the change of a state in one step to the change that would make it steady. Rank 0 does the work, and
// all ranks make each call together.

#include <array>
#include <optional>
#include <ricochet/steady/background_flow.hpp>
#include <ricochet/steady/dissection.hpp>
#include <ricochet/steady/root_field.hpp>

namespace ricochet::detail {
inline namespace RICOCHET_BY_WIDTH {

/// Where few parts of the grid are alike, as among scattered pixels, the model takes several times its usual
/// memory.
struct model_too_large : std::exception {};

/// Of the populations, in double.
inline double bytes_a_copy(grid size) { return 1.0 * sizeof(double) * d2q9::size * size.nx * size.ny; }

/// The memory of rank 0, in bytes.
template <precision T>
double room_on_root(const engine<T>& flow) {
    std::array<double, 1> room{flow.ranks().rank() == 0 ? memory_limit() : 0};
    flow.ranks().sum(room);
    return room[0];
}

template <precision T>
class preconditioner {
public:
    /// It sees the flow as its mean over cells of `cell_size` nodes a side.
    RICOCHET_COLD explicit preconditioner(const engine<T>& flow, int cell_size, open_side_model open = {})
        : flow_(flow),
          size_(flow.layout().size),
          cell_size_(cell_size),
          links_(flow.layout(), flow.ranks(), 1),
          field_(flow.layout(), flow.ranks(), d2q9::size) {
        has_wall_ = sum_over_rows(flow.layout(), flow.ranks(), flow.threads(), 1, [&](int j, double* walls) {
                        for (int i = 0; i < size_.nx; ++i) {
                            const node_links own = links_of(flow.layout(), flow.solids(),
                                                            flow.walls().rules().sides, {i, j}, open);
                            links_.row(j)[i] = own.bits;
                            *walls += own.has_wall() ? 1 : 0;
                        }
                    })[0] > 0;
        links_.gather();
        on_root([&] {
            seen_ = linearised_ = background_flow{size_, cell_size_};
            place_drains();
        });
    }

    /// Without one, nothing fixes the flow's momentum.
    [[nodiscard]] bool has_wall() const { return has_wall_; }

    [[nodiscard]] bool is_linear() const { return !flow_.fluid().has_inertia() && !has_viscosity_law(); }

    /// Looks at the flow as it is, and returns how far that is from the one of the last `linearise`.
    background_flow::distance look() {
        for_rows(flow_.layout().owned, flow_.threads(), [&](int j) {
            std::vector<T> row(static_cast<std::size_t>(d2q9::size) * size_.nx);
            flow_.read_row(j, row.data());
            put_row(j, row.data());
        });
        field_.gather();
        std::array<double, 3> found{};
        on_root([&] {
            seen_ = background_flow{size_, cell_size_};
            const bool with_viscosity = has_viscosity_law();
            for (int j = 0; j < size_.ny; ++j) {
                for (int i = 0; i < size_.nx; ++i) {
                    if (links_at({i, j}).bits != node_links::solid) {
                        seen_.add_node(flow_.fluid(), {i, j}, for_directions([&](int e) {
                                           return double{node({i, j})[e]};
                                       }),
                                       with_viscosity);
                    }
                }
            }
            const background_flow::distance apart = seen_.distance_from(linearised_);
            found = {apart.speed, apart.octaves,
                     seen_.distance_from(background_flow{size_, cell_size_}).speed};
        });
        flow_.ranks().sum(found);
        speed_ = found[2];
        return {found[0], found[1]};
    }

    /// Of the flow at the last `look`.
    [[nodiscard]] double speed() const { return speed_; }

    /// The length of the runs of links that the model blurs. Long ones make it much cheaper to build on a
    /// wide grid, but need a fluid thick enough to smooth them out.
    [[nodiscard]] int blur() const {
        return std::min(size_.nx, size_.ny) >= 1024 && speed_ < flow_.fluid().parameters.viscosity() / 2 ? 16
                                                                                                         : 8;
    }

    /// Prepares for implicit steps of `time_step` from the flow at the last `look`. Returns the bytes it
    /// takes, or throws `model_too_large`.
    double linearise(double time_step, int blur_length) {
        const fluid_parameters& rates = flow_.fluid().parameters;
        const double longest = std::max(size_.nx, size_.ny);
        const step_model model{.rates = rates,
                               .speed_unit = std::max(speed_ / 32, rates.viscosity() / longest),
                               .drag = std::min(0.1, 1 / time_step)};
        // The flow, the acceleration and what the allocator wastes need the rest.
        const double room = (room_on_root(flow_) - 9 * bytes_a_copy(size_)) / 1.5;
        std::array<double, 1> bytes{};
        on_root([&] {
            linearised_ = seen_;
            solver_.reset();
            solver_.emplace(
                flow_.layout(), model, blur_length,
                [&](offset at) {
                    node_kind kind{links_at(at), linearised_.at(at, model.speed_unit)};
                    kind.flow.is_drain = std::binary_search(drains_[at.y].begin(), drains_[at.y].end(), at.x);
                    return kind;
                },
                flow_.threads(), room);
            bytes[0] = solver_->bytes();
        });
        flow_.ranks().sum(bytes);
        if (bytes[0] > room) {
            solver_.reset();
            throw model_too_large{};
        }
        return bytes[0];
    }

    /// The nine values of an owned node.
    [[nodiscard]] float* node(offset at) const {
        return field_.row(at.y) + std::ptrdiff_t{d2q9::size} * at.x;
    }

    /// Rows are as `engine::read_row` gives them.
    void put_row(int j, const T* row) {
        for (int i = 0; i < size_.nx; ++i) {
            for (std::ptrdiff_t e = 0; e < d2q9::size; ++e) {
                node({i, j})[e] = static_cast<float>(row[e * size_.nx + i]);
            }
        }
    }

    void read_row(int j, T* row) const {
        for (int i = 0; i < size_.nx; ++i) {
            for (std::ptrdiff_t e = 0; e < d2q9::size; ++e) {
                row[e * size_.nx + i] = node({i, j})[e];
            }
        }
    }

    /// Replaces the rows that were put by their correction.
    void solve() {
        field_.gather();
        on_root([&] {
            keep_mass();
            solver_->solve(field_.row(0));
            keep_mass();
        });
        field_.scatter();
    }

private:
    [[nodiscard]] node_links links_at(offset at) const {
        return {static_cast<std::uint16_t>(links_.row(at.y)[at.x])};
    }
    [[nodiscard]] bool has_viscosity_law() const {
        return flow_.fluid().viscosity_at(1e-2) != flow_.fluid().viscosity_at(0);
    }

    void on_root(function_ref<> work) {
        flow_.ranks().together([&] {
            if (flow_.ranks().rank() == 0) {
                work();
            }
        });
    }

    /// At the first node of each closed region.
    void place_drains() {
        const fluid_regions& regions = flow_.mass().regions();
        drains_.resize(size_.ny);
        for (int j = 0, next_region = 0; j < size_.ny; ++j) {
            for (std::size_t run = regions.first_run(j); run < regions.first_run(j + 1); ++run) {
                if (regions.region_of(run) == next_region && flow_.mass().is_closed(next_region++)) {
                    drains_[j].push_back(regions.columns_of(run).begin);
                }
            }
        }
    }

    /// Takes the mean density out of each closed region.
    void keep_mass() {
        const fluid_regions& regions = flow_.mass().regions();
        const auto for_closed_runs = [&](function_ref<std::size_t, float*, float*> visit) {
            for_rows({0, size_.ny}, flow_.threads(), [&](int j) {
                for (std::size_t run = regions.first_run(j); run < regions.first_run(j + 1); ++run) {
                    if (flow_.mass().is_closed(regions.region_of(run))) {
                        visit(run, node({regions.columns_of(run).begin, j}),
                              node({regions.columns_of(run).end, j}));
                    }
                }
            });
        };
        std::vector<double> of_run(regions.run_count());
        for_closed_runs([&](std::size_t run, const float* f, const float* end) {
            double mass = 0;
            for (; f != end; f += d2q9::size) {
                mass += sum_of(for_directions([&](int e) { return double{f[e]}; }));
            }
            of_run[run] = mass;
        });
        std::vector<double> mean(regions.all().size());
        for (std::size_t run = 0; run < of_run.size(); ++run) {
            mean[regions.region_of(run)] += of_run[run] / regions.all()[regions.region_of(run)].nodes;
        }
        for_closed_runs([&](std::size_t run, float* f, const float* end) {
            const auto excess = for_directions([&](int e) {
                return static_cast<float>(mean[regions.region_of(run)] * flow_.fluid().weights[e]);
            });
            for (; f != end; f += d2q9::size) {
                std::transform(f, f + d2q9::size, excess.begin(), f, std::minus{});
            }
        });
    }

    const engine<T>& flow_;
    grid size_;
    int cell_size_;
    root_field links_;
    root_field field_;
    std::vector<std::vector<int>> drains_;  ///< their columns, by row
    bool has_wall_ = false;
    double speed_ = 0;
    background_flow seen_{{}, 1};
    background_flow linearised_{{}, 1};
    std::optional<dissection> solver_;
};

}  // namespace RICOCHET_BY_WIDTH
}  // namespace ricochet::detail
