#pragma once

// The points of a text table, in the order of its lines. What is not a point is skipped only before the first
// and after the last, and only if it does not look like a damaged one.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ricochet/geometry/region.hpp>
#include <ricochet/io/readers/text_table.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ricochet::detail {

inline bool is_coordinate(std::string_view cell) {
    const std::optional<double> value = decimal_in(cell);
    return value && is_finite(*value);
}

inline bool has_digit(std::string_view words) { return words.find_first_of("0123456789") != words.npos; }
inline bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }

/// Has the columns named x and y, as in X, x/c and X (mm), or else no cells. Runs of tabs count as blanks.
inline table_row heading_in(std::string_view words) {
    for (const char separator : cell_separators) {
        table_row row{words, 0, separator, cells_of(words, separator)};
        for (const char axis : {'x', 'y'}) {
            const auto names = [&](std::string_view cell) {
                return !cell.empty() && (cell[0] | 0x20) == axis && (cell.size() == 1 || !is_letter(cell[1]));
            };
            if (const auto begin = row.cells.begin(); std::count_if(begin, row.cells.end(), names) == 1) {
                row.columns.push_back(std::find_if(begin, row.cells.end(), names) - begin);
            }
        }
        if (row.columns.size() == 2 && (separator != '\t' || words.find("\t\t") == words.npos)) {
            return row;
        }
    }
    return {};
}

/// The columns are those that the heading names, or else all that are not empty. A row of sums has none.
inline table_row coordinate_cells(const table_row& line, const table_row& heading) {
    table_row row = line.parted_by(heading.separator);
    if (!heading.cells.empty() && row.cells.size() == heading.cells.size()) {
        row.columns = heading.columns;
        return is_among(row.cells[0], {"total", "sum", "mean", "average"}) ? line : row;
    }
    row = line.parted();
    row = row.separator == '\t' ? line.parted_by(' ') : row;  // several tabs may only align the numbers
    std::erase_if(row.columns, [&](std::size_t k) { return row.cells[k].empty(); });
    if (row.columns.size() == 2 && !heading.cells.empty() && heading.columns[1] < heading.columns[0]) {
        std::swap(row.columns[0], row.columns[1]);
    }
    return row;
}

/// Beside "7,5", the line "n/a,12" is no title. Blanks tell nothing, since "NACA 4412" is one.
inline bool is_parted_like(const table_row& line, const table_row& point) {
    const table_row row = line.parted_by(point.separator);
    return point.separator != ' ' && point.separator != '\t' && row.cells.size() == point.cells.size() &&
           row.count(number_in_cell) > 0;
}

/// "NACA" and "E168" are names, but not "O.5" or "n/a".
inline bool is_name(std::string_view cell) {
    return cell.size() > 1 && is_letter(cell[0]) && !decimal_in(cell) &&
           !is_among(cell, {"n/a", "na", "null", "none"}) &&
           (cell.find('.') == cell.npos || std::count_if(cell.begin(), cell.end(), is_letter) > 2);
}

/// "0.95 O.01" and "nan 0.01" do, but not "4412", "12% Joukowski" or "Camber: 1.5". Nor do "NACA 2.5411" and
/// "12.5 % thick", if they stand apart from the points, as the first line or after a gap.
inline bool resembles_point(std::string_view words, bool is_apart, bool is_below) {
    std::string_view rest = words;
    const auto take_word = [&] {
        rest = trimmed(rest, cell_separators);
        const std::string_view found = rest.substr(0, rest.find_first_of(cell_separators));
        rest.remove_prefix(found.size());
        return found;
    };
    const auto is_fraction = [](auto cell) { return is_coordinate(cell) && cell.find('.') != cell.npos; };
    const std::string_view first = take_word();
    const std::string_view second = take_word();
    if ((is_name(first) && (is_apart || words.find_first_of(":=@") != words.npos)) ||
        (is_apart && (is_name(second) || second == "%") && !rest.empty())) {
        return false;
    }
    const bool is_cut_or_garbled = is_below && cells_of(words, ' ').size() <= 2 &&
                                   (is_apart ? decimal_in(first) || decimal_in(second) : has_digit(words));
    return is_cut_or_garbled || is_fraction(first) || (is_fraction(second) && rest.empty()) ||
           (decimal_in(first) && second.find_first_of("+-.0123456789") == 0);
}

struct listed_point {
    vec2 position;
    std::size_t line;
};

class table_points {
public:
    table_points(const std::string& path, std::string_view words) : table_{path, words} {}

    std::vector<listed_point> read() {
        // The CSV files of Airfoil Tools go on with two more curves.
        while (!table_.unread.empty() && (lines_.empty() || !table_.unread.starts_with("Camber line"))) {
            read_line(table_.take());
            if (std::max(lines_.size(), naca_rows_.size()) > most_points) {
                table_.refuse({"it has more than ", most_points, " points"});
            }
        }
        if (lines_.empty() && fault_.line > 0) {
            refuse(fault_);
        }
        table_.marks.require_certain();
        return coordinates();
    }

