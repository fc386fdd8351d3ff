#pragma once

// VTK's XML image files. The nodes are the image's points, and the values follow the XML as raw bytes.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <ricochet/io/bytes.hpp>
#include <ricochet/io/fields/output.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ricochet::detail {

/// `words` as they must stand between the double quotes of an attribute.
RICOCHET_COLD inline std::string xml_escaped(std::string_view words) {
    if (!is_plain_text(words)) {
        reject({"the name '", words, "' is not printable UTF-8, so a VTK file cannot refer to it"});
    }
    std::string escaped;
    for (const char letter : words) {
        switch (letter) {
            case '&':
                escaped += "&amp;";
                break;
            case '<':
                escaped += "&lt;";
                break;
            case '>':
                escaped += "&gt;";
                break;
            case '"':
                escaped += "&quot;";
                break;
            default:
                escaped += letter;
        }
    }
    return escaped;
}

/// With a space before it.
RICOCHET_COLD inline std::string attribute(const char* name, const word& value) {
    return text({" ", name, "=\"", value, "\""});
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
    RICOCHET_COLD void write_piece(shared_file& file, const std::vector<double>& seam) const {
        const range rows = rows_of(table_.ranks.rank());
        std::string bytes = opening("ImageData", rows, "");
        bytes += text({"<Piece", attribute("Extent", extent(rows)), ">\n"});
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
        return text({stem, "_", rank, "of", table_.ranks.size(), ".vti"});
    }

    /// The .pvti that lists the pieces, which lie beside it.
    [[nodiscard]] RICOCHET_COLD std::string index(const std::string& stem) const {
        std::string words = opening("PImageData", {0, table_.size.ny}, " GhostLevel=\"0\"");
        words += arrays("P", {});
        const std::string name = xml_escaped(std::string_view{stem}.substr(name_start(stem)));
        for (int rank = 0; rank < table_.ranks.size(); ++rank) {
            words += text({"<Piece", attribute("Extent", extent(rows_of(rank))),
                           attribute("Source", piece_name(name, rank)), "/>\n"});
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

    RICOCHET_NOINLINE void encode(int c, const std::vector<double>& records, std::string& bytes) const {
        bytes.resize(row_bytes(c));
        char* to = bytes.data();
        for (std::size_t n = c; n < records.size(); n += table_.columns()) {
            to = c == field_table::solid ? put_number(to, records[n] != 0) : put_number(to, records[n]);
            to = c == field_table::ux ? put_number(put_number(to, records[n + 1]), 0.0) : to;
        }
    }

    [[nodiscard]] RICOCHET_COLD std::string extent(range rows) const {
        return text({"0 ", table_.size.nx - 1, " ", rows.begin, " ", rows.end - 1, " 0 0"});
    }

    [[nodiscard]] RICOCHET_COLD std::string opening(const char* type, range rows, const char* more) const {
        const word dx = table_.spacing();
        const word half = table_.spacing() / 2;
        return text({"<?xml version=\"1.0\"?>\n<VTKFile type=\"", type,
                     "\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n<", type,
                     attribute("WholeExtent", extent(rows)), more,
                     attribute("Origin", text({half, " ", half, " 0"})),
                     attribute("Spacing", text({dx, " ", dx, " ", dx})),
                     ">\n<FieldData>\n<DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" "
                     "format=\"ascii\">",
                     table_.time(), "</DataArray>\n</FieldData>\n"});
    }

    /// An index has the same elements as a piece, after a P, and no rows.
    [[nodiscard]] RICOCHET_COLD std::string arrays(const char* prefix, range rows) const {
        std::string words = text({"<", prefix, "PointData Scalars=\"pressure\" Vectors=\"velocity\">\n"});
        std::uint64_t position = 0;
        for (int c = field_table::density; c < table_.columns(); c = next_array(c)) {
            const bool velocity = c == field_table::ux;
            words += text({"<", prefix, "DataArray",
                           attribute("type", c == field_table::solid ? "UInt8" : "Float64"),
                           attribute("Name", xml_escaped(velocity ? "velocity" : table_.name(c))),
                           attribute("NumberOfComponents", velocity ? 3 : 1)});
            if (!rows.empty()) {
                words += text({" format=\"appended\" offset=\"", position, "\""});
            }
            words += "/>\n";
            position += 8 + row_bytes(c) * rows.size();
        }
        return words += text({"</", prefix, "PointData>\n"});
    }

    const field_table& table_;
};

/// Sends this rank's first row to the rank below, and returns that of the rank above.
RICOCHET_COLD inline std::vector<double> swap_seams(const field_table& table) {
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

RICOCHET_COLD inline std::string write_vtk_files(const std::string& path, const field_table& table) {
    partition& ranks = table.ranks;
    if (!path.ends_with(".vti") && !path.ends_with(".pvti")) {
        reject({"the name '", path, "' must end in .vti, by which readers know a VTK image"});
    }
    const bool in_pieces = ranks.size() > 1 || path.ends_with(".pvti");
    const std::string stem = path.substr(0, path.rfind('.'));
    std::string written = text({stem, in_pieces ? ".pvti" : ".vti"});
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
