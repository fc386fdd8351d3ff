#pragma once

// Tables of numbers as text, as NumPy, MATLAB and spreadsheets save them.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ricochet/io/readers/decimal_marks.hpp>
#include <ricochet/io/readers/picture.hpp>
#include <ricochet/io/readers/text_lines.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ricochet::detail {

inline std::optional<double> number_in_cell(std::string_view cell) {
    for (const std::string_view truth : {"TRUE", "True", "true", "FALSE", "False", "false"}) {
        if (cell == truth) {
            return truth.size() == 4 ? 1 : 0;
        }
    }
    return decimal_in(cell);
}

/// Also 1 250 and 1.250,5, which are meant as numbers but are not read.
inline bool resembles_number(std::string_view cell) {
    const std::string_view digits = trimmed_front(cell, "+-");
    const std::string_view marks = ".,' ";
    const bool is_grouped = !digits.empty() && trimmed(digits, marks) == digits &&
                            std::all_of(digits.begin(), digits.end(), [&](char c) {
                                return (c >= '0' && c <= '9') || marks.find(c) != marks.npos;
                            });
    return is_grouped || number_in_cell(cell);
}

/// The `cells_of` a line, from the first to the last that is not empty.
struct table_row {
    std::vector<std::string_view> cells;
    std::size_t indent = 0;  ///< empty cells before these

    table_row(std::string_view line, char separator) : cells(cells_of(line, separator)) {
        while (!cells.empty() && cells.back().empty()) {
            cells.pop_back();
        }
        const auto first =
            std::find_if_not(cells.begin(), cells.end(), [](auto cell) { return cell.empty(); });
        indent = first - cells.begin();
        cells.erase(cells.begin(), first);
    }

    [[nodiscard]] std::size_t seeming_numbers() const {
        return std::count_if(cells.begin(), cells.end(), resembles_number);
    }

    [[nodiscard]] bool are_numbers() const { return std::all_of(cells.begin(), cells.end(), number_in_cell); }
};

/// The comments of NumPy and MATLAB. A spreadsheet's errors, such as #N/A and #DIV/0!, are none.
inline std::string_view without_comment(std::string_view line) {
    const std::string_view words = trimmed_front(line);
    const std::string_view first = words.substr(0, words.find_first_of(" \t,;"));
    const bool is_error = first == "#N/A" || first.ends_with('!') || first.ends_with('?');
    const bool is_comment = first.starts_with('%') || (first.starts_with('#') && !is_error);
    return line.substr(0, is_comment ? 0 : line.find(" # "));
}

/// The one that finds the most numbers in a line. Tabs and semicolons come first, as they allow decimal
/// commas.
inline char separator_of(std::string_view line) {
    char best = ' ';
    std::size_t most = 0;
    for (const char separator : {';', '\t', ',', ' '}) {
        if (line.find(separator) == std::string_view::npos) {
            continue;
        }
        const table_row row{line, separator};
        if (row.cells.size() > 1 && row.are_numbers()) {
            return separator;
        }
        if (const std::size_t seeming = row.seeming_numbers(); seeming > most) {
            best = separator;
            most = seeming;
        }
    }
    return best;
}

/// Whether it is text with a line that is mostly numbers.
inline bool is_table(std::string_view start) {
    const std::string words = respelled(std::string{start});
    std::string_view rest = words;
    if (std::any_of(rest.begin(), rest.end(), [](unsigned char c) { return c < '\t'; })) {
        return false;
    }
    while (!rest.empty()) {
        const std::string_view line = without_comment(take_line(rest));
        if (const table_row row{line, separator_of(line)}; 2 * row.seeming_numbers() > row.cells.size()) {
            return true;
        }
    }
    return false;
}

class table_parser {
public:
    explicit table_parser(const picture_source& source) : source_(source), marks_(source.path) {}

    picture parse() {
        const std::string words = plain_text_of(source_.all_bytes(), source_.path);
        for (std::string_view rest = words; !rest.empty();) {
            ++line_number_;
            const std::string_view line = without_comment(take_line(rest));
            separator_ = values_.empty() ? separator_of(line) : separator_;
            const table_row row{line, separator_};
            if (row.cells.empty()) {
                is_after_gap_ = true;
            } else if (!values_.empty() || !is_heading(row)) {
                add(row);
            }
        }
        require_plain_table();
        marks_.require_certain();
        return chosen_slice();
    }

private:
    /// Words above the numbers. A line with some numbers might be a faulty row, so its length is kept.
    bool is_heading(const table_row& row) {
        if (row.are_numbers()) {
            return false;
        }
        if (row.seeming_numbers() > 0) {
            const auto fault = std::find_if_not(row.cells.begin(), row.cells.end(), number_in_cell);
            doubtful_.push_back({row.cells.size(), fault_in(row, fault - row.cells.begin())});
        }
        return true;
    }

