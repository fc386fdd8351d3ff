#include "support/console.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <iostream>
#include <set>

namespace example {
namespace {

constexpr const char* wipe_line = "\r\033[K";

std::string formatted(double value, std::chars_format format, int precision) {
    if (std::isnan(value)) {
        return "-";
    }
    value += 0.0;  // -0 becomes 0
    std::array<char, 400> text{};
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value, format, precision).ptr};
}

/// The number of characters in UTF-8 text.
std::size_t width_of(const std::string& text) {
    return std::count_if(text.begin(), text.end(), [](unsigned char c) { return (c & 0xC0U) != 0x80U; });
}

}  // namespace

std::string digits(double value, int significant) {
    return formatted(value, std::chars_format::general, significant);
}

std::string fixed(double value, int decimals) { return formatted(value, std::chars_format::fixed, decimals); }

std::string scientific(double value, int decimals) {
    return formatted(value, std::chars_format::scientific, decimals);
}

void warn(const std::vector<std::string>& warnings) {
    static std::set<std::string> printed;
    for (const std::string& warning : warnings) {
        if (printed.insert(warning).second) {
            std::cout << "Warning: " << warning << "\n";
        }
    }
}

void table::print() const {
    std::vector<std::size_t> widths;
    for (const auto& row : rows_) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t c = 0; c < row.size(); ++c) {
            widths[c] = std::max(widths[c], width_of(row[c].text));
        }
    }
    for (const auto& row : rows_) {
        std::string line;
        for (std::size_t c = 0; c < row.size(); ++c) {
            const std::string padding(widths[c] - width_of(row[c].text), ' ');
            line += "  " + (c == 0 ? row[c].text + padding : padding + row[c].text);
        }
        std::cout << line.erase(line.find_last_not_of(' ') + 1) << '\n';
    }
    std::cout << std::endl;
}

progress::progress(std::string label) : label_(std::move(label)), on_terminal_(isatty(STDERR_FILENO) == 1) {}

progress::~progress() {
    if (shown_) {
        std::cerr << wipe_line;
    }
}

void progress::show(const std::string& state) {
    const auto now = std::chrono::steady_clock::now();
    if (on_terminal_ && now - last_ > std::chrono::milliseconds(200)) {
        std::cerr << wipe_line + label_ + ": " + state;
        last_ = now;
        shown_ = true;
    }
}

void progress::show(std::int64_t step, std::int64_t last_step) {
    show("step " + std::to_string(step) + " of " + std::to_string(last_step));
}

}  // namespace example
