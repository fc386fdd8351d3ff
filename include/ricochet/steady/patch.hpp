#pragma once

// A rectangle of nodes with its inside solved for: in the steady state, what leaves through its ports is a
// matrix times what enters, plus what the sources inside it emit.

#include <array>
#include <numeric>
#include <ricochet/steady/node_model.hpp>
#include <ricochet/steady/ports.hpp>
#include <vector>

namespace ricochet::detail {
inline namespace RICOCHET_BY_WIDTH {

/// What a larger patch is built from.
struct patch_response {
    std::vector<port> ports;
    dense_matrix scattering;
};

// Each kind of patch makes its response when it is built. In a solve, `emit` first gives what leaves it when
// nothing enters, and `receive` then passes on what does enter. Both may use `scratch`.

class node_patch {
public:
    node_patch(node_links links, const linear_node& node, patch_response& response) {
        dense_matrix collision = node.collision;
        // What bounces, and the population at rest, never leave the node.
        dense_matrix settling{d2q9::size, d2q9::size};
        std::vector<int> leaving;
        for (int e = 0; e < d2q9::size; ++e) {
            const link_fate fate = e == 0 ? link_fate::bounces : links.fate(e);
            if (fate == link_fate::streams || fate == link_fate::is_mirrored) {
                for (int from = 0; from < d2q9::size && links.is_negated(e); ++from) {
                    collision[e][from] = node.kinetic[e][from] - collision[e][from];
                }
                leaving.push_back(e);
                entering_.push_back(d2q9::opposite[e]);
                response.ports.push_back(port_of(d2q9::velocities[e], fate == link_fate::is_mirrored));
                continue;
            }
            for (int from = 0; from < d2q9::size; ++from) {
                settling[d2q9::opposite[e]][from] = fate == link_fate::bounces
                                                        ? collision[e][from]
                                                        : node.kinetic[e][from] - collision[e][from];
            }
        }
        settling.invert_complement(1);
        constexpr std::array<int, d2q9::size> all{0, 1, 2, 3, 4, 5, 6, 7, 8};
        dense_matrix emission{static_cast<int>(leaving.size()), d2q9::size};
        emission.add_product(collision.part(leaving, all), settling, 1);
        response.scattering = emission.part(std::span{all}.first(leaving.size()), entering_);
        settling_ = stored_matrix{settling};
        emission_ = stored_matrix{emission};
    }

    [[nodiscard]] double bytes() const { return settling_.bytes() + emission_.bytes(); }

    void emit(const float* source, float* leaving) const {
        std::fill_n(leaving, d2q9::size - 1, 0);
        emission_.add_times(source, leaving);
    }

    /// Replaces the node's source by its populations.
    void receive(const float* arriving, float* node) const {
        for (std::size_t k = 0; k < entering_.size(); ++k) {
            node[entering_[k]] += arriving[k];
        }
        std::array<float, rounded_up(d2q9::size, stored_matrix::overrun)> settled{};
        settling_.add_times(node, settled.data());
        std::copy_n(settled.begin(), d2q9::size, node);
    }

private:
    std::vector<int> entering_;  ///< the direction, for each port
    stored_matrix settling_;
    stored_matrix emission_;
};

/// A patch seen through the means and slopes of its runs. This is the one approximation of the solve: what it
/// misses varies within a few cells, and steps remove that.
class blurred_patch {
public:
    blurred_patch(const patch_response& sharp, grid size, patch_response& response) {
        port_runs runs = runs_of(sharp.ports, size);
        shares_ = std::move(runs.shares);
        response.ports = std::move(runs.ports);
        count_ = static_cast<int>(response.ports.size());
        const int links = sharp.scattering.rows();
        dense_matrix by_rows{count_, links};
        for (int row = 0; row < links; ++row) {
            const run_share& share = shares_[row];
            for (int k = 0; k < links; k += lanes<double>) {
                const simd<double> entries = load(sharp.scattering[row] + k);
                store_at(by_rows[share.mean] + k,
                         load(by_rows[share.mean] + k) + share.mean_weight * entries);
                store_at(by_rows[share.slope] + k,
                         load(by_rows[share.slope] + k) + share.slope_weight * entries);
            }
        }
        response.scattering = {count_, count_};
        for (int row = 0; row < count_; ++row) {
            emit(by_rows[row], response.scattering[row]);
        }
    }

    [[nodiscard]] double bytes() const { return static_cast<double>(sizeof(run_share) * shares_.size()); }

    template <precision T>
    void emit(const T* links, T* runs) const {
        std::fill_n(runs, count_, 0);
        for (const run_share& share : shares_) {
            runs[share.mean] += static_cast<T>(share.mean_weight) * *links;
            runs[share.slope] += static_cast<T>(share.slope_weight) * *links++;
        }
    }

    void receive(const float* runs, float* links) const {
        for (const run_share& share : shares_) {
            *links++ = static_cast<float>(share.mean_weight * runs[share.mean] +
                                          share.slope_weight * runs[share.slope]);
        }
    }

private:
    std::vector<run_share> shares_;
    int count_ = 0;
};

/// Two patches side by side. The ports that they share are inner, and the others are those of the whole, the
/// first half's first. With S the scattering among the inner ports and g what leaves through them otherwise,
/// a = S_b b + g_b enters the first half and b = S_a a + g_a the second.
class joined_patch {
public:
    /// The second half lies at `shift`. Where `period` is not 0 the whole meets itself, over so many nodes.
    joined_patch(const patch_response& first, const patch_response& second, offset shift, offset period,
                 int threads, patch_response& response) {
        match_ports({first.ports, second.ports}, shift, period, response.ports);
        const std::array<const dense_matrix*, 2> scattering{&first.scattering, &second.scattering};
        const std::array<int, 2> first_outer{0, static_cast<int>(halves_[0].outer.size())};
        const int outer = static_cast<int>(response.ports.size());

        std::array<dense_matrix, 2> echo;
        std::array<dense_matrix, 2> leaving{dense_matrix{inner(), outer}, dense_matrix{inner(), outer}};
        for (const int k : {0, 1}) {
            half& each = halves_[k];
            echo[k] = scattering[k]->part(each.inner, each.inner);
            leaving[k].add(0, first_outer[k], *scattering[k], each.inner, each.outer);
            each.echo = stored_matrix{echo[k]};
            each.inwards = stored_matrix{scattering[k]->part(each.inner, each.outer)};
        }
        dense_matrix all_echoes{inner(), inner()};
        all_echoes.add_product(echo[1], echo[0], threads);
        all_echoes.invert_complement(threads);
        all_echoes_ = stored_matrix{all_echoes};

        // What enters each half through the inner ports, by what enters the whole.
        std::array<dense_matrix, 2> arriving{dense_matrix{inner(), outer}, std::move(leaving[0])};
        leaving[1].add_product(echo[1], arriving[1], threads);
        arriving[0].add_product(all_echoes, leaving[1], threads);
        arriving[1].add_product(echo[0], arriving[0], threads);

        response.scattering = {outer, outer};
        for (const int k : {0, 1}) {
            half& each = halves_[k];
            const dense_matrix outwards = scattering[k]->part(each.outer, each.inner);
            response.scattering.add(first_outer[k], first_outer[k], *scattering[k], each.outer, each.outer);
            response.scattering.add_product(outwards, arriving[k], threads, first_outer[k]);
            each.outwards = stored_matrix{outwards};
        }
    }

    [[nodiscard]] int inner() const { return static_cast<int>(halves_[0].inner.size()); }

    [[nodiscard]] double bytes() const {
        double sum = all_echoes_.bytes();
        for (const half& each : halves_) {
            sum += each.echo.bytes() + each.inwards.bytes() + each.outwards.bytes() +
                   static_cast<double>(sizeof(int) * (each.inner.size() + each.outer.size()));
        }
        return sum;
    }

    /// The values that `emit` and `receive` need for scratch.
    [[nodiscard]] int scratch() const { return 3 * padded(); }

    /// `kept` is for `receive`, and takes 2 `inner` values.
    void emit(const std::array<float*, 2>& from_halves, float* kept, float* leaving, float* scratch) const {
        for (const int k : {0, 1}) {
            for (int n = 0; n < inner(); ++n) {
                kept[k * inner() + n] = from_halves[k][halves_[k].inner[n]];
            }
        }
        const std::array<float*, 2> g = copied(kept, scratch);
        const std::array<float*, 2> arriving = settle(g, scratch + std::ptrdiff_t{2} * padded());
        for (const int k : {0, 1}) {
            const half& each = halves_[k];
            for (std::size_t n = 0; n < each.outer.size(); ++n) {
                leaving[n] = from_halves[k][each.outer[n]];
            }
            each.outwards.add_times(arriving[k], leaving);
            leaving += each.outer.size();
        }
    }

    void receive(const float* arriving, const float* kept, const std::array<float*, 2>& to_halves,
                 float* scratch) const {
        const std::array<float*, 2> g = copied(kept, scratch);
        for (const int k : {0, 1}) {
            halves_[k].inwards.add_times(arriving, g[k]);
            for (const int place : halves_[k].outer) {
                to_halves[k][place] = *arriving++;
            }
        }
        const std::array<float*, 2> inside = settle(g, scratch + std::ptrdiff_t{2} * padded());
        for (const int k : {0, 1}) {
            for (int n = 0; n < inner(); ++n) {
                to_halves[k][halves_[k].inner[n]] = inside[k][n];
            }
        }
    }

private:
    struct half {
        std::vector<int> inner;  ///< the numbers of its ports
        std::vector<int> outer;
        stored_matrix echo;  ///< from inner ports to inner ones
        stored_matrix inwards;
        stored_matrix outwards;
    };

    [[nodiscard]] int padded() const { return rounded_up(inner(), stored_matrix::overrun); }

    void match_ports(std::array<std::vector<port>, 2> ports, offset shift, offset period,
                     std::vector<port>& of_whole) {
        const auto wrapped = [](int halves, int nodes) {
            return nodes == 0 ? halves : wrap(halves + 1, 2 * nodes) - 1;
        };
        for (const int k : {0, 1}) {
            for (port& each : ports[k]) {
                const offset middle = each.middle + 2 * k * shift;
                each.middle = {wrapped(middle.x, period.x), wrapped(middle.y, period.y)};
            }
        }
        const port_index second{ports[1]};
        std::vector<bool> is_inner(ports[1].size());
        for (int n = 0; n < std::ssize(ports[0]); ++n) {
            if (const int partner = second.find(ports[0][n]); partner >= 0) {
                halves_[0].inner.push_back(n);
                halves_[1].inner.push_back(partner);
                is_inner[partner] = true;
            } else {
                halves_[0].outer.push_back(n);
                of_whole.push_back(ports[0][n]);
            }
        }
        for (int n = 0; n < std::ssize(ports[1]); ++n) {
            if (!is_inner[n]) {
                halves_[1].outer.push_back(n);
                of_whole.push_back(ports[1][n]);
            }
        }
    }

    RICOCHET_ALWAYS_INLINE std::array<float*, 2> copied(const float* kept, float* scratch) const {
        for (int n = 0; n < inner(); ++n) {
            scratch[n] = kept[n];
            scratch[padded() + n] = kept[inner() + n];
        }
        return {scratch, scratch + padded()};
    }

    /// From g_a and g_b, which it overwrites, to a and b.
    RICOCHET_ALWAYS_INLINE std::array<float*, 2> settle(const std::array<float*, 2>& g, float* a) const {
        for (int n = 0; n < inner(); n += lanes<float>) {
            store_at(a + n, simd<float>{});
        }
        halves_[1].echo.add_times(g[0], g[1]);
        all_echoes_.add_times(g[1], a);
        halves_[0].echo.add_times(a, g[0]);
        return {a, g[0]};
    }

    std::array<half, 2> halves_;
    stored_matrix all_echoes_;  ///< (1 - S_b S_a)^-1
};

}  // namespace RICOCHET_BY_WIDTH
}  // namespace ricochet::detail
