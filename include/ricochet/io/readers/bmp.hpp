#pragma once

// BMP, of Windows and of OS/2. Each version of stb_image refuses or misreads other valid files.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <ricochet/io/readers/jpeg.hpp>
#include <ricochet/io/readers/png.hpp>
#include <ricochet/io/readers/samples.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace ricochet::detail {

enum class bmp_packing { plain, runs, bit_fields, whole_file };

/// What comes before the pixels.
struct bmp_header {
    grid size;
    bool top_down = false;
    int depth = 0;
    bmp_packing packing = bmp_packing::plain;
    std::array<std::uint32_t, 4> fields{0xff0000, 0xff00, 0xff,
                                        0};  ///< the bits of red, green, blue and alpha
    std::vector<double> palette;
    std::string_view pixels;

    bmp_header(std::string_view bytes, const std::string& path) : bytes_(bytes), path_(path) {
        length_ = number(at_length, 4);
        if (length_ != oldest_length && (length_ < 16 || length_ > 124)) {
            cannot("read", path,
                   text({"it starts as a BMP does, but no BMP has a header of ", length_, " bytes"}));
        }
        const bool is_oldest = length_ == oldest_length;
        const auto extent = [&](int k) -> std::int64_t {
            const std::size_t count = is_oldest ? 2 : 4;
            return static_cast<std::int32_t>(number(at_width + k * count, count));
        };
        size = require_picture_size(extent(0), std::abs(extent(1)), path);
        top_down = extent(1) < 0;
        depth = static_cast<int>(number(is_oldest ? at_oldest_depth : at_depth, 2));
        read_packing(optional_field(at_packing));

        const std::size_t start = number(at_start, 4);
        if (start < at_length + length_) {
            cannot("read", path, "it is damaged: its pixels start within its header");
        }
        if (start > bytes.size()) {
            cannot("read", path, "it is cut short");
        }
        pixels = bytes.substr(start);
        if (depth <= 8) {
            read_palette(start);
        }
    }

private:
    static constexpr std::size_t at_start = 10;
    static constexpr std::size_t at_length = 14;
    static constexpr std::size_t at_width = 18;
    static constexpr std::size_t at_oldest_depth = 24;
    static constexpr std::size_t at_depth = 28;
    static constexpr std::size_t at_packing = 30;
    static constexpr std::size_t at_fields = 54;
    static constexpr std::size_t oldest_length = 12;

    [[nodiscard]] std::uint32_t number(std::size_t at, std::size_t count) const {
        if (bytes_.size() < at + count) {
            cannot("read", path_, "it is cut short");
        }
        return static_cast<std::uint32_t>(unsigned_of(bytes_.substr(at, count), std::endian::little));
    }

    /// OS/2 may end its header early.
    [[nodiscard]] std::uint32_t optional_field(std::size_t at) const {
        return at + 4 <= at_length + length_ ? number(at, 4) : 0;
    }

    void read_packing(std::uint32_t code) {
        const bool has_fields = depth == 16 || depth == 32;
        if (code == 0 && (std::has_single_bit(static_cast<unsigned>(depth)) || depth == 24) && depth <= 64) {
            fields = depth == 16 ? std::array{0x7c00U, 0x3e0U, 0x1fU, 0U} : fields;
        } else if ((code == 1 && depth == 8) || (code == 2 && depth == 4) ||
                   (code == 4 && depth == 24 && !holds_jpeg())) {
            packing = bmp_packing::runs;
        } else if ((code == 3 || code == 6) && has_fields) {
            packing = bmp_packing::bit_fields;
            for (std::size_t k = 0; k < (code == 6 || length_ >= 56 ? 4U : 3U); ++k) {
                fields[k] = number(at_fields + 4 * k, 4);
            }
        } else if (code == 4 || code == 5) {
            packing = bmp_packing::whole_file;
        } else {
            cannot("read", path_,
                   text({"it is a rare kind of BMP, with compression ", code, " at ", depth,
                         " bits: save it as PNG"}));
        }
    }

    /// OS/2 has runs of 24 bits under the code that Windows has for a JPEG.
    [[nodiscard]] bool holds_jpeg() const {
        return bytes_.substr(std::min<std::size_t>(number(at_start, 4), bytes_.size()))
            .starts_with(jpeg_signature);
    }

    void read_palette(std::size_t end) {
        const std::size_t entry = length_ == oldest_length ? 3 : 4;
        for (std::size_t at = at_length + length_; at + entry <= end && palette.size() < 256; at += entry) {
            const auto part = [&](int k) { return static_cast<unsigned char>(bytes_[at + k]); };
            palette.push_back(shade_of(part(2), part(1), part(0)));
        }
    }

    std::string_view bytes_;
    const std::string& path_;
    std::size_t length_ = 0;
};

class bmp_decoder {
public:
    bmp_decoder(const bmp_header& header, const std::string& path)
        : header_(header),
          path_(path),
          rest_(header.pixels, path),
          image_{.size = header.size, .white = 255, .palette = header.palette} {}

    picture decode() {
        if (header_.packing == bmp_packing::runs) {
            read_runs();
        } else {
            read_rows();
        }
        if (header_.depth <= 8) {
            require_colours_in_palette(image_, path_);
        }
        return std::move(image_);
    }

private:
    [[nodiscard]] std::size_t place(std::size_t i, std::size_t row) const {
        return (header_.top_down ? row : image_.size.ny - 1 - row) * image_.size.nx + i;
    }

