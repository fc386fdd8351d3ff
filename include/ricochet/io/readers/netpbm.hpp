#pragma once

// PBM, PGM and PPM, as text (P1 to P3) or binary (P4 to P6). stb_image reads only two of the six.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <ricochet/io/readers/picture.hpp>
#include <ricochet/io/readers/text_lines.hpp>
#include <string>
#include <string_view>

namespace ricochet::detail {

inline bool is_netpbm(std::string_view start) {
    std::string storage;
    const std::string_view words = trimmed_front(as_utf8(start.substr(0, 64), storage));
    return words.size() >= 2 && words[0] == 'P' && words[1] >= '1' && words[1] <= '6';
}

class netpbm_parser {
public:
    /// `bytes` must pass `is_netpbm`.
    netpbm_parser(std::string_view bytes, const std::string& path)
        : path_(path), all_(trimmed_front(as_utf8(bytes, storage_))), kind_(all_[1] - '0') {}

    picture parse() {
        const std::int64_t width = number("the width");
        image_.size = require_picture_size(width, number("the height"), path_);
        const std::int64_t white = is_bitmap() ? 1 : number("the value of white");
        if (white < 1 || white > 65535) {
            refuse({"its value of white, ", white, ", is not between 1 and 65535"});
        }
        white_ = static_cast<int>(white);
        if (is_binary()) {
            start_raster();
        }
        const std::size_t least = is_binary() ? raster_bytes() : image_.pixels() * channels();
        if (all_.size() - at_ < least) {
            refuse_as_cut();
        }
        read_pixels();
        image_.white = white_;
        image_.zero_is_white = is_bitmap();
        return std::move(image_);
    }

private:
    [[noreturn]] void refuse(std::initializer_list<word> cause) const { cannot("read", path_, text(cause)); }
    [[noreturn]] void refuse_as_cut() const {
        refuse({"it is cut short: it holds less than ", image_.size.nx, " x ", image_.size.ny, " pixels"});
    }

    [[noreturn]] void refuse_word(const char* wanted) const {
        const std::string found = printable(all_.substr(at_, all_.find_first_of(" \t\r\n", at_) - at_));
        refuse({"line ", 1 + std::count(all_.begin(), all_.begin() + at_, '\n'), " has '", found,
                "' in place of ", wanted});
    }

    [[nodiscard]] bool is_bitmap() const { return kind_ % 3 == 1; }
    [[nodiscard]] bool is_binary() const { return kind_ > 3; }
    [[nodiscard]] int channels() const { return kind_ % 3 == 0 ? 3 : 1; }
    [[nodiscard]] bool at_end() const { return at_ == all_.size(); }
    [[nodiscard]] bool at_space() const {
        return all_[at_] == ' ' || (all_[at_] >= '\t' && all_[at_] <= '\r');
    }
    int next_byte() { return static_cast<unsigned char>(all_[at_++]); }

    [[nodiscard]] std::size_t raster_bytes() const {
        return is_bitmap() ? static_cast<std::size_t>((image_.size.nx + 7) / 8) * image_.size.ny
                           : image_.pixels() * channels() * (white_ > 255 ? 2 : 1);
    }

    void skip_comment() {
        if (!at_end() && all_[at_] == '#') {
            at_ = std::min(all_.find_first_of("\r\n", at_), all_.size());
        }
    }

    void skip_space() {
        for (skip_comment(); !at_end() && at_space(); skip_comment()) {
            ++at_;
        }
    }

    std::int64_t number(const char* what) {
        skip_space();
        if (at_end()) {
            refuse({"it is cut short: it ends before ", what});
        }
        const std::size_t start = at_;
        std::int64_t value = 0;
        while (!at_end() && all_[at_] >= '0' && all_[at_] <= '9' && value < std::int64_t{1} << 59) {
            value = 10 * value + (next_byte() - '0');
        }
        if (!at_end() && !at_space() && all_[at_] != '#') {
            at_ = start;
            refuse_word(what);
        }
        return value;
    }

    /// One white space ends the header. A CR LF counts as one if the other lines or the length say so.
    void start_raster() {
        skip_comment();
        const bool two = all_.substr(at_).starts_with("\r\n") &&
                         (all_.find("\r\n") < at_ || all_.size() - at_ - 1 > raster_bytes());
        at_ = std::min(at_ + (two ? 2 : 1), all_.size());
    }

    /// The digits of a bitmap's text form need no space between them.
    int next_bit(int i) {
        if (is_binary()) {
            const int byte = i % 8 == 0 ? next_byte() : static_cast<unsigned char>(all_[at_ - 1]);
            return byte >> (7 - i % 8) & 1;
        }
        skip_space();
        if (at_end()) {
            refuse_as_cut();
        }
        if (all_[at_] != '0' && all_[at_] != '1') {
            refuse_word("0 or 1");
        }
        return next_byte() - '0';
    }

    int next_sample() {
        std::int64_t value = is_binary() ? next_byte() : number("a pixel's whole number");
        if (is_binary() && white_ > 255) {
            value = 256 * value + next_byte();
        }
        if (value > white_) {
            refuse({"a pixel has the value ", value, ", above that of white, ", white_});
        }
        return last_sample_ = static_cast<int>(value);
    }

    void read_pixels() {
        std::vector<double>& values = image_.values;
        values.reserve(image_.pixels());
        for (int row = 0; row < image_.size.ny; ++row) {
            for (int i = 0; i < image_.size.nx; ++i) {
                const int first = is_bitmap() ? next_bit(i) : next_sample();
                const int green = channels() == 3 ? next_sample() : first;
                values.push_back(shade_of(first, green, channels() == 3 ? next_sample() : first));
            }
        }
        // A 255 that is cut to 25 reads as a number, but hardly as one that the picture has elsewhere.
        if (!is_binary() && at_end() && last_sample_ > 0 && 10 * last_sample_ <= white_ &&
            std::count(values.begin(), values.end(), values.back()) == 1) {
            refuse({"it may be cut short within its last number, ", last_sample_,
                    ": if not, end it with a new line"});
        }
        skip_space();
        if (!at_end()) {
            refuse({"it holds more than the ", image_.size.nx, " x ", image_.size.ny,
                    " pixels that its header gives"});
        }
    }

    const std::string& path_;
    std::string storage_;
    std::string_view all_;
    int kind_;
    std::size_t at_ = 2;
    int white_ = 0;
    int last_sample_ = 0;
    picture image_;
};

}  // namespace ricochet::detail
