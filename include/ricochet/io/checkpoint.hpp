#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <ricochet/io/checkpoint_format.hpp>
#include <ricochet/stepper/stepper.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace ricochet {
namespace detail {

/// A link from a solid node, as a checkpoint knows it.
struct marked_link {
    int i;
    int direction;
    std::array<float, 3> marks;  ///< its fraction, and its rule's responses at the fractions 1/4 and 3/4
};

/// What a checkpoint says of a stepper besides its populations, for this process's rows.
template <collision_policy Fluid>
class checkpoint_case {
    using T = typename Fluid::real;

public:
    explicit checkpoint_case(const engine<Fluid>& machine) : machine_(machine), world_(machine.world()) {
        machine.ranks().together([&] {
            describe();
            mark_links();
        });
        const running_total total = total_over(machine.ranks(), header.links);
        first_link = total.before;
        header.links = total.all;
    }

    [[nodiscard]] const std::vector<marked_link>& links(int j) const {
        return links_[j - world_.where.owned.begin];
    }
    [[nodiscard]] bool is_solid(int i, int j) const { return world_.solids.is_solid({i, j}); }

    checkpoint_header header;
    std::uint64_t first_link = 0;

private:
    void describe() {
        using E = typename Fluid::equilibrium_type;
        const fluid_parameters& p = world_.fluid.parameters();
        header = {.value_bytes = sizeof(T),
                  .nx = static_cast<std::uint32_t>(world_.where.size.nx),
                  .ny = static_cast<std::uint32_t>(world_.where.size.ny),
                  .equilibrium = std::same_as<E, linear>           ? 0U
                                 : std::same_as<E, incompressible> ? 1U
                                                                   : 2U,
                  .holds_mass = machine_.holds_mass() ? 1U : 0U,
                  .time = machine_.time(),
                  .held_drho = machine_.held_drho(),
                  .parameters = {p.alpha, p.beta, p.sigma3, p.sigma4, p.sigma7, p.sigma8}};
        for (const auto& each : machine_.walls().sides()) {
            const auto place = static_cast<std::size_t>(each->which());
            const boundary_kind kind = each->rule().kind;
            header.sides[place] = kind == boundary_kind::wall ? 1 : kind == boundary_kind::pressure ? 2 : 3;
            for (std::size_t k = 0; k < 3; ++k) {
                header.responses[3 * place + k] =
                    probe_response(each->rule(), world_.fluid, entering[k], 0.5);
            }
        }
    }

    void mark_links() {
        links_.resize(world_.where.owned.size());
        if (machine_.walls().obstacles() == nullptr) {
            return;
        }
        machine_.walls().obstacles()->for_each_owned_link([&](const obstacle_link<T>& each, int j) {
            const auto response = [&](double fraction) {
                return static_cast<float>(
                    probe_response(machine_.walls().obstacle_rules()[each.obstacle].rule, world_.fluid,
                                   each.direction, fraction));
            };
            // The file's order is by node and then by direction, whichever the stepper's is.
            std::vector<marked_link>& row = links_[j - world_.where.owned.begin];
            const auto place = std::partition_point(row.begin(), row.end(), [&](const marked_link& l) {
                return l.i < each.i || (l.i == each.i && l.direction < each.direction);
            });
            row.insert(place, {each.i,
                               each.direction,
                               {static_cast<float>(each.fraction), response(0.25), response(0.75)}});
            ++header.links;
        });
    }

