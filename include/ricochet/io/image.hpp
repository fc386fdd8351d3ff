#pragma once

// Masks from pictures. This header needs stb_image.h, which the CMake target ricochet::image finds.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <ricochet/io/bmp.hpp>
#include <ricochet/io/bytes.hpp>
#include <ricochet/io/netpbm.hpp>
#include <ricochet/io/stb.hpp>
#include <string>
#include <string_view>

namespace ricochet {
namespace detail {

inline constexpr std::string_view png_signature = "\x89PNG\r\n\x1a\n";

inline std::uint32_t big_endian_at(std::string_view bytes, std::size_t at) {
    return __builtin_bswap32(number_at<std::uint32_t>(&bytes[at]));
}

/// stb_image ignores a PNG's checksums and where it ends. Returns what the file stores as 1, once decoded.
inline int check_png(std::string_view bytes, const std::string& path) {
    std::string_view type;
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
        rest.remove_prefix(length + 12);
    }
    const grid size = require_picture_size(big_endian_at(bytes, 16), big_endian_at(bytes, 20), path);
    const int depth = static_cast<unsigned char>(bytes[24]);
    // Deflate makes 1032 bytes of one at most.
    if (1.0 * size.nx * size.ny * depth / 8 > 1032.0 * static_cast<double>(bytes.size())) {
        cannot("read", path, text({"it is too short for ", size.nx, " x ", size.ny, " pixels"}));
    }
    const bool grey = bytes[25] == 0;
    return grey && (depth == 2 || depth == 4) ? 255 / ((1 << depth) - 1) : 1;
}

template <std::unsigned_integral Sample>
picture decode_with(Sample* (*load)(const unsigned char*, int, int*, int*, int*, int), std::string_view bytes,
                    const std::string& path) {
    picture image{.size = {}, .white = std::numeric_limits<Sample>::max()};
    int channels = 0;
    const std::unique_ptr<Sample, void (*)(void*)> samples{
        load(reinterpret_cast<const unsigned char*>(bytes.data()), static_cast<int>(bytes.size()),
             &image.size.nx, &image.size.ny, &channels, 0),
        stb::stbi_image_free};
    if (!samples) {
        const char* const reason = stb::stbi_failure_reason();
        cannot("read", path, text({"it cannot be decoded: ", reason != nullptr ? reason : "it is damaged"}));
    }
    image.shades.resize(image.pixels());
    image.transparent.resize(channels % 2 == 0 ? image.pixels() : 0);
    const Sample* pixel = samples.get();
    for (std::size_t n = 0; n < image.pixels(); ++n, pixel += channels) {
        image.shades[n] = channels < 3 ? pixel[0] : shade_of(pixel[0], pixel[1], pixel[2]);
        if (channels % 2 == 0) {
            image.transparent[n] = 2 * pixel[channels - 1] < image.white;
        }
    }
    return image;
}

/// The first bytes decide, not the name.
inline void require_known_format(std::string_view start, const std::string& path) {
    if (!start.starts_with(png_signature) && !start.starts_with("BM") && !is_netpbm(start)) {
        cannot("read", path,
               start.empty()                      ? "it is empty"
               : png_signature.starts_with(start) ? "it is cut short"
               : start.starts_with("\xff\xd8") ? "it is a JPEG, which blurs edges: save the geometry as PNG"
                                               : "it is not a PNG, BMP, PBM, PGM or PPM picture");
    }
}

inline picture decode_picture(std::string_view bytes, const std::string& path) {
    require_known_format(bytes, path);
    if (is_netpbm(bytes)) {
        return netpbm_parser{bytes, path}.parse();
    }
    if (bytes.starts_with("BM")) {
        std::string storage;
        return decode_with(stb::stbi_load_from_memory, as_plain_bmp(bytes, storage, path), path);
    }
    const int one = check_png(bytes, path);
    picture image = bytes[24] == 16 ? decode_with(stb::stbi_load_16_from_memory, bytes, path)
                                    : decode_with(stb::stbi_load_from_memory, bytes, path);
    image.one = one;
    return image;
}

}  // namespace detail

/// A mask with a node for each pixel of a PNG, BMP, PBM, PGM or PPM file. Dark is solid, transparent is
/// fluid, and the top of the picture is the top of the domain.
inline mask read_mask(const detail::file_path& path, const image_options& options = {}) {
    detail::require_between("threshold", options.threshold.value_or(0.5), 0, 1);
    detail::input_file file{path.str()};
    const std::uint64_t size = file.size();
    if (size > std::numeric_limits<int>::max()) {
        detail::cannot("read", path.str(),
                       detail::text({"its ", size, " bytes are more than a picture may have, 2 GiB"}));
    }
    std::string bytes;
    detail::read_at(file, 0, std::min<std::uint64_t>(size, 64), bytes);
    detail::require_known_format(bytes, path.str());
    detail::read_at(file, 0, size, bytes);
    return detail::mask_of(detail::decode_picture(bytes, path.str()), options, path.str());
}

}  // namespace ricochet
