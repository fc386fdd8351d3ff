#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <ricochet/io/checkpoint/checkpoint_case.hpp>
#include <ricochet/stepper/stepper.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace ricochet {
namespace detail {

template <precision T>
void write_checkpoint_rows(shared_file& file, const std::string& path, const engine<T>& flow,
                           const checkpoint_case<T>& own) {
    const checkpoint_header& header = own.header;
    const std::string head = encoded(header);
    if (flow.ranks().rank() == 0) {
        write_at(file, 0, head);
        write_at(file, header.tail_position(), encoded_tail(head, own.tail()));
    }
    const domain& layout = flow.layout();
    const std::size_t populations = std::size_t{9} * header.nx;
    std::vector<T> values(header.values_a_row());
    std::string row;
    std::string links;
    std::uint64_t first_link = own.first_link;
    for (int j = layout.owned.begin; j < layout.owned.end; ++j) {
        flow.read_row(j, values.data());
        if (header.has_no_slip()) {
            flow.walls().correction()->read_row(j, &values[populations]);
        }
        row.assign(header.row_bytes(), '\0');
        char* to = row.data();
        for (std::size_t n = 0; n < values.size(); ++n) {
            if (!is_within(values[n], divergence_limit)) {
                cannot("write", path,
                       text({"the flow has diverged: a population of node (",
                             n < populations ? n % header.nx : (n - populations) / 3, ", ", j, ") is ",
                             values[n]}));
            }
            to = put_number(to, values[n]);
        }
        for (int i = 0; i < layout.size.nx; ++i) {
            to[i / 8] = static_cast<char>(to[i / 8] | (flow.solids().is_solid({i, j}) ? 1 : 0) << i % 8);
        }
        links.clear();
        for (const marked_link& each : own.links(j)) {
            for (const float mark : each.marks) {
                append_number(links, mark);
            }
        }
        to = put_number<std::uint64_t>(put_number(&row[header.counts_at()], first_link), own.links(j).size());
        put_number(to, row_checksum(head, j, row, links));
        write_at(file, header.row_position(j), row);
        write_at(file, header.link_position(first_link), links);
        first_link += own.links(j).size();
    }
}

/// Loads a checkpoint in two passes: the first checks all of it, and only the second changes the stepper.
template <precision T>
class checkpoint_loader {
public:
    checkpoint_loader(shared_file& file, const std::string& path, engine<T>& flow)
        : file_(file), path_(path), flow_(flow) {}

    void load() {
        flow_.ranks().together([&] {
            read_at(file_, 0, std::min<std::uint64_t>(file_.size(), checkpoint_header::bytes), head_);
            header_ = decoded_header(head_, path_);
        });
        own_.emplace(flow_, header_.version);
        flow_.ranks().together([&] {
            compare_header();
            const range rows = flow_.layout().owned;
            for (int j = rows.begin; j < rows.end; ++j) {
                read_row(j);
                compare_solids(j);
                link_mismatch_ = link_mismatch_.empty() ? compare_links(j) : link_mismatch_;
            }
        });
        // These would also follow from other solids, on any rank, and those are the better cause to give.
        flow_.ranks().together([&] {
            if (!link_mismatch_.empty()) {
                refuse({link_mismatch_});
            }
        });
        engine_memory memory;
        flow_.ranks().together([&] {
            if (header_.holds_mass != own_->header.holds_mass) {
                refuse({"it was saved with hold_mass = ", header_.holds_mass != 0 ? "true" : "false"});
            }
            memory = read_tail();
        });
        flow_.restore(header_.time, [&](int j, T* populations) {
            read_row(j);
            const std::size_t count = std::size_t{9} * header_.nx;
            std::copy_n(values_.begin(), count, populations);
            if (header_.has_no_slip()) {
                flow_.walls().correction()->write_row(j, &values_[count]);
            }
        });
        flow_.set_memory(header_.version == 1 ? memory_for_version_1(flow_, header_) : memory);
    }

private:
    [[noreturn]] void refuse(std::initializer_list<word> cause) const { cannot("load", path_, text(cause)); }

    void require_size(std::uint64_t least, std::uint64_t most) {
        if (const std::uint64_t size = file_.size(); size < least || size > most) {
            refuse({size < least ? "it is cut short" : "it is damaged", ": it has ", size,
                    " bytes instead of ", header_.tail_position() + tail_bytes()});
        }
    }

    [[nodiscard]] std::size_t tail_bytes() const {
        return header_.version == 1 ? 0 : 8 * own_->tail().size() + 4;
    }

    void compare_header() {
        if (const std::string mismatch = header_mismatch(header_, own_->header); !mismatch.empty()) {
            refuse({mismatch});
        }
        if (header_.has_no_slip() != (flow_.walls().correction() != nullptr)) {
            refuse({"it was saved ", header_.has_no_slip() ? "with" : "without", " the wall no_slip"});
        }
        if (header_.links > std::uint64_t{8} * header_.nx * header_.ny) {
            refuse({"it is damaged: it counts more links than the grid has"});
        }
        require_size(header_.tail_position(), std::numeric_limits<std::uint64_t>::max());
    }