    const engine<Fluid>& machine_;
    const scene<Fluid>& world_;
    std::vector<std::vector<marked_link>> links_;
};

template <collision_policy Fluid>
void write_checkpoint_rows(shared_file& file, const std::string& path, const engine<Fluid>& machine,
                           const checkpoint_case<Fluid>& mine) {
    const checkpoint_header& header = mine.header;
    const std::string head = encoded(header);
    if (machine.ranks().rank() == 0) {
        write_at(file, 0, head);
    }
    const domain& where = machine.world().where;
    std::vector<typename Fluid::real> values(std::size_t{9} * header.nx);
    std::string row;
    std::string links;
    std::uint64_t first_link = mine.first_link;
    for (int j = where.owned.begin; j < where.owned.end; ++j) {
        machine.read_row(j, values.data());
        row.assign(header.row_bytes(), '\0');
        char* to = row.data();
        for (std::size_t n = 0; n < values.size(); ++n) {
            if (!(std::abs(values[n]) < watchdog<Fluid>::limit)) {
                cannot("write", path,
                       text({"the flow has diverged: a population of node (", n % header.nx, ", ", j, ") is ",
                             values[n]}));
            }
            to = put_number(to, values[n]);
        }
        for (int i = 0; i < where.size.nx; ++i) {
            to[i / 8] = static_cast<char>(to[i / 8] | (mine.is_solid(i, j) ? 1 : 0) << i % 8);
        }
        links.clear();
        for (const marked_link& each : mine.links(j)) {
            for (const float mark : each.marks) {
                append_number(links, mark);
            }
        }
        to =
            put_number<std::uint64_t>(put_number(&row[header.counts_at()], first_link), mine.links(j).size());
        put_number(to, row_checksum(head, j, row, links));
        write_at(file, header.row_position(j), row);
        write_at(file, header.link_position(first_link), links);
        first_link += mine.links(j).size();
    }
}

/// Loads a checkpoint in two passes: the first checks all of it, and only the second changes the stepper.
template <collision_policy Fluid>
class checkpoint_loader {
    using T = typename Fluid::real;

public:
    checkpoint_loader(shared_file& file, const std::string& path, engine<Fluid>& machine)
        : file_(file), path_(path), machine_(machine), mine_(machine) {}

    void load() {
        machine_.ranks().together([&] {
            read_header();
            const range rows = machine_.world().where.owned;
            std::vector<T> values(std::size_t{9} * header_.nx);
            for (int j = rows.begin; j < rows.end; ++j) {
                read_row(j, values.data());
                compare_solids(j);
                link_mismatch_ = link_mismatch_.empty() ? compare_links(j) : link_mismatch_;
            }
        });
        // These would also follow from other solids, on any rank, and those are the better cause to give.
        machine_.ranks().together([&] {
            if (!link_mismatch_.empty()) {
                refuse({link_mismatch_});
            }
            if (header_.holds_mass != mine_.header.holds_mass) {
                refuse({"it was saved with hold_mass = ", header_.holds_mass != 0 ? "true" : "false"});
            }
        });
        machine_.restore(header_.time, header_.held_drho, [&](int j, T* values) { read_row(j, values); });
    }

private:
    [[noreturn]] void refuse(std::initializer_list<word> cause) const { cannot("load", path_, text(cause)); }

    void read_header() {
        const std::uint64_t size = file_.size();
        read_at(file_, 0, std::min<std::uint64_t>(size, checkpoint_header::bytes), head_);
        header_ = decoded_header(head_, path_);
        if (const std::string mismatch = header_mismatch(header_, mine_.header); !mismatch.empty()) {
            refuse({mismatch});
        }
        if (header_.links > std::uint64_t{8} * header_.nx * header_.ny) {
            refuse({"it is damaged: it counts more links than the grid has"});
        }
        const std::uint64_t whole = header_.link_position(header_.links);
        if (size != whole) {
            refuse({size < whole ? "it is cut short" : "it is damaged", ": it has ", size,
                    " bytes instead of ", whole});
        }
    }

