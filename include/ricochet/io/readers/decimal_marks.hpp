#pragma once

// Whether the points and commas in a file's numbers are decimal marks, as `decimal_in` takes them to be.

#include <cstddef>
#include <ricochet/io/readers/text_lines.hpp>
#include <string>
#include <string_view>
#include <utility>

namespace ricochet::detail {

class decimal_marks {
public:
    explicit decimal_marks(std::string path) : path_(std::move(path)) {}

    /// Takes each number of the file, with what parts it from the next.
    void note(std::string_view number, char separator, std::size_t line) {
        const std::string_view digits = trimmed_front(number, "+-");
        const std::size_t mark = digits.find_first_of(".,");
        if (mark == std::string_view::npos) {
            has_whole_ = true;
            is_certain_ = is_certain_ || digits.size() > 3;
            return;
        }
        if (mark_ != 0 && digits[mark] != mark_) {
            cannot("read", path_,
                   text({"by line ", line,
                         " it has both points and commas in its numbers: use one decimal mark, and none "
                         "between thousands"}));
        }
        mark_ = digits[mark];
        // Semicolons come from the countries that put points between thousands.
        const bool may_part_thousands = (mark_ == ',' || separator == ';') && mark >= 1 && mark <= 3 &&
                                        digits[0] != '0' && digits.size() == mark + 4 &&
                                        digits.find_first_of("eEdD") == std::string_view::npos;
        is_certain_ = is_certain_ || !may_part_thousands;
        if (!is_certain_ && doubt_.empty()) {
            doubt_ = text({"line ", line, " has '", number,
                           "', whose mark may be decimal or part thousands: add a 0 to its end if it is "
                           "decimal, or else remove such marks"});
        }
    }

    /// Refuses 1,250 among whole numbers such as 300, unless another number, such as 0,25 or 1100, tells.
    void require_certain() const {
        if (!is_certain_ && has_whole_ && !doubt_.empty()) {
            cannot("read", path_, doubt_);
        }
    }

private:
    std::string path_;
    std::string doubt_;
    char mark_ = 0;
    bool has_whole_ = false;
    bool is_certain_ = false;
};

}  // namespace ricochet::detail
