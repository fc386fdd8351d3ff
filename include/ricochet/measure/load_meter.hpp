#pragma once

// The momentum that links take out of the fluid, shared out between the boundaries.
//
// A link along an axis belongs to its face. A diagonal passes between two faces, which may be of two
// boundaries or on either side of a seam. It is split so that a uniform pressure pushes each face along
// its normal alone, and a shear stress drags it along itself.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <ricochet/engine/array_engine.hpp>
#include <ricochet/engine/engine.hpp>
#include <ricochet/measure/faces.hpp>
#include <ricochet/stepper/findings.hpp>
#include <vector>

namespace ricochet {

/// What the fluid exerts on a boundary, counting pressure from 0 at density 1.
struct surface_load {
    vec2 force{};
    double torque = 0;  ///< anticlockwise
};

namespace detail {

template <precision T>
std::vector<double> faces_of_grid(engine<T>& flow, const std::vector<link_exchange>& own) {
    return flow.ranks().gathered(packed_faces(own));
}

/// A block cannot ask the others, so it draws the whole grid once.
template <precision T>
std::vector<double> faces_of_grid(array_engine<T>& flow, const std::vector<link_exchange>& own) {
    if (flow.is_whole()) {
        return packed_faces(own);
    }
    std::vector<link_exchange> all;
    measure_links(*flow.on_whole_grid(), true, [&](const link_exchange& each) { all.push_back(each); });
    return packed_faces(all);
}

/// All ranks make each call together.
template <any_engine Flow>
class load_meter final : public measurement_cache {
public:
    explicit load_meter(Flow& flow) : flow_(flow) {
        read_links(true);
        const face_table faces{flow.layout(), faces_of_grid(flow, links_)};
        std::vector<std::size_t> link_of_face;
        for (std::size_t k = 0; k < links_.size(); ++k) {
            if (links_[k].direction < 5) {
                const std::size_t number = faces.find(links_[k].node, e_of(links_[k])).value().number;
                link_of_face.resize(std::max(link_of_face.size(), number + 1));
                link_of_face[number] = k;
            }
        }
        std::array<double, 1> contacts{};
        for (const link_exchange& each : links_) {
            const split& made = splits_.emplace_back(split_of(each, faces, link_of_face));
            const int obstacles = static_cast<int>(each.boundary >= first_obstacle) +
                                  static_cast<int>(made.first.boundary >= first_obstacle) +
                                  static_cast<int>(made.second.boundary >= first_obstacle);
            contacts[0] += obstacles % 3;
            side_links_ += each.boundary < first_obstacle ? 1 : 0;
        }
        find_junctions(faces, link_of_face);
        contacts[0] += static_cast<double>(junctions_.size());
        flow.ranks().sum(contacts);
        obstacles_touch_sides_ = contacts[0] > 0;
    }

    /// Of the coming step, with the torque about the origin.
    surface_load load_on(int boundary) {
        const bool with_sides = boundary < first_obstacle || obstacles_touch_sides_;
        if (totals_.empty() || revision_ != flow_.revision() || (with_sides && !has_sides_)) {
            add_up(with_sides);
        }
        const double* const total = &totals_[std::size_t{3} * boundary];
        return {{total[0], total[1]}, total[2]};
    }

private:
    using form = vertex_faces::form;

    struct recipient {
        int boundary;
        offset copy;

        friend bool operator==(const recipient&, const recipient&) = default;
    };

    struct split {
        recipient first;
        recipient second;
        form shape = form::flat;
        std::array<std::size_t, 2> own_faces{};  ///< the links of a concave corner's two faces
    };

    /// A piece of a side between the edge of a cell and the true surface of an obstacle.
    struct junction {
        std::size_t link;  ///< of the side's last face
        recipient obstacle;
        double length;  ///< that the side has beyond its cell
        vec2 middle;
    };

    static offset e_of(const link_exchange& each) { return d2q9::velocities[each.direction]; }

    void read_links(bool with_sides) {
        links_.resize(with_sides ? 0 : side_links_);
        flow_.ranks().together([&] {
            measure_links(flow_, with_sides, [&](const link_exchange& each) { links_.push_back(each); });
        });
    }

    static split split_of(const link_exchange& each, const face_table& faces,
                          const std::vector<std::size_t>& link_of_face) {
        const auto of = [&](const seen_face& seen) {
            return recipient{faces.boundary_of(seen), faces.copy_of(seen)};
        };
        if (each.direction < 5) {
            const recipient own = of(faces.find(each.node, e_of(each)).value());
            return {own, own};
        }
        const std::optional<vertex_faces> near = faces.at_vertex(each.node, e_of(each));
        if (!near) {
            return {{each.boundary, each.copy}, {each.boundary, each.copy}};
        }
        split made{of(near->first), of(near->second), near->shape};
        if (near->shape == form::concave) {
            made.own_faces = {link_of_face[near->first.number], link_of_face[near->second.number]};
        }
        return made;
    }

    void find_junctions(const face_table& faces, const std::vector<std::size_t>& link_of_face) {
        for (const auto& each : flow_.walls().sides()) {
            const side_frame& frame = each->frame();
            const wetted_side& wetted = each->wetted();
            for (int s = each->owned().begin; s < each->owned().end; ++s) {
                const wetted_cell cell = wetted.touches(s) ? wetted.cell(s) : wetted_cell{};
                for (const int way : {-1, 1}) {
                    const double reach = way < 0 ? -cell.wetted.low : cell.wetted.high;
                    const offset node = frame.node(s, 0);
                    const offset along = way * frame.tangent();
                    const std::optional<seen_face> ahead = faces.find(node, -along);
                    const std::optional<seen_face> obstacle =
                        ahead ? ahead : faces.find(node + along, frame.normal());
                    if (reach != 0.5 && obstacle) {
                        junctions_.push_back({link_of_face[faces.find(node, frame.normal()).value().number],
                                              {faces.boundary_of(*obstacle), faces.copy_of(*obstacle)},
                                              reach - 0.5,
                                              frame.point(s, way * (reach + 0.5) / 2)});
                    }
                }
            }
        }
    }

