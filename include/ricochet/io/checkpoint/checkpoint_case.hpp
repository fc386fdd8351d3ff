#pragma once

// What a checkpoint says of a stepper besides its populations, for this process's rows.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ricochet/engine/engine.hpp>
#include <ricochet/geometry/solid_set.hpp>
#include <ricochet/io/checkpoint/checkpoint_format.hpp>
#include <string>
#include <utility>
#include <vector>

namespace ricochet::detail {

/// A link that an obstacle blocks, as a checkpoint knows it.
struct marked_link {
    int i;
    int direction;
    std::array<float, 3> marks;  ///< its fraction, and its rule's responses at the fractions 1/4 and 3/4
};

/// One of a side's several stretches, likewise.
struct marked_stretch {
    std::string name;
    std::array<double, 5> marks;  ///< its end, its `side_code`, and its rule's three responses
};

/// The version in which a flow is saved.
template <precision T>
std::uint32_t version_for(const engine<T>& flow) {
    if (flow.walls().correction() != nullptr) {
        return checkpoint_version;
    }
    const bool has_stretches = std::any_of(all_sides.begin(), all_sides.end(), [&](side which) {
        return flow.walls().rules().sides.of(which).size() > 1;
    });
    return has_stretches ? version_without_no_slip : version_without_stretches;
}

/// Version 1 knew only links from solid nodes. Of the obstacles that hold that node the nearest had the
/// link, and its surface was found by halving the whole link, whatever else lay on it.
template <precision T>
std::optional<surface_hit> surface_in_version_1(const engine<T>& flow, const solid_set& shapes, offset node,
                                                offset e) {
    const domain& layout = flow.layout();
    if (!layout.has(node - e) || !flow.solids().is_solid(node - e)) {
        return std::nullopt;
    }
    const segment line{layout.position(node), convert<double>(-e)};
    std::optional<surface_hit> nearest;
    for (const int part : shapes.near(line.from)) {
        const int k = shapes.obstacle_of(part);
        const region& solid = flow.walls().rules().obstacles[k].solid;
        if (!solid.contains(layout.position(node - e), layout.period())) {
            continue;
        }
        const auto is_inside = [&](double t) { return solid.contains(line.at(t), layout.period()); };
        const auto fraction =
            static_cast<T>(solid.is_staircase() ? 0.5 : bracket_surface(0, 1, is_inside).second);
        if (!nearest || fraction < nearest->fraction) {
            nearest = {fraction, {}, k};
        }
    }
    return nearest;
}

/// Version 1 held one mass for all the fluid, and only where there was no pressure side. Each region
/// now keeps what it would have been read to have. The populations must be in place.
template <precision T>
engine_memory memory_for_version_1(const engine<T>& flow, const checkpoint_header& header) {
    std::vector<double> means = flow.mass().mean_drho(flow.time());
    if (header.holds_mass != 0) {
        double mass = 0;
        double nodes = 0;
        for (std::size_t k = 0; k < means.size(); ++k) {
            mass += means[k] * flow.mass().regions().all()[k].nodes;
            nodes += flow.mass().regions().all()[k].nodes;
        }
        const mass_correction by = correction_to(flow.fluid(), header.held_drho, mass / nodes);
        for (double& each : means) {
            each = means.size() == 1 ? header.held_drho : by.scale * each + by.shift;
        }
    }
    return {means, {}};
}

template <precision T>
class checkpoint_case {
public:
    /// As a version of the format has it. All ranks call this together.
    checkpoint_case(const engine<T>& flow, std::uint32_t version)
        : collision_response(response_of(flow.fluid())), memory(flow.memory()), flow_(flow) {
        flow.ranks().together([&] {
            describe(version);
            mark_links();
        });
        const running_total total = total_over(flow.ranks(), header.links);
        first_link = total.before;
        header.links = total.all;
    }

    [[nodiscard]] const std::vector<marked_link>& links(int j) const {
        return links_[j - flow_.layout().owned.begin];
    }