    [[nodiscard]] std::string fault_in(const table_row& row, std::size_t k) const {
        return text({"line ", line_number_, " has ",
                     row.cells[k].empty() ? "nothing" : text({"'", printable(row.cells[k]), "'"}),
                     " in place of a number, in column ", row.indent + k + 1,
                     resembles_number(row.cells[k]) ? " (put no mark between thousands)" : ""});
    }

    void add(const table_row& row) {
        if (values_.empty()) {
            width_ = row.cells.size();
            indent_ = row.indent;
            first_line_ = line_number_;
        }
        for (std::size_t k = 0; k < row.cells.size(); ++k) {
            const std::optional<double> value = number_in_cell(row.cells[k]);
            if (!value) {
                source_.refuse({fault_in(row, k)});
            }
            marks_.note(row.cells[k], separator_, line_number_);
            values_.push_back(*value);
        }
        if (row.cells.size() != width_ || row.indent != indent_) {
            source_.refuse({"line ", line_number_, " has numbers in columns ", row.indent + 1, " to ",
                            row.indent + row.cells.size(), ", but line ", first_line_, " in ", indent_ + 1,
                            " to ", indent_ + width_, ": it is cut short, or is no plain table"});
        }
        if (std::exchange(is_after_gap_, false)) {
            block_heights_.push_back(0);
        }
        ++block_heights_.back();
        require_picture_size(static_cast<std::int64_t>(width_),
                             static_cast<std::int64_t>(values_.size() / width_), source_.path);
    }

    /// Whether `count` values, `stride` apart, count up from 0 or 1 to above all the others.
    [[nodiscard]] bool starts_with_numbering(std::size_t count, std::size_t stride) const {
        for (std::size_t k = 0; k < count; ++k) {
            if (values_[k * stride] != values_[0] + static_cast<double>(k)) {
                return false;
            }
        }
        const double last = values_[(count - 1) * stride];
        return count >= 4 && count < values_.size() && (values_[0] == 0 || values_[0] == 1) &&
               std::count_if(values_.begin(), values_.end(), [&](double value) { return value >= last; }) ==
                   1;
    }

    void require_plain_table() const {
        for (const doubtful_line& each : doubtful_) {
            if (values_.empty() || each.cells + 1 >= width_) {
                source_.refuse({each.fault, ": if that line is a title, start it with #"});
            }
        }
        if (width_ < 2) {
            source_.refuse(
                {"it has no rows of several numbers: give each row of pixels a line, and part its "
                 "numbers by spaces, tabs, commas or semicolons"});
        }
        if (starts_with_numbering(width_, 1) || starts_with_numbering(values_.size() / width_, width_)) {
            source_.refuse(
                {"its first row or column only counts the others: save it with no header and no index"});
        }
    }

    /// Equal blocks of rows, with empty lines or comments between them, are a stack.
    picture chosen_slice() {
        const std::size_t height = block_heights_.front();
        const bool is_stack = height > 1 && std::equal(block_heights_.begin() + 1, block_heights_.end(),
                                                       block_heights_.begin());
        picture image{
            .size = {static_cast<int>(width_), static_cast<int>(is_stack ? height : values_.size() / width_)},
            .is_array = true};
        const std::int64_t slice = source_.slice_among(is_stack ? std::ssize(block_heights_) : 1, image.size);
        values_.erase(values_.begin(), values_.begin() + slice * static_cast<std::int64_t>(image.pixels()));
        values_.resize(image.pixels());
        image.values = std::move(values_);
        return image;
    }

    struct doubtful_line {
        std::size_t cells;
        std::string fault;
    };

    const picture_source& source_;
    decimal_marks marks_;
    char separator_ = ' ';
    std::size_t line_number_ = 0;
    std::size_t first_line_ = 0;
    std::size_t width_ = 0;
    std::size_t indent_ = 0;
    bool is_after_gap_ = true;
    std::vector<doubtful_line> doubtful_;
    std::vector<std::size_t> block_heights_;
    std::vector<double> values_;
};

}  // namespace ricochet::detail