    void read_row(int j, T* values) {
        read_at(file_, header_.row_position(j), header_.row_bytes(), row_);
        const auto first = number_at<std::uint64_t>(&row_[header_.counts_at()]);
        const auto count = number_at<std::uint64_t>(&row_[header_.counts_at() + 8]);
        const bool within =
            first <= header_.links && count <= header_.links - first && count / 8 <= header_.nx;
        if (within) {
            read_at(file_, header_.link_position(first), count * checkpoint_header::link_bytes, links_);
        }
        if (!within ||
            number_at<std::uint32_t>(&row_[row_.size() - 4]) != row_checksum(head_, j, row_, links_)) {
            refuse({"it is damaged: row ", j, " does not match its checksum"});
        }
        bool finite = true;
        for (std::size_t n = 0; n < std::size_t{9} * header_.nx; ++n) {
            values[n] = number_at<T>(&row_[n * sizeof(T)]);
            finite = finite && std::isfinite(values[n]);
        }
        if (!finite) {
            refuse({"it is damaged: row ", j, " holds a number that is not finite"});
        }
    }

    void compare_solids(int j) const {
        for (int i = 0; i < static_cast<int>(header_.nx); ++i) {
            const bool solid = (row_[header_.solids_at() + i / 8] >> i % 8 & 1) != 0;
            if (solid != mine_.is_solid(i, j)) {
                refuse({"the geometry differs: node (", i, ", ", j, ") is ", solid ? "solid" : "fluid",
                        " in the file and ", solid ? "fluid" : "solid", " in this stepper"});
            }
        }
    }

    [[nodiscard]] std::string compare_links(int j) const {
        if (links_.size() != mine_.links(j).size() * checkpoint_header::link_bytes) {
            return text({"the geometry differs: row ", j, " has other links to solid nodes"});
        }
        const char* from = links_.data();
        for (const marked_link& each : mine_.links(j)) {
            const auto same = [&](int k, double tolerance) {
                return agree(number_at<float>(from + 4 * k), each.marks[k], tolerance);
            };
            if (!same(0, fraction_tolerance)) {
                return text({"the geometry differs: a surface cuts link ", each.direction, " of node (",
                             each.i, ", ", j, ") at ", number_at<float>(from), " in the file and at ",
                             each.marks[0], " in this stepper"});
            }
            if (!same(1, response_tolerance(4)) || !same(2, response_tolerance(4))) {
                return text(
                    {"it was saved with another rule, or other parameters of the rule, on the obstacle next "
                     "to node (",
                     each.i, ", ", j, ")"});
            }
            from += checkpoint_header::link_bytes;
        }
        return {};
    }

    shared_file& file_;
    const std::string& path_;
    engine<Fluid>& machine_;
    checkpoint_case<Fluid> mine_;
    checkpoint_header header_;
    std::string head_, row_, links_;
    std::string link_mismatch_;
};

}  // namespace detail

/// Saves the state and the time. A failure, or a kill at any moment, leaves an earlier file whole.
/// A flow that has diverged is not saved.
template <collision_policy Fluid>
void save_checkpoint(const detail::file_path& path, const stepper<Fluid>& flow) {
    const detail::engine<Fluid>& engine = detail::engine_of(flow);
    const detail::checkpoint_case<Fluid> mine{engine};
    detail::replace_together(path.str(), engine.ranks(), true, [&](detail::shared_file& file) {
        detail::write_checkpoint_rows(file, path.str(), engine, mine);
    });
}

/// Resumes a run, in a stepper made as the saved one was, on any number of threads and ranks. A file
/// that is damaged or of another case is refused, and the stepper is left as it was. What drives the
/// flow is not compared: the data of walls and sides, pressure drops and forces.
template <collision_policy Fluid>
void load_checkpoint(const detail::file_path& path, stepper<Fluid>& flow) {
    detail::engine<Fluid>& engine = detail::engine_of(flow);
    std::unique_ptr<detail::shared_file> file;
    // Each rank first opens it alone, since opening together may hang if one of them cannot.
    engine.ranks().together([&] { file = std::make_unique<detail::input_file>(path.str()); });
    if (engine.ranks().size() > 1) {
        file = engine.ranks().open(path.str(), false);
    }
    detail::checkpoint_loader<Fluid>{*file, path.str(), engine}.load();
}

}  // namespace ricochet