    /// The numbers that end the file. Adding 0 gives every zero the sign that a sum over ranks does.
    [[nodiscard]] std::vector<double> tail() const {
        std::vector<double> numbers;
        const auto add = [&](const auto& part) {
            for (const double each : part) {
                numbers.push_back(each + 0.0);
            }
        };
        add(collision_response);
        for (const marked_stretch& each : stretches) {
            add(each.marks);
        }
        add(memory.held_drho);
        add(memory.of_sides);
        if (header.has_no_slip()) {
            numbers.push_back(memory.correction_goes_on ? 1 : 0);
        }
        return numbers;
    }

    checkpoint_header header;
    std::uint64_t first_link = 0;
    std::vector<double> collision_response;
    std::vector<marked_stretch> stretches;
    engine_memory memory;

private:
    static side_code code_of(const rule_traits& rule) {
        if (rule.kind == boundary_kind::pressure) {
            return rule.data.is_quiet ? quiet_pressure_side : pressure_side;
        }
        return rule.kind == boundary_kind::wall ? wall_side : slip_side;
    }

    void describe(std::uint32_t version) {
        const fluid_parameters& p = flow_.fluid().parameters;
        const bool holds_mass =
            version == 1 ? flow_.wants_mass_held() && !flow_.walls().rules().any([](const rule_traits& rule) {
                return rule.kind == boundary_kind::pressure;
            })
                         : flow_.mass().holds_any();
        header = {.version = version,
                  .value_bytes = sizeof(T),
                  .nx = static_cast<std::uint32_t>(flow_.layout().size.nx),
                  .ny = static_cast<std::uint32_t>(flow_.layout().size.ny),
                  .equilibrium = static_cast<std::uint32_t>(flow_.fluid().equilibrium),
                  .holds_mass = holds_mass ? 1U : 0U,
                  .time = flow_.time(),
                  .parameters = {p.alpha, p.beta, p.sigma3, p.sigma4, p.sigma7, p.sigma8}};
        for (const auto& each : flow_.walls().sides()) {
            describe_side(*each);
        }
    }

    void describe_side(const side_links<T>& links) {
        const auto place = static_cast<std::size_t>(links.frame().which());
        double* const in_header = &header.responses[3 * place];
        const side_code code = code_of(links.rule);
        std::array<double, 3> responses{};
        for (std::size_t k = 0; k < 3; ++k) {
            responses[k] = response_of(links.rule, entering[k], 0.5, header.version);
        }
        if (links.is_whole_side()) {
            header.sides[place] = code;
            std::copy(responses.begin(), responses.end(), in_header);
            return;
        }
        const auto end = static_cast<std::uint32_t>(links.span().end);
        stretches.push_back(
            {links.name(),
             {1.0 * end, 1.0 * static_cast<int>(code), responses[0], responses[1], responses[2]}});
        std::string bytes;
        append_number(bytes, end);
        append_number(bytes, static_cast<std::uint32_t>(code));
        header.sides[place] = side_in_stretches;
        in_header[0] += 1;
        in_header[1] = crc32_of(bytes, static_cast<std::uint32_t>(in_header[1]));
    }

    void mark_links() {
        links_.resize(flow_.layout().owned.size());
        // Many links share a rule and a direction, and so the two responses.
        std::array<std::pair<const erased_rule<T>*, std::array<float, 2>>, d2q9::size> last{};
        for (const link_record<T>& each : flow_.walls().obstacle_links()) {
            const std::optional<surface_hit> surface =
                header.version == 1
                    ? surface_in_version_1(flow_, flow_.walls().obstacles()->shapes(), each.node, each.e())
                    : surface_hit{each.fraction, {}, each.obstacle()};
            if (!surface) {
                continue;
            }
            const erased_rule<T>& rule = flow_.walls().rules().obstacles[surface->obstacle].rule;
            const auto response = [&](double fraction) {
                return static_cast<float>(response_of(rule, each.direction, fraction, header.version));
            };
            if (last[each.direction].first != &rule) {
                last[each.direction] = {&rule, {response(0.25), response(0.75)}};
            }
            const std::array<float, 2> marks = last[each.direction].second;
            links_[each.node.y - flow_.layout().owned.begin].push_back(
                {each.node.x, each.direction, {static_cast<float>(surface->fraction), marks[0], marks[1]}});
            ++header.links;
        }
    }

    const engine<T>& flow_;
    std::vector<std::vector<marked_link>> links_;
};

}  // namespace ricochet::detail
