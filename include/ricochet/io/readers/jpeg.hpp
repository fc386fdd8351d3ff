#pragma once

// JPEG, by stb_image, whose versions differ on a cut file and which ignores Exif.

#include <cstddef>
#include <ricochet/io/readers/exif.hpp>
#include <ricochet/io/readers/samples.hpp>
#include <ricochet/io/readers/stb_picture.hpp>
#include <string>
#include <string_view>

namespace ricochet::detail {

inline constexpr std::string_view jpeg_signature = "\xff\xd8\xff";

/// Walks a JPEG's segments up to the mark of its end, and refuses what stb_image should not see.
class jpeg_check {
public:
    jpeg_check(std::string_view bytes, const std::string& path) : path_(path), rest_(bytes.substr(2), path) {
        for (int marker = next_marker(); marker != end_of_image; marker = next_marker()) {
            const std::size_t length = big_endian(rest_.take(2));
            if (length < 2) {
                cannot("read", path_, "it is damaged: a segment has no length");
            }
            look_at(marker, rest_.take(length - 2));
        }
        // Each block of 8 x 8 pixels takes a bit at least.
        if (!has_scan_ || 1.0 * size_.nx * size_.ny / 512 > static_cast<double>(bytes.size())) {
            cannot("read", path_, text({"it is too short for ", size_.nx, " x ", size_.ny, " pixels"}));
        }
    }

    [[nodiscard]] int orientation() const { return orientation_; }

private:
    static constexpr int first_frame = 0xc0;
    static constexpr int progressive_frame = 0xc2;
    static constexpr int huffman_tables = 0xc4;
    static constexpr int last_frame = 0xcf;
    static constexpr int first_restart = 0xd0;
    static constexpr int last_restart = 0xd7;
    static constexpr int end_of_image = 0xd9;
    static constexpr int start_of_scan = 0xda;
    static constexpr int exif = 0xe1;

    static int big_endian(std::string_view bytes) {
        return static_cast<int>(unsigned_of(bytes, std::endian::big));
    }

    /// Skips a scan's data, in which 0xff is followed by 0 or by the number of a restart.
    int next_marker() {
        for (;;) {
            rest_.take(rest_.all().find('\xff'));
            rest_.take(rest_.all().find_first_not_of('\xff'));
            const int marker = big_endian(rest_.take(1));
            if (marker != 0 && (marker < first_restart || marker > last_restart)) {
                return marker;
            }
        }
    }

    void look_at(int marker, std::string_view segment) {
        has_scan_ = has_scan_ || marker == start_of_scan;
        if (marker == huffman_tables) {
            check_tables(segment);
        } else if (marker >= first_frame && marker <= last_frame) {
            if (marker > progressive_frame || segment.size() < 5 || segment[0] != 8) {
                cannot("read", path_, "it is a lossless, arithmetic or 12-bit JPEG: save it as PNG");
            }
            size_ = require_picture_size(big_endian(segment.substr(3, 2)), big_endian(segment.substr(1, 2)),
                                         path_);
        } else if (marker == exif && segment.starts_with(exif_signature)) {
            orientation_ = orientation_in_exif(segment).value_or(orientation_);
        }
    }

    /// A table has a name, the count of its codes of each of 16 lengths, and a byte for each code.
    void check_tables(std::string_view tables) const {
        while (!tables.empty()) {
            std::size_t codes = 0;
            for (const char count : tables.substr(1, 16)) {
                codes += static_cast<unsigned char>(count);
            }
            if (codes > 256 || tables.size() < 17 + codes) {
                cannot("read", path_, "it is damaged: a Huffman table is too long");
            }
            tables.remove_prefix(17 + codes);
        }
    }

    const std::string& path_;
    unread_bytes rest_;
    grid size_;
    int orientation_ = 1;
    bool has_scan_ = false;
};

inline picture decode_jpeg(std::string_view bytes, const std::string& path) {
    const int orientation = jpeg_check{bytes, path}.orientation();
    picture image = decode_with(stb::stbi_load_from_memory, bytes, path);
    image.is_lossy = true;
    return upright(std::move(image), orientation);
}

}  // namespace ricochet::detail
