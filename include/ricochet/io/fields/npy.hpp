#pragma once

#include <cstddef>
#include <cstdint>
#include <ricochet/io/bytes.hpp>
#include <ricochet/io/fields/output.hpp>
#include <string>
#include <vector>

namespace ricochet {
namespace detail {

/// Version 1.0 of the format has Latin-1 names and a short header; 3.0 has UTF-8 and a long one.
inline std::string npy_header(const field_table& table) {
    std::string words = "{'descr': [";
    for (int c = 0; c < table.columns(); ++c) {
        words += text({"(", quoted_with('\'', '\\', table.name(c)),
                       c == field_table::solid ? ", '|b1'), " : ", '<f8'), "});
    }
    words += text({"], 'fortran_order': False, 'shape': (", table.size.ny, ", ", table.size.nx, "), }"});
    bool simple = words.size() < 65000;
    for (const char letter : words) {
        simple = simple && (letter & 0x80) == 0;
    }
    std::string header = "\x93NUMPY";
    append_number<std::uint16_t>(header, simple ? 1 : 3);
    // The data start at a multiple of 64 bytes.
    words.append(63 - (words.size() + (simple ? 10 : 12)) % 64, ' ').push_back('\n');
    append_number(header, static_cast<std::uint32_t>(words.size()));
    header.resize(simple ? 10 : 12);
    return header + words;
}

}  // namespace detail

/// Writes a NumPy record array of shape (ny, nx), in which `array["ux"][j, i]` belongs to node (i, j).
template <collision_policy Fluid>
void write_npy(const detail::file_path& path, const stepper<Fluid>& flow,
               const output_options& options = {}) {
    const detail::field_table table{flow, options};
    detail::replace_together(path.str(), table.ranks, false, [&](detail::shared_file& file) {
        const std::string header = detail::npy_header(table);
        if (table.ranks.rank() == 0) {
            detail::write_at(file, 0, header);
        }
        const auto columns = static_cast<std::size_t>(table.columns());
        std::string bytes((8 * columns - 7) * table.size.nx, '\0');
        std::vector<double> records;
        for (int j = table.rows.begin; j < table.rows.end; ++j) {
            table.read_row(j, records);
            char* to = bytes.data();
            for (std::size_t n = 0; n < records.size(); ++n) {
                to = n % columns == detail::field_table::solid ? detail::put_number(to, records[n] != 0)
                                                               : detail::put_number(to, records[n]);
            }
            detail::write_at(file, header.size() + std::uint64_t{bytes.size()} * j, bytes);
        }
    });
}

}  // namespace ricochet