    /// Blue, green, red and alpha, from 0 to 255. At 64 bits they are stored as linear light, with 8192
    /// for 1.
    [[nodiscard]] std::array<int, 4> colour_at(std::string_view row, std::size_t i) const {
        std::array<int, 4> parts{};
        if (header_.depth == 64) {
            for (std::size_t k = 0; k < 4; ++k) {
                const double light = std::clamp(
                    sample_type{sample_type::kind::whole, 16, std::endian::little}.at(row, 4 * i + k) / 8192,
                    0.0, 1.0);
                const double srgb =
                    light < 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
                parts[k] = static_cast<int>(std::lround(255 * (k == 3 ? light : srgb)));
            }
            return parts;
        }
        const std::size_t bytes = header_.depth / 8;
        const std::uint64_t pixel = unsigned_of(row.substr(i * bytes, bytes), std::endian::little);
        const auto part = [&](std::uint64_t field) {
            return field == 0 ? 0 : static_cast<int>((255 * (pixel & field) + field / 2) / field);
        };
        const auto [red, green, blue, alpha] = header_.fields;
        return {part(blue), part(green), part(red), part(has_alpha() ? alpha : 0xff000000)};
    }

    [[nodiscard]] bool has_alpha() const { return header_.fields[3] != 0 || header_.depth == 64; }

    [[nodiscard]] double value_at(std::string_view row, std::size_t i) const {
        if (header_.depth <= 8) {
            return sample_type{.bits = header_.depth}.at(row, i);
        }
        const auto [blue, green, red, alpha] = colour_at(row, i);
        return shade_of(red, green, blue);
    }

    void read_rows() {
        const auto [width, height] = image_.size;
        const std::size_t stride = (std::size_t{1} * width * header_.depth + 31) / 32 * 4;
        const std::string_view rows = rest_.take(stride * height);
        const bool may_be_clear = has_alpha() || header_.depth == 32;
        image_.values.resize(image_.pixels());
        image_.transparent.resize(may_be_clear ? image_.pixels() : 0);
        for (int j = 0; j < height; ++j) {
            const std::string_view row = rows.substr(j * stride, stride);
            for (int i = 0; i < width; ++i) {
                image_.values[place(i, j)] = value_at(row, i);
                if (may_be_clear) {
                    image_.transparent[place(i, j)] = colour_at(row, i)[3] < 128;
                }
            }
        }
        // Writers leave a declared alpha at 0, and put anything in a spare byte. Some draw in that byte
        // alone.
        const auto is_even = [](const auto& all) {
            return std::equal(all.begin() + 1, all.end(), all.begin());
        };
        if (may_be_clear && (is_even(image_.transparent) || (!has_alpha() && !is_even(image_.values)))) {
            image_.transparent.clear();
        }
    }

    /// A run is a count and a pixel, or two of 4 bits, to repeat. After a count of 0 comes 0 to end a row, 1
    /// to end the picture, 2 to jump, or a count of pixels given in full. What is skipped has the value 0.
    void read_runs() {
        if (image_.pixels() > (1U << 20) + 1024 * rest_.all().size()) {
            cannot("read", path_,
                   text({"it is too short for ", image_.size.nx, " x ", image_.size.ny, " pixels"}));
        }
        image_.values.resize(image_.pixels());
        const auto width = static_cast<std::size_t>(image_.size.nx);
        const auto height = static_cast<std::size_t>(image_.size.ny);
        const auto next_byte = [&]() -> std::size_t { return static_cast<unsigned char>(rest_.take(1)[0]); };
        std::size_t i = 0;
        std::size_t row = 0;
        const auto put = [&](std::string_view given, std::size_t count) {
            if (i + count > width + 7) {  // some writers fill a row up to 4 bytes
                cannot("read", path_, "it is damaged: a run goes past the end of its row");
            }
            for (std::size_t k = 0; k < count && i < width; ++k, ++i) {
                image_.values[place(i, row)] = value_at(given, k % (8 * given.size() / header_.depth));
            }
        };
        while (row < height) {
            if (const std::size_t count = next_byte(); count > 0) {
                put(rest_.take((header_.depth + 7) / 8), count);
            } else if (const std::size_t code = next_byte(); code == 0) {
                i = 0;
                ++row;
            } else if (code == 1) {
                return;
            } else if (code == 2) {
                i += next_byte();
                row += next_byte();
            } else {
                put(rest_.take((code * header_.depth + 15) / 16 * 2), code);
            }
        }
    }

    const bmp_header& header_;
    const std::string& path_;
    unread_bytes rest_;
    picture image_;
};

inline picture decode_bmp(std::string_view bytes, const std::string& path) {
    const bmp_header header{bytes, path};
    if (header.packing != bmp_packing::whole_file) {
        return bmp_decoder{header, path}.decode();
    }
    if (header.pixels.starts_with(png_signature)) {
        return decode_png(header.pixels, path);
    }
    if (!header.pixels.starts_with(jpeg_signature)) {
        cannot("read", path, "it is cut short or damaged: the PNG or JPEG that it should hold is not there");
    }
    return decode_jpeg(header.pixels, path);
}

}  // namespace ricochet::detail
