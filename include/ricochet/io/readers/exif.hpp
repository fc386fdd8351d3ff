#pragma once

// The orientation in the Exif data of a JPEG or a PNG.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ricochet/io/readers/samples.hpp>
#include <string_view>

namespace ricochet::detail {

/// It stands before the data in a JPEG, and some programs copy it into a PNG.
inline constexpr std::string_view exif_signature{"Exif\0\0", 6};

/// Exif is a TIFF directory: a count, and 12 bytes for each tag.
inline std::optional<int> orientation_in_exif(std::string_view tags) {
    constexpr std::uint64_t orientation_tag = 274;
    tags.remove_prefix(tags.starts_with(exif_signature) ? exif_signature.size() : 0);
    const auto field = [&](std::uint64_t at, std::size_t count) {
        return unsigned_of(tags.substr(std::min<std::uint64_t>(at, tags.size()), count),
                           tags.starts_with("MM") ? std::endian::big : std::endian::little);
    };
    const std::uint64_t directory = field(4, 4);
    for (std::uint64_t k = 0; k < field(directory, 2); ++k) {
        if (const std::uint64_t entry = directory + 2 + 12 * k; field(entry, 2) == orientation_tag) {
            return static_cast<int>(field(entry + 8, 2));
        }
    }
    return std::nullopt;
}

}  // namespace ricochet::detail
