#pragma once

// The cut squares with their weights, and the fluxes that each adds to its links.

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <ricochet/no_slip/cut_square.hpp>
#include <ricochet/no_slip/moving_links.hpp>
#include <ricochet/no_slip/smoothed_momenta.hpp>
#include <ricochet/no_slip/stable_fit.hpp>
#include <ricochet/platform/simd.hpp>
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
        const auto add_sources = [&](range samples, bool of_wall) {
            const auto source = [&](int n) {
                const int given = part.sources[std::min(n, samples.end - 1)];
                return of_wall ? momenta.source_of(given) : given;
            };
            for (int n = samples.begin; n < samples.end; n += 2) {
                append(sources_, {source(n), source(n + 1)});
            }
            made.sources.end = static_cast<int>(sources_.size());
        };
        add_sources({0, part.stencil.nodes}, false);
        if (const int of_nodes = made.sources.size(); moves) {
            add_sources({part.stencil.nodes, part.stencil.size()}, true);
            if (is_steady) {
                fold_wall_into_constants(made, of_nodes, momenta.at(0));
            }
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
        vertices.finish(range{flow_.layout.held.begin, flow_.layout.held.end + 1});
        recent_ = std::vector<stored_fit>{};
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
    /// Samples go in pairs, which fill a vector. An odd one is repeated, with no weight.
    struct alignas(4 * sizeof(T)) two_samples : std::array<T, 4> {};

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
        const auto add_weights = [&](range samples) {
            for (int n = samples.begin; n < samples.end; n += 2) {
                for (int k = 0; k < (key.is_linear ? linear_numbers : all_numbers); ++k) {
                    const basic_vec2<T> first = convert<T>(found.of_samples[n][k]);
                    const basic_vec2<T> second =
                        convert<T>(n + 1 < samples.end ? found.of_samples[n + 1][k] : vec2{});
                    weights_.push_back({{first.x, first.y, second.x, second.y}});
                }
            }
        };
        add_weights({0, fit.reads_nodes || key.moves ? key.stencil.nodes : 0});
        add_weights({key.stencil.nodes, key.moves ? key.stencil.size() : 0});
        return fit;
    }

    void fold_wall_into_constants(square& made, int of_nodes, const basic_vec2<T>* momenta) {
        square wall = made;
        wall.sources.begin = made.sources.end = made.sources.begin + of_nodes;
        wall.weights += of_nodes * (made.is_linear ? linear_numbers : all_numbers);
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
        // The lanes of a pair, in as few vectors as hold them.
        constexpr int width = std::min(4, lanes<T>);
        using vector = typename vector_of<T, width * sizeof(T)>::type;
        std::array<vector, Count> sums{};
        const two_samples* weight = weights_.data() + each.weights;
        for (int n = each.sources.begin; n < each.sources.end; ++n, weight += Count) {
            const basic_vec2<T>& first = momenta[sources_[n][0]];
            const basic_vec2<T>& second = momenta[sources_[n][1]];
            const auto add = [&](const vector& j, int lane) RICOCHET_INLINE_LAMBDA {
                RICOCHET_UNROLL(9)
                for (int k = 0; k < Count; ++k) {
                    sums[k] += load_as<vector>(&weight[k][lane]) * j;
                }
            };
            if constexpr (width == 4) {
                two_samples both{};
                std::memcpy(both.data(), &first, sizeof first);
                std::memcpy(&both[2], &second, sizeof second);
                add(load_as<vector>(both.data()), 0);
            } else {
                add(load_as<vector>(&first.x), 0);
                add(load_as<vector>(&second.x), 2);
            }
        }
        std::array<T, Count> numbers{};
        RICOCHET_UNROLL(9)
        for (int k = 0; k < Count; ++k) {
            two_samples sum{};
            store_at(sum.data(), sums[k]);
            numbers[k] = (sum[0] + sum[2]) + (sum[1] + sum[3]) + constants_[each.constants][k];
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
    std::vector<std::array<int, 2>> sources_;  ///< places among the smoothed momenta
    std::vector<two_samples> weights_;

    /// What walls with steady data add to the numbers. The first is 0.
    std::vector<std::array<T, all_numbers>> constants_ = std::vector<std::array<T, all_numbers>>(1);
    std::vector<moving_links> moving_;
    std::vector<stored_fit> recent_;  ///< during set-up
};

}  // namespace ricochet::detail
