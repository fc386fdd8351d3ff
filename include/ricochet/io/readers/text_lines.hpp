#pragma once

// Text as editors and spreadsheets save it: UTF-8 or UTF-16, with any of the three line ends.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <ricochet/platform/file.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ricochet::detail {

/// Each half of a surrogate pair is converted alone, which is enough for text whose numbers matter.
inline std::string utf8_of_utf16(std::string_view bytes) {
    const bool is_big_endian = bytes.starts_with("\xfe\xff");
    std::string converted;
    const auto put = [&](unsigned value) { converted += static_cast<char>(value); };
    for (std::size_t k = 0; k + 1 < bytes.size(); k += 2) {
        const unsigned high = static_cast<unsigned char>(bytes[k + (is_big_endian ? 0 : 1)]);
        const unsigned unit = 256 * high + static_cast<unsigned char>(bytes[k + (is_big_endian ? 1 : 0)]);
        if (unit < 0x80) {
            put(unit);
            continue;
        }
        if (unit < 0x800) {
            put(0xc0 | unit >> 6);
        } else {
            put(0xe0 | unit >> 12);
            put(0x80 | (unit >> 6 & 0x3f));
        }
        put(0x80 | (unit & 0x3f));
    }
    return converted;
}

inline bool is_utf16(std::string_view bytes) {
    return bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff");
}

/// Without a byte-order mark. What was UTF-16 is kept in `storage`.
inline std::string_view as_utf8(std::string_view bytes, std::string& storage) {
    if (is_utf16(bytes)) {
        storage = utf8_of_utf16(bytes);
        bytes = storage;
    }
    return bytes.substr(bytes.starts_with("\xef\xbb\xbf") ? 3 : 0);
}

/// In place, so `shorter` may not be longer than `words`.
inline void replace_each(std::string& bytes, std::string_view words, std::string_view shorter) {
    std::size_t kept = std::min(bytes.find(words), bytes.size());
    for (std::size_t next = kept; next < bytes.size();) {
        if (std::string_view{bytes}.substr(next).starts_with(words)) {
            kept += shorter.copy(&bytes[kept], shorter.size());
            next += words.size();
        } else {
            bytes[kept++] = bytes[next++];
        }
    }
    bytes.resize(kept);
}

/// In UTF-8 with no byte-order mark, and with ASCII for a typeset minus or space.
inline std::string respelled(std::string bytes) {
    if (is_utf16(bytes)) {
        bytes = utf8_of_utf16(bytes);
    }
    replace_each(bytes, "\xef\xbb\xbf", "");
    replace_each(bytes, "\x1a", "");  // how DOS ends a file
    replace_each(bytes, "\xe2\x88\x92", "-");
    replace_each(bytes, "\xc2\xa0", " ");
    return bytes;
}

/// The same of a whole file, which must be text.
inline std::string plain_text_of(std::string bytes, const std::string& path) {
    if (is_utf16(bytes) && bytes.size() % 2 != 0) {
        cannot("read", path, "it is cut short");
    }
    bytes = respelled(std::move(bytes));
    if (bytes.find('\0') != std::string::npos) {
        cannot("read", path, "it is not text: save it as CSV or plain text, in UTF-8");
    }
    return bytes;
}

inline constexpr std::string_view white_space = " \t\r\n";

inline std::string_view trimmed_front(std::string_view words, std::string_view blanks = white_space) {
    return words.substr(std::min(words.find_first_not_of(blanks), words.size()));
}

inline std::string_view trimmed(std::string_view words, std::string_view blanks = white_space) {
    return trimmed_front(words.substr(0, words.find_last_not_of(blanks) + 1), blanks);
}

/// The start of some words of a file, fit for a message.
inline std::string printable(std::string_view words, std::size_t most = 20) {
    std::string shown{words.substr(0, most)};
    std::replace_if(
        shown.begin(), shown.end(), [](unsigned char c) { return c < ' ' || c > '~'; }, '?');
    return shown;
}

/// Takes the first line off `rest`, and returns it without its end.
inline std::string_view take_line(std::string_view& rest) {
    const std::string_view line = rest.substr(0, rest.find_first_of("\r\n"));
    rest.remove_prefix(line.size());
    const std::size_t returns = std::min(rest.find_first_not_of('\r'), rest.size());
    rest.remove_prefix(rest.substr(returns).starts_with('\n') ? returns + 1
                                                              : std::min<std::size_t>(returns, 1));
    return line;
}

/// Without their quotes and the blanks around them. The separator ' ' stands for any run of blanks.
inline std::vector<std::string_view> cells_of(std::string_view line, char separator) {
    std::vector<std::string_view> cells;
    bool is_quoted = false;
    std::size_t start = 0;
    for (std::size_t k = 0; k <= line.size(); ++k) {
        if (k < line.size() && line[k] == '"') {
            is_quoted = !is_quoted;
        } else if (k == line.size() ||
                   (!is_quoted && (line[k] == separator || (separator == ' ' && line[k] == '\t')))) {
            if (separator != ' ' || k > start) {
                cells.push_back(trimmed(line.substr(start, k - start), " \t\""));
            }
            start = k + 1;
        }
    }
    return cells;
}

/// A number with a decimal point or comma, and with E or Fortran's D before an exponent.
inline std::optional<double> decimal_in(std::string_view cell) {
    cell.remove_prefix(cell.starts_with('+') && !cell.starts_with("+-") ? 1 : 0);
    const auto is_exponent = [](char c) { return c == 'd' || c == 'D'; };
    if (std::none_of(cell.begin(), cell.end(), [&](char c) { return c == ',' || is_exponent(c); })) {
        return number_in(cell);
    }
    std::string plain{cell};
    std::replace(plain.begin(), plain.end(), ',', '.');
    std::replace_if(plain.begin(), plain.end(), is_exponent, 'e');
    return number_in(plain);
}

}  // namespace ricochet::detail
