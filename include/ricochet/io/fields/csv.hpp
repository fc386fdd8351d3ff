#pragma once

#include <cstddef>
#include <cstdint>
#include <ricochet/io/fields/output.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace ricochet {
namespace detail {

inline std::string csv_header(const field_table& table) {
    std::string names;
    for (int c = 0; c < table.columns(); ++c) {
        const std::string name = never_a_formula(table.name(c));
        names += name.find_first_of("\",; ") == std::string_view::npos ? name : quoted_with('"', '"', name);
        names += c + 1 < table.columns() ? ',' : '\n';
    }
    return names;
}

inline void append_records(std::string& lines, const std::vector<double>& numbers, int columns) {
    for (std::size_t n = 0; n < numbers.size(); ++n) {
        append_shortest(lines, numbers[n]);
        lines += (n + 1) % columns == 0 ? '\n' : ',';
    }
}

/// Writes this rank's lines from `start` on, if there is a file, and returns their length.
inline std::uint64_t csv_lines(const field_table& table, shared_file* file, std::uint64_t start) {
    std::string lines = table.ranks.rank() == 0 ? csv_header(table) : "";
    std::vector<double> records;
    std::uint64_t length = 0;
    for (int j = table.rows.begin; j < table.rows.end; ++j) {
        table.read_row(j, records);
        append_records(lines, records, table.columns());
        if (file != nullptr) {
            write_at(*file, start + length, lines);
        }
        length += lines.size();
        lines.clear();
    }
    return length;
}

}  // namespace detail

/// Writes a line of names and then a line a node, i before j, with numbers that read back exactly.
template <collision_policy Fluid>
void write_csv(const detail::file_path& path, const stepper<Fluid>& flow,
               const output_options& options = {}) {
    const detail::field_table table{flow, options};
    // A rank's lines start where those of the ranks before it end, so these measure theirs first.
    const bool followed = table.ranks.rank() + 1 < table.ranks.size();
    std::uint64_t length = 0;
    table.ranks.together([&] { length = followed ? detail::csv_lines(table, nullptr, 0) : 0; });
    const std::uint64_t start = detail::total_over(table.ranks, length).before;
    detail::replace_together(path.str(), table.ranks, false, [&](detail::shared_file& file) {
        if (detail::csv_lines(table, &file, start) != length && followed) {
            detail::cannot("write", path.str(), "an extra field gave other values when it was called again");
        }
    });
}

}  // namespace ricochet
