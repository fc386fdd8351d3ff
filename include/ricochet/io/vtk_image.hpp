#pragma once

// VTK's XML image files. The nodes are the image's points, and the values follow the XML as raw bytes.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <ricochet/io/bytes.hpp>
#include <ricochet/io/output.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ricochet::detail {

/// `words` as they must stand between the double quotes of an attribute.
[[gnu::cold]] inline std::string xml_escaped(std::string_view words) {
    if (!is_plain_text(words)) {
        reject({"the name '", words, "' is not printable UTF-8, so a VTK file cannot refer to it"});
    }
    std::string escaped;
    for (const char letter : words) {
        const char* const entity = letter == '&'   ? "&amp;"
                                   : letter == '<' ? "&lt;"
                                   : letter == '>' ? "&gt;"
                                   : letter == '"' ? "&quot;"
                                                   : nullptr;
        entity != nullptr ? escaped.append(entity) : escaped.append(1, letter);
    }
    return escaped;
}

/// `pattern` with each % replaced by the next of `parts`.
[[gnu::cold]] inline std::string filled(std::string_view pattern, std::initializer_list<word> parts) {
    std::string result;
    const word* next = parts.begin();
    for (const char letter : pattern) {
        letter == '%' ? result.append((next++)->str()) : result.append(1, letter);
    }
    return result;
}

/// Lays out a table as VTK's arrays. Each starts at a column; that of ux has the velocity's three components.
class vtk_image {
public:
    explicit vtk_image(const field_table& table) : table_(table) {}

    /// Pieces must share the points on their seams, so each has the first row of the next.
    [[nodiscard]] range rows_of(int rank) const {
        const range all{0, table_.size.ny};
        const range owned = share_of(all, rank, table_.ranks.size());
        return range{owned.begin, owned.end + 1}.within(all);
    }

    /// Writes this rank's piece. `seam` has the records of the row that it shares with the next.
    [[gnu::cold]] void write_piece(shared_file& file, const std::vector<double>& seam) const {
        const range rows = rows_of(table_.ranks.rank());
        std::string bytes = opening("ImageData", rows, "");
        bytes += filled("<Piece Extent=\"%\">\n", {extent(rows)});
        bytes += arrays("", rows);
        bytes += "</Piece>\n</ImageData>\n<AppendedData encoding=\"raw\">\n_";
        write_at(file, 0, bytes);
        const std::uint64_t start = bytes.size();
        std::uint64_t position = start;
        std::vector<double> records;
        for (int j = rows.begin; j < rows.end; ++j) {
            if (j < table_.rows.end) {
                table_.read_row(j, records);
            }
            position = start;
            for (int c = field_table::density; c < table_.columns(); c = next_array(c)) {
                encode(c, j < table_.rows.end ? records : seam, bytes);
                if (j == rows.begin) {
                    std::string length;
                    append_number(length, row_bytes(c) * rows.size());
                    write_at(file, position, length);
                }
                write_at(file, position + 8 + row_bytes(c) * (j - rows.begin), bytes);
                position += 8 + row_bytes(c) * rows.size();
            }
        }
        write_at(file, position, "\n</AppendedData>\n</VTKFile>\n");
    }

    [[nodiscard]] std::string piece_name(const std::string& stem, int rank) const {
        return filled("%_%of%.vti", {stem, rank, table_.ranks.size()});
    }

    /// The .pvti that lists the pieces, which lie beside it.
    [[nodiscard, gnu::cold]] std::string index(const std::string& stem) const {
        std::string words = opening("PImageData", {0, table_.size.ny}, " GhostLevel=\"0\"");
        words += arrays("P", {});
        const std::string name = xml_escaped(std::string_view{stem}.substr(name_start(stem)));
        for (int rank = 0; rank < table_.ranks.size(); ++rank) {
            words += filled("<Piece Extent=\"%\" Source=\"%\"/>\n",
                            {extent(rows_of(rank)), piece_name(name, rank)});
        }
        return words += "</PImageData>\n</VTKFile>\n";
    }

private:
    static int next_array(int c) { return c == field_table::ux ? c + 2 : c + 1; }

    [[nodiscard]] std::uint64_t row_bytes(int c) const {
        return (c == field_table::ux      ? 24
                : c == field_table::solid ? 1
                                          : 8) *
               static_cast<std::uint64_t>(table_.size.nx);
    }

