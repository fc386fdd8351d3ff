#pragma once

// The cut squares with their weights, and the fluxes that each adds to its links.

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <ricochet/no_slip/cut_square.hpp>
#include <ricochet/no_slip/moving_links.hpp>
#include <ricochet/no_slip/smoothed_momenta.hpp>
#include <ricochet/no_slip/stable_fit.hpp>
#include <vector>

namespace ricochet::detail {

template <precision T>
class square_table {
public:
    struct square {
        unsigned links = 0;  ///< a bit for each that this process runs
        range sources{};
        std::size_t weights = 0;
        bool is_linear = true;
        int constants = 0;
        int moving = -1;
        int open_side = -1;
    };

    square_table(const flow_domain<T>& flow) : flow_(flow) {}

    row_index vertices;  ///< with the number of each square
    std::vector<square> squares;

    /// Returns the order of its fit.
    RICOCHET_COLD int add(const cut_square& part, const wall_map<T>& map, smoothed_momenta<T>& momenta,
                          const obstacle_set<T>* obstacles) {
        bool moves = false;
        bool is_steady = true;
        for (std::size_t n = part.stencil.nodes; n < part.sources.size(); ++n) {
            moves = moves || !momenta.is_at_rest(part.sources[n]);
            is_steady = is_steady && map.crossings[part.sources[n]].rule->data.is_steady();
        }
        square made{.is_linear = flow_.fluid.is_newtonian && !(moves && flow_.fluid.has_inertia()),
                    .open_side = part.open_side};
        const stored_fit& fit = fit_for({part.stencil, made.is_linear, moves, part.is_on_sides});
        if (!fit.reads_nodes && (!moves || part.is_on_sides)) {
            return 1;
        }
        made.weights = fit.weights;
        made.sources.begin = static_cast<int>(sources_.size());
        for (int n = 0; n < (moves ? std::ssize(part.sources) : part.stencil.nodes); ++n) {
            append(sources_, n < part.stencil.nodes ? part.sources[n] : momenta.source_of(part.sources[n]));
        }
        made.sources.end = static_cast<int>(sources_.size());
        if (moves && is_steady) {
            fold_wall_into_constants(made, part.stencil.nodes, momenta.at(0));
        }
        for (int link = 0; link < links_a_square; ++link) {
            const offset node = part.vertex + node_of_link(link);
            const bool is_run = flow_.layout.linked.contains(node.y) && flow_.layout.columns.contains(node.x);
            made.links |= part.crossings[link] >= 0 && is_run ? 1U << link : 0;
        }
        if (moves && !part.is_on_sides) {
            made.moving = append(moving_, moving_links_of(part, map, momenta, obstacles));
        }
        vertices.add(part.vertex, append(squares, made));
        return fit.order;
    }

    void finish() {
        vertices.finish({flow_.layout.held.begin, flow_.layout.held.end + 1});
        recent_ = {};
    }

    /// Calls `visit(link, flux)` for some links of a square.
    template <std::invocable<int, T> Visit>
    RICOCHET_ALWAYS_INLINE void for_fluxes(const square& each, unsigned links, const basic_vec2<T>* momenta,
                                           const Visit& visit) const {
        const square_numbers<T> numbers = each.is_linear ? linear_part(fitted<linear_numbers>(each, momenta))
                                                         : with_nonlinear_terms(each, momenta);
        for (links &= each.links; links != 0; links &= links - 1) {
            const int link = std::countr_zero(links);
            const T flux = square_links<T>[link].flux(numbers);
            visit(link, each.moving < 0 ? flux : flux + moving_[each.moving].flux(link, momenta));
        }
    }

private:
    struct fit_key {
        fit_stencil stencil;
        bool is_linear = true;
        bool moves = false;
        bool is_on_sides = false;

        friend bool operator==(const fit_key&, const fit_key&) = default;
    };

    struct stored_fit {
        fit_key key;
        int order = 0;
        bool reads_nodes = false;
        std::size_t weights = 0;
    };

    /// Squares that are alike, as along a side, share their weights.
    const stored_fit& fit_for(const fit_key& key) {
        double mixed = 0;
        for (const fit_sample& each : key.stencil.samples) {
            mixed = 0.93 * mixed + each.place.x + 0.37 * each.place.y;
        }
        recent_.resize(1021);
        stored_fit& fit = recent_[std::bit_cast<std::uint64_t>(mixed) % recent_.size()];
        if (fit.key == key) {
            return fit;
        }
        fit_weights found = stable_fit(key.stencil, flow_.fluid.parameters);
        fit = {key, found.order, gain_of(found, key.stencil.nodes) > 0, weights_.size()};
        if (key.is_on_sides) {
            leave_push_to_bounce_back(key.stencil, found);
        }
        const int samples = key.moves         ? static_cast<int>(found.of_samples.size())
                            : fit.reads_nodes ? key.stencil.nodes
                                              : 0;
        for (int n = 0; n < samples; ++n) {
            for (int k = 0; k < (key.is_linear ? linear_numbers : all_numbers); ++k) {
                weights_.push_back(convert<T>(found.of_samples[n][k]));
            }
        }
        return fit;
    }

