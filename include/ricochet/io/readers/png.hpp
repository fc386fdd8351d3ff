#pragma once

// PNG, by stb_image, which ignores checksums, Exif, animation and where the file ends, and does not give the
// stored values.

#include <cstddef>
#include <cstdint>
#include <ricochet/io/bytes.hpp>
#include <ricochet/io/readers/exif.hpp>
#include <ricochet/io/readers/samples.hpp>
#include <ricochet/io/readers/stb_picture.hpp>
#include <string>
#include <string_view>

namespace ricochet::detail {

inline constexpr std::string_view png_signature = "\x89PNG\r\n\x1a\n";

inline std::uint32_t big_endian_at(std::string_view bytes, std::size_t at) {
    return static_cast<std::uint32_t>(unsigned_of(bytes.substr(at, 4), std::endian::big));
}

/// The contents of two chunks. Each is empty if the file lacks it.
struct png_chunks {
    std::string_view colours;
    std::string_view exif;
};

inline png_chunks check_png_chunks(std::string_view bytes, const std::string& path) {
    std::string_view type;
    png_chunks found;
    for (std::string_view rest = bytes.substr(png_signature.size()); type != "IEND";) {
        if (rest.size() < 12 || big_endian_at(rest, 0) > rest.size() - 12) {
            cannot("read", path, "it is cut short");
        }
        const std::size_t length = big_endian_at(rest, 0);
        if (crc32_of(rest.substr(4, length + 4)) != big_endian_at(rest, length + 8)) {
            cannot("read", path, "it is damaged: a chunk does not match its checksum");
        }
        if (type.empty() && (length != 13 || rest.substr(4, 4) != "IHDR")) {
            cannot("read", path, "it is damaged: it does not start with a PNG header");
        }
        type = rest.substr(4, 4);
        if (type == "fdAT") {  // a frame other than the still picture
            cannot("read", path,
                   "it is an animated PNG: save one frame as a plain PNG, or all as a TIFF stack");
        }
        found.colours = type == "PLTE" ? rest.substr(8, length) : found.colours;
        found.exif = type == "eXIf" ? rest.substr(8, length) : found.exif;
        rest.remove_prefix(length + 12);
    }
    return found;
}

/// Decodes a copy in which colour k is the grey k. `colours` is a part of `bytes`.
inline picture decode_png_indices(std::string_view bytes, std::string_view colours, const std::string& path) {
    std::string chunk{"\0\0\3\0PLTE", 8};
    for (int k = 0; k < 256; ++k) {
        chunk.append(3, static_cast<char>(k));
    }
    std::string copy{bytes};
    copy.replace(colours.data() - bytes.data() - 8, colours.size() + 8, chunk);
    picture image = decode_with(stb::stbi_load_from_memory, copy, path);
    for (; colours.size() >= 3; colours.remove_prefix(3)) {
        const auto part = [&](int k) { return static_cast<unsigned char>(colours[k]); };
        image.palette.push_back(shade_of(part(0), part(1), part(2)));
    }
    require_colours_in_palette(image, path);
    return image;
}

inline picture decode_png_as_stored(std::string_view bytes, std::string_view colours,
                                    const std::string& path) {
    enum place : std::size_t { width = 16, height = 20, bits = 24, colour_type = 25 };
    const grid size = require_picture_size(big_endian_at(bytes, width), big_endian_at(bytes, height), path);
    const int depth = static_cast<unsigned char>(bytes[bits]);
    // Deflate makes 1032 bytes of one at most.
    if (1.0 * size.nx * size.ny * depth / 8 > 1032.0 * static_cast<double>(bytes.size())) {
        cannot("read", path, text({"it is too short for ", size.nx, " x ", size.ny, " pixels"}));
    }
    if (bytes[colour_type] == 3 && !colours.empty()) {
        return decode_png_indices(bytes, colours, path);
    }
    if (depth == 16) {
        return decode_with(stb::stbi_load_16_from_memory, bytes, path);
    }
    picture image = decode_with(stb::stbi_load_from_memory, bytes, path);
    if (bytes[colour_type] == 0 && depth < 8) {  // stb_image has stretched these to 255
        image.white = (1 << depth) - 1;
        for (double& value : image.values) {
            value = value * *image.white / 255;
        }
    }
    return image;
}

inline picture decode_png(std::string_view bytes, const std::string& path) {
    const png_chunks chunks = check_png_chunks(bytes, path);
    return upright(decode_png_as_stored(bytes, chunks.colours, path),
                   orientation_in_exif(chunks.exif).value_or(1));
}

}  // namespace ricochet::detail
