#pragma once

// The points of a text table, in the order of its lines. What is not a point is skipped only before the first
// and after the last, and only if it does not look like a damaged one.

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <ricochet/io/readers/decimal_marks.hpp>
#include <ricochet/io/readers/text_lines.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace ricochet::detail {

inline std::optional<double> finite_decimal_in(std::string_view cell) {
    const std::optional<double> value = decimal_in(cell);
    return value && is_finite(*value) ? value : std::nullopt;
}

struct listed_point {
    vec2 position;
    int line;
};

class point_table {
public:
    static constexpr std::size_t most_points = 100'000;

    explicit point_table(std::string path) : path_(std::move(path)), marks_(path_) {}

    /// Of `plain_text_of` a file.
    std::vector<listed_point> read(std::string_view rest) {
        while (!rest.empty()) {
            ++line_;
            const std::string_view whole = take_line(rest);
            // The CSV files of Airfoil Tools go on with two more curves.
            if (!rows_.empty() && whole.starts_with("Camber line")) {
                break;
            }
            read_line(whole);
        }
        if (rows_.empty() && !fault_.empty()) {
            refuse({fault_});
        }
        marks_.require_certain();
        const std::array<std::size_t, 2> columns = coordinate_columns();
        std::vector<listed_point> points;
        for (const row& each : rows_) {
            points.push_back({{each.numbers[columns[0]], each.numbers[columns[1]]}, each.line});
        }
        return points;
    }

private:
    static constexpr std::string_view separators = ";|,\t ";

    struct row {
        std::vector<double> numbers;
        int line;
    };

    struct skipped_line {
        std::string_view words;
        int line = 0;
    };

    struct parted_line {
        std::vector<std::string_view> cells;
        char separator = ' ';
    };

    /// A line that names one column x and one y.
    struct heading {
        char separator;
        std::size_t cells;
        std::array<std::size_t, 2> columns;
    };

    [[noreturn]] void refuse(std::initializer_list<word> words) const { cannot("read", path_, text(words)); }

    /// As in x, X, x/c and X (mm).
    static bool names(std::string_view cell, char axis) {
        const auto lower = [&](std::size_t k) { return k < cell.size() ? cell[k] | 0x20 : 0; };
        return lower(0) == axis && (lower(1) < 'a' || lower(1) > 'z');
    }

    /// The label of a spreadsheet's last row, whose numbers are no point.
    static bool names_summary(std::string_view cell) {
        return is_in_any_case(cell, "total") || is_in_any_case(cell, "sum") || is_in_any_case(cell, "mean") ||
               is_in_any_case(cell, "average");
    }

    static std::optional<heading> heading_in(std::string_view line) {
        for (const char separator : separators) {
            const std::vector<std::string_view> cells = cells_of(line, separator);
            std::array<std::vector<std::size_t>, 2> found;
            for (std::size_t k = 0; k < cells.size(); ++k) {
                if (names(cells[k], 'x') || names(cells[k], 'y')) {
                    found[names(cells[k], 'y') ? 1 : 0].push_back(k);
                }
            }
            if (found[0].size() == 1 && found[1].size() == 1) {
                return heading{separator, cells.size(), {found[0][0], found[1][0]}};
            }
        }
        return std::nullopt;
    }

    /// Those that the heading names, or else all that are not empty. None unless they are two or more
    /// numbers.
    [[nodiscard]] parted_line number_cells(std::string_view line) const {
        const auto are_numbers = [](const std::vector<std::string_view>& cells) {
            return cells.size() >= 2 && std::all_of(cells.begin(), cells.end(), finite_decimal_in);
        };
        if (heading_) {
            const std::vector<std::string_view> cells = cells_of(line, heading_->separator);
            if (cells.size() == heading_->cells) {
                const std::vector named{cells[heading_->columns[0]], cells[heading_->columns[1]]};
                return are_numbers(named) && !names_summary(cells[0])
                           ? parted_line{named, heading_->separator}
                           : parted_line{};
            }
        }
        for (const char separator : separators) {
            std::vector<std::string_view> cells = cells_of(line, separator);
            std::erase(cells, std::string_view{});
            if (are_numbers(cells)) {
                const bool is_y_first = heading_ && heading_->columns[1] < heading_->columns[0];
                if (is_y_first && cells.size() == 2) {
                    std::swap(cells[0], cells[1]);
                }
                return {cells, separator};
            }
        }
        return {};
    }

