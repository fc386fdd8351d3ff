#pragma once

// The fast case of sides: a rule's vectorised loop along a straight strip.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <ricochet/geometry/side.hpp>
#include <ricochet/links/erased_rule.hpp>

namespace ricochet::detail {

/// A layer of nodes has a line of values for each population, in the side's frame, and one for drho.
inline constexpr int lines_a_layer = d2q9::size + 1;

/// The data have two lines for each entering link (J, or drho and 0), and then two for the force.
inline constexpr int force_line = 2 * entering.size();
inline constexpr int data_lines = force_line + 2;

/// A rule runs on this many nodes at once.
inline constexpr int side_block = 8;

/// A stretch of a side, at least `side_block` long.
template <precision T>
struct side_run {
    const T* nodes;
    const T* data;
    T* incoming;  ///< a line for each entering link
    std::ptrdiff_t stride;
    int sense;
    int count;
    std::array<double, entering.size()> data_times;  ///< the tau of each link's data
};

/// What a rule asked for that the loop does not have.
struct stray_reads {
    offset node{};  ///< beyond the rule's reach, unless it is (0, 0)
    bool data_time = false;
};

template <precision T, int Reach>
struct side_run_source {
    const T* node;
    const T* data;  ///< of the first entering link
    std::ptrdiff_t stride;
    std::ptrdiff_t sense;
    int own_direction;
    const std::array<double, entering.size()>& data_times;
    offset& stray_node;
    T& stray_times;  ///< a count for each lane: one flag for all would keep the loop scalar

    [[nodiscard]] const T* first_value(offset at) const {
        if (!is_in_reach_of_side(Reach, at)) {
            stray_node = at;
            return node;
        }
        return node + at.y * stride * lines_a_layer + at.x * sense;
    }
    [[nodiscard]] populations<T> f(offset at) const {
        const T* const first = first_value(at);
        return for_directions([&](int k) { return first[k * stride]; });
    }
    [[nodiscard]] T drho(offset at) const { return first_value(at)[d2q9::size * stride]; }
    [[nodiscard]] basic_vec2<T> datum(double tau, int direction) const {
        const std::ptrdiff_t k = entering_number(direction);
        // Two compiled copies of a rule may round its tau differently.
        stray_times += std::abs(tau - data_times[k]) > 1e-9 ? T{1} : T{0};
        return {data[2 * k * stride], data[(2 * k + 1) * stride]};
    }
    [[nodiscard]] basic_vec2<T> datum(double tau) const { return datum(tau, own_direction); }
    [[nodiscard]] T side_drho(double tau) const { return datum(tau).x; }
};

template <precision T>
using side_loop = stray_reads (*)(const erased_rule<T>&, side_run<T>);

/// The rule is inlined into a loop of fixed length, which compilers vectorise. The last block overlaps
/// the one before instead of being shorter, so every node passes through the same instructions.
template <collision_policy Fluid, boundary_policy Rule, precision T = typename Fluid::real>
RICOCHET_NOINLINE RICOCHET_FLATTEN stray_reads run_along_side(const erased_rule<T>& erased,
                                                              const side_run<T> run) {
    using source_type = side_run_source<T, reach_of<Rule>()>;
    const Fluid fluid = *static_cast<const Fluid*>(erased.fluid.get());
    const Rule rule = *static_cast<const Rule*>(erased.policy.get());
    const auto& times = run.data_times;
    offset stray_node{};
    std::array<T, side_block> stray_times{};
    for (int next = 0; next < run.count; next += side_block) {
        const std::ptrdiff_t first = std::min(next, run.count - side_block);
        std::array<std::array<T, side_block>, entering.size()> result;  // NOLINT(*-member-init)
        for (std::ptrdiff_t lane = 0; lane < side_block; ++lane) {
            const T* const nodes = run.nodes + first + lane;
            const T* const data = run.data + first + lane;
            const T* const force = data + force_line * run.stride;
            const auto incoming = [&](std::ptrdiff_t k, int direction) {
                const source_type source{nodes,     data,  run.stride, run.sense,
                                         direction, times, stray_node, stray_times[lane]};
                const link<Fluid, source_type> view{
                    fluid, source, {.direction = direction, .force = {force[0], force[run.stride]}}};
                result[k][lane] = static_cast<T>(rule.incoming(view));
            };
            incoming(0, entering[0]);
            incoming(1, entering[1]);
            incoming(2, entering[2]);
        }
        RICOCHET_UNROLL(3)
        for (std::ptrdiff_t k = 0; k < 3; ++k) {
            std::memcpy(run.incoming + k * run.stride + first, result[k].data(), sizeof result[k]);
        }
    }
    return {stray_node, stray_times != std::array<T, side_block>{}};
}

}  // namespace ricochet::detail
