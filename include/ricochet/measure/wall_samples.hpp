#pragma once

// The pressure and the shear stress along a boundary. On several ranks, all of them make each call and all
// get the answer.

#include <array>
#include <cstddef>
#include <map>
#include <ricochet/measure/loads.hpp>
#include <ricochet/measure/probe.hpp>
#include <vector>

namespace ricochet {

/// A point where a line of the lattice crosses a boundary.
struct wall_sample {
    vec2 position{};
    vec2 normal{};  ///< of length 1, into the fluid
    double pressure = 0;
    double shear_stress = 0;  ///< how the fluid drags the wall towards (normal.y, -normal.x)
};

namespace detail {

/// A link along an axis that enters the fluid from a boundary: a face of a node's cell.
struct wall_face {
    offset node;
    offset e;
    vec2 crossing;
    vec2 normal;
    offset copy;  ///< the periods from the crossing to where the boundary was given
};

/// Those of all ranks.
inline std::vector<wall_face> gathered(const std::vector<wall_face>& own, partition& ranks) {
    std::vector<double> numbers;
    for (const wall_face& each : own) {
        for (const vec2 pair : {convert<double>(each.node), convert<double>(each.e), each.crossing,
                                each.normal, convert<double>(each.copy)}) {
            numbers.insert(numbers.end(), {pair.x, pair.y});
        }
    }
    numbers = ranks.gathered(numbers);
    std::vector<wall_face> all;
    for (std::size_t first = 0; first < numbers.size(); first += 10) {
        const auto pair = [&](std::size_t k) {
            return vec2{numbers[first + 2 * k], numbers[first + 2 * k + 1]};
        };
        all.push_back(
            {convert<int>(pair(0)), convert<int>(pair(1)), pair(2), pair(3), convert<int>(pair(4))});
    }
    return all;
}

/// In the order of a walk with the fluid on the left: first the stretches that have ends, then the loops.
inline std::vector<wall_face> along_the_wall(const std::vector<wall_face>& faces, const domain& layout) {
    // A face is known by its node where the boundary was given, so a walk ends after one period.
    const auto node_of = [&](const wall_face& each) {
        return each.node + convert<int>(layout.length_of(each.copy));
    };
    std::map<std::array<int, 4>, std::size_t> numbers;
    for (std::size_t n = 0; n < faces.size(); ++n) {
        numbers[{node_of(faces[n]).x, node_of(faces[n]).y, faces[n].e.x, faces[n].e.y}] = n;
    }
    const std::size_t none = faces.size();
    std::vector<std::size_t> next(faces.size(), none);
    std::vector<bool> follows(faces.size() + 1);
    for (std::size_t n = 0; n < faces.size(); ++n) {
        const offset node = node_of(faces[n]);
        const offset e = faces[n].e;
        const offset ahead{e.y, -e.x};
        // The wall turns towards the fluid, goes straight on, turns away, or doubles back at a plate's edge.
        const std::array<std::array<offset, 2>, 4> choices{
            {{node, -ahead}, {node + ahead, e}, {node + ahead - e, ahead}, {node - e, -e}}};
        for (const auto& [at, way] : choices) {
            if (const auto found = numbers.find({at.x, at.y, way.x, way.y}); found != numbers.end()) {
                next[n] = found->second;
                break;
            }
        }
        follows[next[n]] = true;
    }
    std::vector<wall_face> ordered;
    std::vector<bool> taken(faces.size());
    for (const bool loops : {false, true}) {
        for (std::size_t first = 0; first < faces.size(); ++first) {
            for (std::size_t n = first; n != none && !taken[n] && (loops || !follows[first]); n = next[n]) {
                taken[n] = true;
                ordered.push_back(faces[n]);
            }
        }
    }
    return ordered;
}

/// From a cubic fitted to the stress and the pressure of the nodes on the face's side of the wall.
template <precision T>
std::vector<wall_sample> samples_at(const engine<T>& flow, const std::vector<wall_face>& own) {
    const domain& layout = flow.layout();
    const double c2 = flow.fluid().parameters.sound_speed_squared();
    std::vector<wall_sample> samples;
    for (const wall_face& each : along_the_wall(gathered(own, flow.ranks()), layout)) {
        const probe_window window{flow, each.crossing, 5};
        const std::vector<int> nodes = nearby_fluid(window, window.number_of(each.node));
        const node_state fitted =
            window.combined(fitted_weights(window, nodes, {.degree = 3, .width = 1.5}), c2);
        const vec2 n = each.normal;
        const stress_tensor& s = fitted.stress;
        samples.push_back({.position = each.crossing + layout.length_of(each.copy),
                           .normal = n,
                           .pressure = fitted.pressure - c2 * dot(each.copy, layout.density_drop),
                           .shear_stress = (s.xx - s.yy) * n.x * n.y + s.xy * (n.y * n.y - n.x * n.x)});
    }
    return samples;
}

}  // namespace detail

/// One sample for each node that touches the side, in order with the fluid on the left.
template <collision_policy Fluid>
std::vector<wall_sample> samples_on_side(const stepper<Fluid>& flow, side which) {
    const auto& engine = detail::engine_of(flow);
    detail::require_not_periodic(engine, which);
    std::vector<detail::wall_face> own;
    for (const auto& each : engine.walls().sides()) {
        const detail::side_frame& frame = each->frame();
        if (frame.which() == which) {
            each->for_wetted([&](int s) {
                own.push_back({frame.node(s, 0),
                               frame.normal(),
                               frame.point(s, 0),
                               detail::convert<double>(frame.normal()),
                               {}});
            });
        }
    }
    return detail::samples_at(engine, own);
}

/// One sample for each link along an axis that the obstacle cuts, in order with the fluid on the left. A body
/// that a seam cuts counts as a whole, where it was given.
template <collision_policy Fluid>
std::vector<wall_sample> samples_on_obstacle(const stepper<Fluid>& flow, int number) {
    const auto& engine = detail::engine_of(flow);
    const detail::range chosen = detail::boundary_of_obstacle(engine, number);
    std::vector<detail::wall_face> own;
    engine.ranks().together([&] {
        for (const auto& each : engine.walls().obstacle_links()) {
            if (chosen.contains(each.owner->number) && each.direction < 5) {
                own.push_back({each.node, each.e(), each.crossing(engine.layout()),
                               engine.walls().normal_at(each), each.periods});
            }
        }
    });
    return detail::samples_at(engine, own);
}

}  // namespace ricochet