    /// A spreadsheet's error also starts with #, and stands for a number that is missing.
    static std::string_view without_comment(std::string_view line) {
        const std::size_t start = std::min(line.find('#'), line.size());
        for (const char* error : {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"}) {
            if (line.substr(start).starts_with(error)) {
                return line;
            }
        }
        return line.substr(0, start);
    }

    static bool has_digit(std::string_view line) { return line.find_first_of("0123456789") != line.npos; }

    /// A title may be "4412", "NACA 4412" or "12% Joukowski", but not "0.95 O.01" or "nan 0.01".
    static bool resembles_point(std::string_view line) {
        const auto take_word = [&] {
            line = trimmed(line, separators);
            const std::string_view found = line.substr(0, line.find_first_of(separators));
            line.remove_prefix(found.size());
            return found;
        };
        const auto is_fraction = [](std::string_view cell) {
            return finite_decimal_in(cell) && cell.find('.') != cell.npos;
        };
        const std::string_view first = take_word();
        const std::string_view second = take_word();
        return is_fraction(first) || (decimal_in(first) && second.find_first_of("+-.0123456789") == 0) ||
               (is_fraction(second) && take_word().empty());
    }

    void read_line(std::string_view whole) {
        const std::string_view line = without_comment(whole);
        if (const parted_line numbers = number_cells(line); !numbers.cells.empty()) {
            add_row(numbers);
            return;
        }
        if (const auto found = rows_.empty() ? heading_in(trimmed(whole, "#% ")) : std::nullopt) {
            heading_ = found;
            fault_.clear();
            title_ = {};
            return;
        }
        if (trimmed(line, " \t,;|\"").empty()) {
            return;
        }
        const bool is_damaged = resembles_point(line) || (has_digit(line) && rows_.empty() && heading_) ||
                                (has_digit(line) && !rows_.empty() && cells_of(line, ' ').size() <= 2);
        if (fault_.empty() && (is_damaged || !rows_.empty())) {
            fault_ = no_point(line, line_);
        }
        if (is_damaged && !rows_.empty()) {
            refuse({fault_});
        }
        title_ = {line, line_};
    }

    static std::string no_point(std::string_view words, int line) {
        return text({"line ", line, ", '", printable(trimmed(words), 60),
                     "', is not a point: it must be two plain numbers, x and y"});
    }

    /// Above "7,5", the line "n/a,12" is no title. Blanks tell nothing, since "NACA 4412" is one.
    void require_title_unlike(const parted_line& first_point) const {
        const std::vector<std::string_view> cells = cells_of(title_.words, first_point.separator);
        const bool is_parted_by_blanks = first_point.separator == ' ' || first_point.separator == '\t';
        if (!is_parted_by_blanks && cells.size() == first_point.cells.size() &&
            std::any_of(cells.begin(), cells.end(), decimal_in)) {
            refuse({no_point(title_.words, title_.line), ". If it is a title, start it with #"});
        }
    }

    void add_row(const parted_line& numbers) {
        const std::vector<std::string_view>& cells = numbers.cells;
        if (!fault_.empty()) {
            refuse({fault_});
        }
        if (rows_.empty()) {
            require_title_unlike(numbers);
        }
        if (rows_.size() == most_points) {
            refuse({"it has more than ", most_points, " points"});
        }
        if (!rows_.empty() && cells.size() != rows_[0].numbers.size()) {
            refuse({"line ", line_, " has ", cells.size(), " numbers, but line ", rows_[0].line, " has ",
                    rows_[0].numbers.size()});
        }
        row& added = rows_.emplace_back(row{{}, line_});
        for (const std::string_view cell : cells) {
            added.numbers.push_back(*finite_decimal_in(cell));
            marks_.note(cell, numbers.separator, line_);
        }
    }

    /// Of more than two, those that vary: a drawing program adds a z of 0.
    [[nodiscard]] std::array<std::size_t, 2> coordinate_columns() const {
        if (rows_.empty() || rows_[0].numbers.size() == 2) {
            return {0, 1};
        }
        const std::vector<double>& first = rows_[0].numbers;
        std::vector<std::size_t> varying;
        for (std::size_t k = 0; k < first.size(); ++k) {
            if (std::any_of(rows_.begin(), rows_.end(),
                            [&](const row& each) { return each.numbers[k] != first[k]; })) {
                varying.push_back(k);
            }
        }
        if (varying.size() != 2) {
            refuse({"its lines have ", first.size(),
                    " numbers: keep two, or name one column x and one y in a line above"});
        }
        return {varying[0], varying[1]};
    }

    std::string path_;
    decimal_marks marks_;
    int line_ = 0;
    std::optional<heading> heading_;
    std::vector<row> rows_;
    std::string fault_;   ///< a line that may not be skipped if a point follows
    skipped_line title_;  ///< the last that was skipped
};

}  // namespace ricochet::detail