    [[gnu::noinline]] void encode(int c, const std::vector<double>& records, std::string& bytes) const {
        bytes.resize(row_bytes(c));
        char* to = bytes.data();
        for (std::size_t n = c; n < records.size(); n += table_.columns()) {
            to = c == field_table::solid ? put_number(to, records[n] != 0) : put_number(to, records[n]);
            to = c == field_table::ux ? put_number(put_number(to, records[n + 1]), 0.0) : to;
        }
    }

    [[nodiscard, gnu::cold]] std::string extent(range rows) const {
        return filled("0 % % % 0 0", {table_.size.nx - 1, rows.begin, rows.end - 1});
    }

    [[nodiscard, gnu::cold]] std::string opening(const char* type, range rows, const char* more) const {
        const word dx = table_.spacing();
        const word half = table_.spacing() / 2;
        std::string words = filled(
            "<?xml version=\"1.0\"?>\n"
            "<VTKFile type=\"%\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n"
            "<% WholeExtent=\"%\"%",
            {type, type, extent(rows), more});
        return words += filled(
                   " Origin=\"% % 0\" Spacing=\"% % %\">\n<FieldData>\n"
                   "<DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" "
                   "format=\"ascii\">%</DataArray>\n"
                   "</FieldData>\n",
                   {half, half, dx, dx, dx, table_.time()});
    }

    /// An index has the same elements as a piece, after a P, and no rows.
    [[nodiscard, gnu::cold]] std::string arrays(const char* prefix, range rows) const {
        std::string words = filled("<%PointData Scalars=\"pressure\" Vectors=\"velocity\">\n", {prefix});
        std::uint64_t position = 0;
        for (int c = field_table::density; c < table_.columns(); c = next_array(c)) {
            const bool velocity = c == field_table::ux;
            words += filled(R"(<%DataArray type="%" Name="%" NumberOfComponents="%")",
                            {prefix, c == field_table::solid ? "UInt8" : "Float64",
                             xml_escaped(velocity ? "velocity" : table_.name(c)), velocity ? 3 : 1});
            words += filled(rows.empty() ? "/>\n" : " format=\"appended\" offset=\"%\"/>\n", {position});
            position += 8 + row_bytes(c) * rows.size();
        }
        return words += filled("</%PointData>\n", {prefix});
    }

    const field_table& table_;
};

/// Sends this rank's first row to the rank below, and returns that of the rank above.
[[gnu::cold]] inline std::vector<double> swap_seams(const field_table& table) {
    partition& ranks = table.ranks;
    const int below = ranks.rank() - 1;
    const int above = ranks.rank() + 1 < ranks.size() ? ranks.rank() + 1 : -1;
    std::vector<double> first;
    std::vector<double> seam;
    ranks.together([&] {
        if (below >= 0) {
            table.read_row(table.rows.begin, first);
        }
        seam.resize(above < 0 ? 0 : static_cast<std::size_t>(table.size.nx) * table.columns());
    });
    ranks.start_exchange({below, std::as_bytes(std::span{first}), {}},
                         {above, {}, std::as_writable_bytes(std::span{seam})});
    ranks.finish_exchange();
    return seam;
}

[[gnu::cold]] inline std::string write_vtk_files(const std::string& path, const field_table& table) {
    partition& ranks = table.ranks;
    if (!path.ends_with(".vti") && !path.ends_with(".pvti")) {
        reject({"the name '", path, "' must end in .vti, by which readers know a VTK image"});
    }
    const bool in_pieces = ranks.size() > 1 || path.ends_with(".pvti");
    const std::string stem = path.substr(0, path.rfind('.'));
    std::string written = filled(in_pieces ? "%.pvti" : "%.vti", {stem});
    const vtk_image image{table};
    const std::vector<double> seam = swap_seams(table);
    // No file is replaced until every rank has written its own.
    std::optional<replacement> index;
    std::optional<replacement> piece;
    ranks.together([&] {
        if (in_pieces && ranks.rank() == 0) {
            write_at(index.emplace(written), 0, image.index(stem));
        }
        image.write_piece(piece.emplace(in_pieces ? image.piece_name(stem, ranks.rank()) : written), seam);
    });
    for (std::optional<replacement>* file : {&piece, &index}) {
        ranks.together([&] {
            if (*file) {
                (*file)->commit();
            }
        });
    }
    return written;
}

}  // namespace ricochet::detail
