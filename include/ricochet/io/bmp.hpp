#pragma once

// Prepares a BMP for stb_image, which makes black of what a cut file lacks and reads no run lengths.

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <ricochet/io/bytes.hpp>
#include <ricochet/io/picture.hpp>
#include <string>
#include <string_view>

namespace ricochet::detail {

/// Appends rows of a byte a pixel, from runs of pixels of `depth` bits. A run is a count and a byte to
/// repeat. After a count of 0 comes 0 or 1 to end a row, 2 to jump, or a count of pixels given in full.
inline void expand_runs(std::string_view runs, int depth, grid size, std::string& rows,
                        const std::string& path) {
    const auto take = [&](std::size_t count) {
        if (runs.size() < count) {
            cannot("read", path, "it is cut short");
        }
        const std::string_view taken = runs.substr(0, count);
        runs.remove_prefix(count);
        return taken;
    };
    const auto width = static_cast<std::size_t>(size.nx);
    std::string row;
    for (int j = 0; j < size.ny;) {
        const std::string_view run = take(2);
        const bool repeats = run[0] != 0;
        const int count = static_cast<unsigned char>(run[repeats ? 0 : 1]);
        if (repeats || count > 2) {
            const std::string_view given = repeats ? run.substr(1) : take((count * depth + 15) / 16 * 2);
            for (int k = 0; k < count && row.size() < width; ++k) {
                const auto byte = static_cast<unsigned char>(given[repeats ? 0 : k * depth / 8]);
                row += static_cast<char>(depth == 8 ? byte : k % 2 == 0 ? byte >> 4 : byte & 15);
            }
        } else if (count == 2 || row.size() < width) {
            cannot("read", path, "it leaves some of its pixels undefined: save it as PNG");
        } else {
            rows.append(row).append((4 - width % 4) % 4, '\0');
            row.clear();
            ++j;
        }
    }
}

/// The whole and uncompressed file, which may be kept in `storage`.
inline std::string_view as_plain_bmp(std::string_view bytes, std::string& storage, const std::string& path) {
    enum place : std::size_t { pixels = 10, header = 14, width = 18, height = 22, bits = 28, packing = 30 };
    if (bytes.size() < packing + 4) {
        cannot("read", path, "it is cut short");
    }
    const auto field = [&](place at) { return std::int64_t{number_at<std::int32_t>(&bytes[at])}; };
    const int depth = number_at<std::uint16_t>(&bytes[bits]);
    const bool in_runs = (field(packing) == 1 && depth == 8) || (field(packing) == 2 && depth == 4);
    const bool known_depth = depth == 1 || depth == 4 || (depth % 8 == 0 && depth >= 8 && depth <= 32);
    if (field(header) < 40 || !known_depth || !(in_runs || field(packing) == 0 || field(packing) == 3)) {
        cannot("read", path, "it is a rare kind of BMP, such as OS/2's: save it as PNG");
    }
    const grid size = require_picture_size(field(width), std::abs(field(height)), path);
    if (field(pixels) < 14 + field(header)) {
        cannot("read", path, "it is damaged: its pixels start within its header");
    }
    const std::int64_t least = in_runs ? 0 : (std::int64_t{size.nx} * depth + 31) / 32 * 4 * size.ny;
    if (field(pixels) + least > static_cast<std::int64_t>(bytes.size())) {
        cannot("read", path, "it is cut short");
    }
    if (!in_runs) {
        return bytes;
    }
    storage = bytes.substr(0, field(pixels));
    put_number(put_number(&storage[bits], std::uint16_t{8}), std::uint32_t{0});
    expand_runs(bytes.substr(field(pixels)), depth, size, storage, path);
    return storage;
}

}  // namespace ricochet::detail
