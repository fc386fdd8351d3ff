#pragma once

// Tables of numbers as text: their comments, separators and cells, and rows that must be alike.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <optional>
#include <ricochet/io/readers/decimal_marks.hpp>
#include <ricochet/io/readers/text_lines.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace ricochet::detail {

/// Those that allow decimal commas come before the comma.
inline constexpr std::string_view cell_separators = ";|\t, ";

inline bool is_among(std::string_view cell, std::initializer_list<std::string_view> names) {
    return std::any_of(names.begin(), names.end(), [&](auto name) { return is_in_any_case(cell, name); });
}

inline std::optional<double> number_in_cell(std::string_view cell) {
    return is_among(cell, {"true", "false"}) ? std::optional{cell.size() == 4 ? 1.0 : 0.0} : decimal_in(cell);
}

/// Also 1 250 and 1.250,5, which are meant as numbers but are not read.
inline bool resembles_number(std::string_view cell) {
    const std::string_view digits = trimmed_front(cell, "+-");
    const bool is_grouped = !digits.empty() && trimmed(digits, "0123456789.,' ").empty();
    return (is_grouped && trimmed(digits, ".,' ") == digits) || number_in_cell(cell);
}

/// A comment is a line that starts with %, or what follows #. But #N/A, #DIV/0!, 1.#INF and their like
/// stand for numbers that are missing.
inline std::string_view without_comment(std::string_view line) {
    const std::size_t at = std::min(line.find('#'), line.size());
    const std::string_view word = line.substr(at, line.find_first_of(";|\t, \"", at) - at);
    const bool is_in_cell = word.size() > 1 && at > 0 && line.find_last_of(";|,.\"", at) == at - 1;
    const bool is_error =
        std::none_of(word.begin(), word.end(), [](char c) { return c >= 'a' && c <= 'z'; }) &&
        (is_in_cell || word == "#N/A" || word.ends_with('!') || word.ends_with('?'));
    return line.substr(0, trimmed_front(line).starts_with('%') ? 0 : is_error ? line.size() : at);
}

struct table_row {
    std::string_view words;  ///< without a comment
    std::size_t line = 0;
    char separator = ' ';
    std::vector<std::string_view> cells{};
    std::vector<std::size_t> columns{};  ///< of the cells that should be numbers

    /// Takes the columns from the first cell to the last that is not empty.
    [[nodiscard]] table_row parted_by(char mark) const {
        table_row row{words, line, mark, cells_of(words, mark)};
        for (std::size_t k = 0; k < row.cells.size(); ++k) {
            while (!row.cells[k].empty() && (row.columns.empty() || row.columns.back() < k)) {
                row.columns.push_back(row.columns.empty() ? k : row.columns.back() + 1);
            }
        }
        return row;
    }

    /// By the first separator that gives only numbers, or else by the one that gives the most.
    [[nodiscard]] table_row parted() const {
        table_row best{words, line};
        for (const char mark : cell_separators) {
            if (words.find(mark) != std::string_view::npos) {
                table_row row = parted_by(mark);
                if (row.columns.size() > 1 && row.count(number_in_cell) == row.columns.size()) {
                    return row;
                }
                best = row.count(resembles_number) > best.count(resembles_number) ? row : best;
            }
        }
        return best.parted_by(best.separator);
    }

    [[nodiscard]] std::size_t count(std::invocable<std::string_view> auto test) const {
        return std::count_if(columns.begin(), columns.end(), [&](std::size_t k) { return test(cells[k]); });
    }

    [[nodiscard]] bool is_blank() const { return trimmed(words, ";|\t, \"").empty(); }

    [[nodiscard]] std::string fault_in(std::size_t k) const {
        const std::string found = cells[k].empty() ? "nothing" : text({"'", printable(cells[k]), "'"});
        return text({"line ", line, " has ", found, " in place of a number, in column ", k + 1,
                     resembles_number(cells[k]) ? " (put no mark between thousands)" : ""});
    }
};

/// Takes the lines of a file one by one. The caller says which are rows; those above the first are titles.
struct text_table {
    std::string path;
    std::string_view unread;       ///< of `plain_text_of` the file
    std::vector<double> values{};  ///< row by row
    table_row first{};
    table_row title{};  ///< the last line of words above the first row
    decimal_marks marks{path};
    std::string_view whole_line{};  ///< the last that was taken, with its comment
    std::size_t lines = 0;
    bool is_after_gap = true;  ///< whether a blank line or a comment has come since the last row

    [[noreturn]] void refuse(std::initializer_list<word> cause) const { cannot("read", path, text(cause)); }
    [[nodiscard]] std::size_t width() const { return first.columns.size(); }

    table_row take() {
        whole_line = take_line(unread);
        table_row row{without_comment(whole_line), ++lines};
        is_after_gap = is_after_gap || row.is_blank();
        return row;
    }

    void add(const table_row& row) {
        first = values.empty() ? row : first;
        for (const std::size_t k : row.columns) {
            const std::optional<double> value = number_in_cell(row.cells[k]);
            if (!value) {
                refuse({row.fault_in(k)});
            }
            marks.note(row.cells[k], row.separator, row.line);
            values.push_back(*value);
        }
        if (row.columns != first.columns) {
            require_filled(row, first);
            require_filled(first, row);
            refuse({"line ", row.line, " has numbers in columns ", row.columns.front() + 1, " to ",
                    row.columns.back() + 1, ", but line ", first.line, " in ", first.columns.front() + 1,
                    " to ", first.columns.back() + 1, ": it is cut short, or is no plain table"});
        }
        is_after_gap = false;
    }

    /// From its first number on, `row` may have no empty cell in the columns of `other`.
    void require_filled(const table_row& row, const table_row& other) const {
        for (const std::size_t k : other.columns) {
            if (k > row.columns.front() && k < row.cells.size() && row.cells[k].empty()) {
                refuse({row.fault_in(k), ", which line ", other.line, " fills"});
            }
        }
    }
};

}  // namespace ricochet::detail