    /// At an edge, a NACA table has dots for the y that it does not give, and brackets round a small one.
    /// Elsewhere dots are a lost point, and brackets may be a spreadsheet's minus.
    void require_naca_marks_at_edges(double front, double back) const {
        for (const table_row& row : naca_rows_) {
            const double x = *decimal_in(row.cells[row.columns[0]]);
            const double y = decimal_in(row.cells[row.columns[1]]).value_or(0);
            if ((x != front && x != back) || std::abs(y) > 0.02 * (back - front)) {
                refuse(row);
            }
        }
    }

private:
    static constexpr std::size_t most_points = 100'000;

    [[noreturn]] void refuse(const table_row& row, const char* advice = "") const {
        table_.refuse({"line ", row.line, ", '", printable(trimmed(row.words), 60),
                       "', is not a point: it must be two plain numbers, x and y", advice});
    }

    void read_line(const table_row& line) {
        table_row row = coordinate_cells(line, heading_);
        if (row.columns.size() == 2 && is_coordinate(row.cells[row.columns[0]])) {
            std::string_view& y = row.cells[row.columns[1]];
            if (y.starts_with('(') && y.ends_with(')') && is_coordinate(y.substr(1, y.size() - 2))) {
                y = y.substr(1, y.size() - 2);
                naca_rows_.push_back(row);
            } else if (y.size() > 2 && trimmed(y, ".").empty()) {
                naca_rows_.push_back(row);
                return;
            }
        }
        if (row.columns.size() > 1 && row.count(is_coordinate) == row.columns.size()) {
            add(row);
        } else if (!lines_.empty()) {
            // Only the first line below the points may be a damaged one. The others are notes.
            const bool is_apart = table_.is_after_gap && !is_parted_like(line, table_.first);
            if (fault_.line == 0 && resembles_point(line.words, is_apart, true)) {
                refuse(line);
            }
            fault_ = fault_.line == 0 && !line.is_blank() ? line : fault_;
        } else if (table_row named = heading_in(trimmed(table_.whole_line, "#% ")); !named.cells.empty()) {
            heading_ = std::move(named);
            fault_ = table_.title = {};
        } else if (!line.is_blank()) {
            const bool is_damaged = resembles_point(line.words, table_.title.line == 0, false) ||
                                    (has_digit(line.words) && !heading_.cells.empty());
            fault_ = is_damaged && fault_.line == 0 ? line : fault_;
            table_.title = line;
        }
    }

    void add(const table_row& row) {
        if (fault_.line > 0) {
            refuse(fault_);
        }
        if (lines_.empty() && is_parted_like(table_.title, row)) {
            refuse(table_.title, ". If it is a title, start it with #");
        }
        const table_row& first = table_.first;
        const table_row& by_commas = row.separator == ',' ? row : first;
        if (!lines_.empty() && row.separator != first.separator && decimal_in(trimmed(by_commas.words))) {
            refuse(by_commas);  // among rows that tabs part, 0,5 is one number
        }
        if (lines_.size() == 1 && table_.width() == 4 && row.columns.size() == 2) {
            const std::vector<double> limits = std::exchange(table_.values, {});
            domain_ = {{limits[0], limits[2]}, {limits[1], limits[3]}};
            lines_.clear();
        }
        table_.add(row);
        lines_.push_back(row.line);
    }

    /// Of more than two columns, those that vary: a drawing program adds a z of 0.
    [[nodiscard]] std::vector<listed_point> coordinates() const {
        const std::vector<double>& values = table_.values;
        const std::size_t width = table_.width();
        std::vector<std::size_t> kept;
        for (std::size_t k = 0; k < width; ++k) {
            for (std::size_t n = k; n < values.size(); n += width) {
                if (width == 2 || values[n] != values[k]) {
                    kept.push_back(k);
                    break;
                }
            }
        }
        if (width > 0 && kept.size() != 2) {
            table_.refuse({"its lines have ", width,
                           " numbers: keep two, or name one column x and one y in a line above"});
        }
        std::vector<listed_point> points;
        for (std::size_t n = 0; n < lines_.size(); ++n) {
            points.push_back({{values[n * width + kept[0]], values[n * width + kept[1]]}, lines_[n]});
            if (!domain_.contains(points[n].position)) {
                table_.refuse({"line ", lines_[n], " lies outside the four bounds above the first point"});
            }
        }
        return points;
    }

    text_table table_;
    table_row heading_{};             ///< names the columns x and y
    table_row fault_{};               ///< a line that may not be skipped if a point follows
    std::vector<std::size_t> lines_;  ///< of the points
    std::vector<table_row> naca_rows_;
    bounds domain_;  ///< MSES gives its least and greatest x and y above the points
};

}  // namespace ricochet::detail
