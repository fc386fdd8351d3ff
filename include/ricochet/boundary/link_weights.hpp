#pragma once

// A rule that `is_linear`, on one link, as plain weights. They are found from its responses.

#include <array>
#include <cmath>
#include <optional>
#include <ricochet/boundary/link.hpp>
#include <ricochet/core/range.hpp>

namespace ricochet::detail {

/// The relaxed populations of x, x + e and x + 2e.
template <precision T>
using line_nodes = std::array<populations<T>, max_reach + 1>;

/// What a rule gives on a link.
template <precision T>
using line_response = basic_function_ref<T, const line_nodes<T>&>;

template <precision T>
struct link_weights {
    struct of_node {
        T outgoing = 0;  ///< of f*_-e
        T onward = 0;    ///< of f*_e
        T drho = 0;
        T odd = 0;      ///< of e.j
        T kinetic = 0;  ///< of 3 (e.j) (e.u) - j.u
    };

    int direction = 0;
    int count = 0;  ///< of the nodes whose equilibria have weights
    T constant = 0;
    T kinetic_of_slope = 0;  ///< the same of j(x + e) - j(x)
    basic_vec2<T> half_force{};
    std::array<of_node, max_reach + 1> nodes{};

    /// Whether it reads f*_-e(x), f*_e(x) and f*_-e(x + e) alone.
    [[nodiscard]] bool has_three_populations() const { return count == 0; }

    /// `node(k)` gives the populations of x + k e.
    template <std::invocable<int> Node>
    [[nodiscard]] RICOCHET_ALWAYS_INLINE T of(const Node& node, bool is_compressible) const {
        const int back = d2q9::opposite[direction];
        if (has_three_populations()) {
            return constant + nodes[0].outgoing * node(0)[back] + nodes[0].onward * node(0)[direction] +
                   nodes[1].outgoing * node(1)[back];
        }
        const basic_vec2<T> e = convert<T>(d2q9::velocities[direction]);
        const auto kinetic = [&](basic_vec2<T> j, T drho) {
            const T product = 3 * dot(e, j) * dot(e, j) - dot(j, j);
            return is_compressible ? product / (1 + drho) : product;
        };
        T sum = constant;
        std::array<basic_vec2<T>, max_reach + 1> j{};
        T own_drho = 0;
        RICOCHET_UNROLL(3)
        for (int k = 0; k <= max_reach; ++k) {
            if (k < count) {
                const populations<T>& f = node(k);
                const T drho = sum_of(f);
                const T rising = f[5] - f[7];
                const T falling = f[8] - f[6];
                j[k] = basic_vec2<T>{(f[1] - f[3]) + (rising + falling), (f[2] - f[4]) + (rising - falling)} -
                       half_force;
                own_drho = k == 0 ? drho : own_drho;
                sum += nodes[k].outgoing * f[back] + nodes[k].onward * f[direction] + nodes[k].drho * drho +
                       nodes[k].odd * dot(e, j[k]) + nodes[k].kinetic * kinetic(j[k], drho);
            }
        }
        return sum + kinetic_of_slope * kinetic(j[1] - j[0], own_drho);
    }

    /// Takes the constant from a rule's response under its force and with its data. Returns whether the
    /// weights then predict its response to a rough state.
    bool completed_by(line_response<T> response, basic_vec2<T> force, bool is_compressible,
                      const line_nodes<T>& rough) {
        const auto error = [&](const line_nodes<T>& f) {
            return response(f) - of([&](int k) -> const populations<T>& { return f[k]; }, is_compressible);
        };
        half_force = T(0.5) * force;
        constant = error({});
        const T size = 1 + std::abs(constant) + std::abs(nodes[0].onward);
        return is_within(error(rough), (sizeof(T) == 8 ? 1e-11 : 1e-4) * size);
    }
};

/// The weights of a rule that reads three populations alone, or none if it reads others. Here and below the
/// response must be that with no force and a wall at rest, and the constant is left at 0.
template <precision T>
std::optional<link_weights<T>> three_weights_from(line_response<T> response, int direction,
                                                  const line_nodes<T>& rough) {
    line_nodes<T> f{};
    const T at_rest = response(f);
    // In one state, what the others add might cancel by chance.
    for (line_nodes<T> others : {rough, line_nodes<T>{rough[2], rough[0], rough[1]}}) {
        others[0][direction] = others[0][d2q9::opposite[direction]] = others[1][d2q9::opposite[direction]] =
            0;
        if (response(others) != at_rest) {
            return std::nullopt;
        }
    }
    const auto weight = [&](int node, int population) {
        f[node][population] = 1;
        const T found = response(f) - at_rest;
        f[node][population] = 0;
        return found;
    };
    link_weights<T> found{direction};
    found.nodes[0] = {weight(0, d2q9::opposite[direction]), weight(0, direction)};
    found.nodes[1].outgoing = weight(1, d2q9::opposite[direction]);
    return found;
}

/// Those of any rule, on a link that has `count` nodes.
template <precision T>
link_weights<T> all_weights_from(line_response<T> response, int direction, int count) {
    // Populations that have the momentum e, no mass, and nothing along the link itself.
    const offset e = d2q9::velocities[direction];
    populations<T> stream{};
    for (const int beside : {-1, 1}) {
        const offset part = direction < 5 ? e + first_beside(e, beside) : -first_beside(e, beside);
        stream[d2q9::direction_of(part)] = direction < 5 ? T(0.5) : T(1);
    }
    stream[0] = -sum_of(stream);

    const auto with = [&](range nodes, T streams, int population, T mass) {
        line_nodes<T> f{};
        for (int k = nodes.begin; k < nodes.end; ++k) {
            f[k] = for_directions([&](int i) { return streams * stream[i]; });
            f[k][population] += 1;
            f[k][0] += mass - 1;
        }
        return response(f);
    };
    const T at_rest = with({}, 0, 0, 0);
    const auto length = static_cast<T>(dot(e, e));
    const auto even_part = [&](T forth, T back) {
        return ((forth + back) / 2 - at_rest) / (length * (3 * length - 1));
    };

    link_weights<T> found{direction, count};
    for (int k = 0; k < count; ++k) {
        const range node{k, k + 1};
        const T forth = with(node, 1, 0, 0);
        const T back = with(node, -1, 0, 0);
        found.nodes[k] = {with(node, 1, d2q9::opposite[direction], 0) - at_rest,
                          with(node, -1, direction, 0) - at_rest, with(node, 0, 0, 1) - at_rest,
                          (forth - back) / (2 * length), even_part(forth, back)};
    }
    if (count > 1) {
        const T together = even_part(with({0, 2}, 1, 0, 0), with({0, 2}, -1, 0, 0));
        found.kinetic_of_slope = (found.nodes[0].kinetic + found.nodes[1].kinetic - together) / 2;
        found.nodes[0].kinetic -= found.kinetic_of_slope;
        found.nodes[1].kinetic -= found.kinetic_of_slope;
    }
    return found;
}

}  // namespace ricochet::detail