    void fold_wall_into_constants(square& made, int nodes, const basic_vec2<T>* momenta) {
        square wall = made;
        wall.sources.begin = made.sources.end = made.sources.begin + nodes;
        wall.weights += nodes * (made.is_linear ? linear_numbers : all_numbers);
        std::array<T, all_numbers> sums{};
        if (made.is_linear) {
            std::ranges::copy(fitted<linear_numbers>(wall, momenta), sums.begin());
        } else {
            sums = fitted<all_numbers>(wall, momenta);
        }
        made.constants = append(constants_, sums);
        sources_.resize(made.sources.end);
    }

    [[nodiscard]] static moving_links moving_links_of(const cut_square& part, const wall_map<T>& map,
                                                      smoothed_momenta<T>& momenta,
                                                      const obstacle_set<T>* obstacles) {
        moving_links made;
        for (int link = 0; link < links_a_square; ++link) {
            if (part.crossings[link] >= 0) {
                const wall_crossing& each = map.crossings[part.crossings[link]];
                made.add(link, momenta.source_of(part.crossings[link]),
                         0.5 * convert<double>(corner_of(link)) + each.from_node(),
                         each.is_on_side() ? convert<double>(velocity_of_link(link))
                                           : obstacles->normal_on(each.node, each.direction));
            }
        }
        if (std::popcount(made.faces()) == 2) {
            const int link = std::countr_zero(made.faces());
            const wall_crossing& first = map.crossings[part.crossings[link]];
            const wall_crossing& second = map.crossings[part.crossings[std::bit_width(made.faces()) - 1]];
            if (first.boundary == second.boundary && part.is_simple) {
                made.halfway =
                    momenta.add_wall(first, made.place_halfway() - 0.5 * convert<double>(corner_of(link)));
            }
        }
        return made;
    }

    template <int Count>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE std::array<T, Count> fitted(const square& each,
                                                                     const basic_vec2<T>* momenta) const {
        std::array<basic_vec2<T>, Count> sums{};
        const basic_vec2<T>* weight = weights_.data() + each.weights;
        for (int n = each.sources.begin; n < each.sources.end; ++n, weight += Count) {
            const basic_vec2<T> j = momenta[sources_[n]];
            RICOCHET_UNROLL(7)
            for (int k = 0; k < Count; ++k) {
                sums[k] = {sums[k].x + weight[k].x * j.x, sums[k].y + weight[k].y * j.y};
            }
        }
        std::array<T, Count> numbers{};
        RICOCHET_UNROLL(7)
        for (int k = 0; k < Count; ++k) {
            numbers[k] = sums[k].x + sums[k].y + constants_[each.constants][k];
        }
        return numbers;
    }

    template <std::size_t Count>
    static square_numbers<T> linear_part(const std::array<T, Count>& all) {
        return {all[psi_number], {all[diagonal_x], all[diagonal_y]}};
    }

    /// The weights are for the fluid's nominal viscosity, and a law has its own at the wall. Where the wall
    /// moves, a diagonal also carries the gradient of the equilibrium's quadratic terms.
    [[nodiscard]] RICOCHET_NOINLINE square_numbers<T> with_nonlinear_terms(
        const square& each, const basic_vec2<T>* momenta) const {
        const std::array<T, all_numbers> all = fitted<all_numbers>(each, momenta);
        square_numbers<T> numbers = linear_part(all);
        const fluid_parameters& p = flow_.fluid.parameters;
        if (!flow_.fluid.is_newtonian) {
            const double rate = std::hypot(all[shear_strain], all[normal_strain]);
            const double viscosity = flow_.fluid.viscosity_at(rate);
            numbers.diagonal = numbers.diagonal + static_cast<T>(p.sigma7 * (3 * viscosity - p.sigma4)) *
                                                      basic_vec2<T>{all[per_magic_x], all[per_magic_y]};
        }
        if (flow_.fluid.has_inertia()) {
            const basic_vec2<T> u{all[momentum_x], all[momentum_y]};
            const T stretch = all[normal_strain] / 2;
            numbers.diagonal = numbers.diagonal - static_cast<T>(p.sigma7 / 3) *
                                                      basic_vec2<T>{u.y * all[shear_strain] - u.x * stretch,
                                                                    u.x * all[shear_strain] + u.y * stretch};
        }
        return numbers;
    }

    const flow_domain<T>& flow_;
    std::vector<int> sources_;  ///< places among the smoothed momenta
    std::vector<basic_vec2<T>> weights_;
    std::vector<std::array<T, all_numbers>> constants_{
        1};  ///< what walls with steady data add to the numbers
    std::vector<moving_links> moving_;
    std::vector<stored_fit> recent_;  ///< during set-up
};

}  // namespace ricochet::detail
