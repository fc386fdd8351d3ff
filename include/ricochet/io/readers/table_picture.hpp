#pragma once

// A picture from a table of numbers, as NumPy, MATLAB and spreadsheets save it.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <ricochet/io/readers/picture.hpp>
#include <ricochet/io/readers/text_table.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ricochet::detail {

/// Whether it is text with a line that is mostly numbers.
inline bool is_table(std::string_view start) {
    const std::string words = respelled(std::string{start});
    if (std::any_of(words.begin(), words.end(), [](unsigned char c) { return c < '\t'; })) {
        return false;
    }
    for (text_table table{"", words}; !table.unread.empty();) {
        const table_row row = table.take().parted();
        if (2 * row.count(resembles_number) > row.columns.size()) {
            return true;
        }
    }
    return false;
}

class table_picture {
public:
    explicit table_picture(const picture_source& source)
        : source_(source), words_(plain_text_of(source.all_bytes(), source.path)) {}

    picture read() {
        while (!table_.unread.empty()) {
            if (const table_row line = table_.take(); !line.is_blank()) {
                read_row(table_.values.empty() ? line.parted() : line.parted_by(table_.first.separator));
            }
        }
        require_plain_table();
        table_.marks.require_certain();
        return chosen_slice();
    }

private:
    [[nodiscard]] std::size_t rows() const { return table_.values.size() / table_.width(); }

    void read_row(const table_row& row) {
        const auto is_word = [](std::string_view cell) { return !cell.empty() && !number_in_cell(cell); };
        if (table_.values.empty() && row.count(is_word) > 0) {
            table_.title = row;
            if (row.count(resembles_number) > 0 && row.columns.size() > doubtful_.columns.size()) {
                doubtful_ = row;
            }
            return;
        }
        if (table_.is_after_gap) {
            block_heights_.push_back(0);
        }
        ++block_heights_.back();
        table_.add(row);
        require_picture_size(std::ssize(row.columns), static_cast<std::int64_t>(rows()), source_.path);
    }

    /// Whether `count` values, `stride` apart, count up from 0 or 1 to above all the others.
    [[nodiscard]] bool starts_with_numbering(std::size_t count, std::size_t stride) const {
        const std::vector<double>& values = table_.values;
        for (std::size_t k = 0; k < count; ++k) {
            if (values[k * stride] != values[0] + static_cast<double>(k)) {
                return false;
            }
        }
        const double last = values[(count - 1) * stride];
        return count >= 4 && count < values.size() && (values[0] == 0 || values[0] == 1) &&
               std::count_if(values.begin(), values.end(), [&](double value) { return value >= last; }) == 1;
    }

    void require_plain_table() const {
        for (const std::size_t k : doubtful_.columns) {
            if (doubtful_.columns.size() + 1 >= table_.width() && !number_in_cell(doubtful_.cells[k])) {
                source_.refuse({doubtful_.fault_in(k), ": if that line is a title, start it with #"});
            }
        }
        if (table_.width() < 2) {
            source_.refuse(
                {"it has no rows of several numbers: give each row of pixels a line, and part its "
                 "numbers by spaces, tabs, commas or semicolons"});
        }
        // Many programs end each line with a separator, so one empty cell is a column only under a name.
        const table_row& first = table_.first;
        table_.require_filled(first, table_.title.parted_by(first.separator));
        if (const std::size_t next = first.columns.back() + 1; next + 1 < first.cells.size()) {
            source_.refuse({first.fault_in(next), ": fill the empty columns, or delete them"});
        }
        if (starts_with_numbering(table_.width(), 1) || starts_with_numbering(rows(), table_.width())) {
            source_.refuse(
                {"its first row or column only counts the others: save it with no header and no index"});
        }
    }

    /// Equal blocks of rows, with empty lines or comments between them, are a stack.
    picture chosen_slice() {
        std::vector<double>& values = table_.values;
        const std::size_t height = block_heights_.front();
        const bool is_stack = height > 1 && std::equal(block_heights_.begin() + 1, block_heights_.end(),
                                                       block_heights_.begin());
        const grid size{static_cast<int>(table_.width()), static_cast<int>(is_stack ? height : rows())};
        const std::int64_t slice = source_.slice_among(is_stack ? std::ssize(block_heights_) : 1, size);
        values.erase(values.begin(), values.begin() + slice * size.nx * size.ny);
        values.resize(table_.width() * size.ny);
        return {.size = size, .values = std::move(values), .is_array = true};
    }

    const picture_source& source_;
    std::string words_;
    text_table table_{source_.path, words_};
    table_row doubtful_{};  ///< the longest title with numbers, which might be a faulty row
    std::vector<std::size_t> block_heights_;
};

}  // namespace ricochet::detail