    void add(const recipient& to, vec2 force, vec2 position) {
        double* const total = &totals_[std::size_t{3} * to.boundary];
        total[0] += force.x;
        total[1] += force.y;
        total[2] += cross(position + flow_.layout().length_of(to.copy), force);
    }

    /// What a link carries more where its recipient is, under a pressure drop.
    [[nodiscard]] double pressure_jump(const link_exchange& each, const recipient& to) const {
        return -2 * each.share * flow_.fluid().weights[each.direction] *
               dot(to.copy, flow_.layout().density_drop);
    }

    /// The part of a concave corner's diagonal that is pressure, extrapolated from the node and its two
    /// faces.
    [[nodiscard]] double pressure_part(const link_exchange& each, const split& parts) const {
        const fluid_properties& fluid = flow_.fluid();
        double faces = 0;
        for (const std::size_t k : parts.own_faces) {
            faces += (links_[k].incoming + links_[k].outgoing) / (2 * fluid.weights[1]);
        }
        return each.share * (2 * fluid.weights[5] * (faces - each.fluid.drho) + each.fluid.kinetic / 12);
    }

    [[nodiscard]] bool is_mirror(const recipient& to) const {
        return to.boundary < first_obstacle &&
               flow_.walls().rules().sides.of(side_of(to.boundary))[stretch_of(to.boundary)].rule.kind ==
                   boundary_kind::slip;
    }

    void add_link(const link_exchange& each, const split& parts) {
        const vec2 e = convert<double>(e_of(each));
        const double carried = each.incoming + each.outgoing;
        // The shares of the first recipient in what the link carries along x and along y.
        vec2 to_first = parts.shape == form::convex ? vec2{carried, 0} : vec2{carried / 2, carried / 2};
        if (parts.shape == form::concave && parts.first != parts.second) {
            const double pressure = pressure_part(each, parts);
            to_first = {is_mirror(parts.second) ? carried : pressure,
                        is_mirror(parts.first) ? 0 : carried - pressure};
        }
        const vec2 pressure_to_first = parts.shape == form::flat ? vec2{0.5, 0.5} : vec2{1, 0};
        const vec2 first = to_first + pressure_jump(each, parts.first) * pressure_to_first;
        const vec2 second = vec2{carried, carried} - to_first +
                            pressure_jump(each, parts.second) * (vec2{1, 1} - pressure_to_first);
        add(parts.first, {-e.x * first.x, -e.y * first.y}, each.crossing);
        add(parts.second, {-e.x * second.x, -e.y * second.y}, each.crossing);

        // Counted in the frame of the moving surface, the result is the same for any observer.
        if (flow_.fluid().has_inertia()) {
            const recipient own = parts.first.boundary == each.boundary ? parts.first
                                  : parts.second.boundary == each.boundary
                                      ? parts.second
                                      : recipient{each.boundary, each.copy};
            add(own, each.gain() * each.wall_momentum, each.crossing);
        }
    }

    void add_junction(const junction& piece) {
        const link_exchange& face = links_[piece.link];
        const fluid_properties& fluid = flow_.fluid();
        const auto push = [&](double carried) {
            const double pressure = fluid.parameters.sound_speed_squared() * carried / (2 * fluid.weights[1]);
            return -pressure * piece.length * convert<double>(e_of(face));
        };
        const double carried = face.incoming + face.outgoing;
        add({face.boundary, {}}, push(carried), piece.middle);
        add(piece.obstacle, -push(carried + pressure_jump(face, piece.obstacle)), piece.middle);
    }

    void add_up(bool with_sides) {
        totals_.clear();
        read_links(with_sides);
        totals_.resize(3 * (first_obstacle + flow_.walls().rules().obstacles.size()));
        for (std::size_t k = with_sides ? 0 : side_links_; k < links_.size(); ++k) {
            add_link(links_[k], splits_[k]);
        }
        for (const junction& each : junctions_) {
            add_junction(each);
        }
        flow_.ranks().sum(totals_);
        revision_ = flow_.revision();
        has_sides_ = with_sides;
    }

    Flow& flow_;
    std::vector<link_exchange> links_;  ///< the sides' first
    std::size_t side_links_ = 0;
    std::vector<split> splits_;  ///< of each link
    std::vector<junction> junctions_;
    bool obstacles_touch_sides_ = false;
    std::vector<double> totals_;  ///< the force and the torque on each boundary
    std::uint64_t revision_ = 0;
    bool has_sides_ = false;
};

template <any_engine Flow>
surface_load load_on_boundary(Flow& flow, findings& known, int boundary, vec2 about) {
    if (!known.loads) {
        known.loads = std::make_unique<load_meter<Flow>>(flow);
    }
    const surface_load load = static_cast<load_meter<Flow>&>(*known.loads).load_on(boundary);
    return {load.force, load.torque - cross(about, load.force)};
}

#ifdef RICOCHET_COMPILED
extern template surface_load load_on_boundary(engine<float>&, findings&, int, vec2);
extern template surface_load load_on_boundary(engine<double>&, findings&, int, vec2);
#endif

}  // namespace detail
}  // namespace ricochet