    /// Its length follows from the geometry, so it is read last.
    engine_memory read_tail() {
        require_size(header_.tail_position() + tail_bytes(), header_.tail_position() + tail_bytes());
        if (header_.version == 1) {
            if (!flow_.fluid().is_mrt) {
                refuse({"it was saved with the collision mrt"});
            }
            return {};
        }
        std::string bytes;
        read_at(file_, header_.tail_position(), tail_bytes(), bytes);
        std::vector<double> numbers;
        for (std::size_t at = 0; at + 8 <= bytes.size(); at += 8) {
            numbers.push_back(number_at<double>(&bytes[at]));
        }
        const bool finite =
            std::all_of(numbers.begin(), numbers.end(), [](double each) { return is_finite(each); });
        if (!finite || encoded_tail(head_, numbers) != bytes) {
            refuse({"it is damaged: its end does not match its checksum"});
        }
        auto next = numbers.begin();
        for (const double expected : own_->collision_response) {
            if (!agree(*next++, expected, response_tolerance(sizeof(T)))) {
                refuse({"it was saved with another collision, or other parameters of the collision"});
            }
        }
        for (const marked_stretch& each : own_->stretches) {
            for (const double expected : each.marks) {
                if (!agree(*next++, expected, response_tolerance(sizeof(T)))) {
                    refuse({another_rule_on(each.name)});
                }
            }
        }
        const auto quiet = next + std::ssize(own_->memory.held_drho);
        return {{next, quiet},
                {quiet, quiet + std::ssize(own_->memory.of_sides)},
                header_.has_no_slip() && numbers.back() != 0};
    }

    void read_row(int j) {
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
        values_.resize(header_.values_a_row());
        for (std::size_t n = 0; n < values_.size(); ++n) {
            values_[n] = number_at<T>(&row_[n * sizeof(T)]);
            finite = finite && is_finite(values_[n]);
        }
        if (!finite) {
            refuse({"it is damaged: row ", j, " holds a number that is not finite"});
        }
    }

    void compare_solids(int j) const {
        for (int i = 0; i < static_cast<int>(header_.nx); ++i) {
            const bool solid = (row_[header_.solids_at() + i / 8] >> i % 8 & 1) != 0;
            if (solid != flow_.solids().is_solid({i, j})) {
                refuse({"the geometry differs: node (", i, ", ", j, ") is ", solid ? "solid" : "fluid",
                        " in the file and ", solid ? "fluid" : "solid", " in this stepper"});
            }
        }
    }

    [[nodiscard]] std::string compare_links(int j) const {
        if (links_.size() != own_->links(j).size() * checkpoint_header::link_bytes) {
            return text({"the geometry differs: row ", j, " has other links to obstacles"});
        }
        const char* from = links_.data();
        for (const marked_link& each : own_->links(j)) {
            const auto same = [&](int k, double tolerance) {
                return agree(number_at<float>(from + 4 * k), each.marks[k], tolerance);
            };
            if (!same(0, fraction_tolerance)) {
                return text({"the geometry differs: a surface cuts link ", each.direction, " of node (",
                             each.i, ", ", j, ") at ", number_at<float>(from), " in the file and at ",
                             each.marks[0], " in this stepper"});
            }
            if (!same(1, response_tolerance(4)) || !same(2, response_tolerance(4))) {
                return another_rule_on(text({"the obstacle next to node (", each.i, ", ", j, ")"}));
            }
            from += checkpoint_header::link_bytes;
        }
        return {};
    }

    shared_file& file_;
    const std::string& path_;
    engine<T>& flow_;
    std::optional<checkpoint_case<T>> own_;
    checkpoint_header header_;
    std::string head_, row_, links_;
    std::vector<T> values_;  ///< of the row
    std::string link_mismatch_;
};

template <precision T>
RICOCHET_COLD void save_engine(const std::string& path, const engine<T>& flow) {
    const checkpoint_case<T> own{flow, version_for(flow)};
    replace_together(path, flow.ranks(), true,
                     [&](shared_file& file) { write_checkpoint_rows(file, path, flow, own); });
}

template <precision T>
RICOCHET_COLD void load_engine(const std::string& path, engine<T>& flow) {
    std::unique_ptr<shared_file> file;
    flow.ranks().together([&] { file = std::make_unique<input_file>(path); });
    checkpoint_loader<T>{*file, path, flow}.load();
}

#ifdef RICOCHET_COMPILED
extern template void save_engine(const std::string&, const engine<float>&);
extern template void save_engine(const std::string&, const engine<double>&);
extern template void load_engine(const std::string&, engine<float>&);
extern template void load_engine(const std::string&, engine<double>&);
#endif

}  // namespace detail

/// Saves the state and the time. A failure, or a kill at any moment, leaves an earlier file whole.
/// A flow that has diverged is not saved.
template <collision_policy Fluid>
void save_checkpoint(const detail::file_path& path, const stepper<Fluid>& flow) {
    detail::save_engine(path.str(), detail::engine_of(flow));
}

/// Resumes a run, in a stepper made as the saved one was, on any number of threads and ranks. A file
/// that is damaged or of another case is refused, and the stepper is left as it was. What drives the
/// flow is not compared: the data of walls and sides, pressure drops and forces.
template <collision_policy Fluid>
void load_checkpoint(const detail::file_path& path, stepper<Fluid>& flow) {
    detail::load_engine(path.str(), detail::engine_of(flow));
}

}  // namespace ricochet
