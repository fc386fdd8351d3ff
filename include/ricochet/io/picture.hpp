#pragma once

// A decoded picture, and how it becomes a mask.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ricochet/geometry/mask.hpp>
#include <ricochet/platform/file.hpp>
#include <string>
#include <vector>

namespace ricochet {

struct image_options {
    /// Pixels darker than this, from 0 for black to 1 for white, are solid. It is 1/2 if left out, and
    /// a picture whose shades all lie on one side of that is then refused.
    std::optional<double> threshold{};

    /// Makes the light pixels the solid ones. Transparent pixels are fluid either way.
    bool invert = false;
};

namespace detail {

inline constexpr std::int64_t most_pixels = std::int64_t{1} << 28;

inline grid require_picture_size(std::int64_t width, std::int64_t height, const std::string& path) {
    if (width < 1 || height < 1 || width > most_pixels / height) {
        cannot("read", path,
               text({"its size, ", width, " x ", height, ", is not between 1 and ", most_pixels, " pixels"}));
    }
    return {static_cast<int>(width), static_cast<int>(height)};
}

/// Pixels row by row from the top.
struct picture {
    grid size;
    int white = 255;
    int one = 1;  ///< the shade that the file stores as 1
    std::vector<std::uint16_t> shades{};
    std::vector<bool> transparent{};  ///< may be empty if none is

    [[nodiscard]] std::size_t pixels() const { return static_cast<std::size_t>(size.nx) * size.ny; }
    [[nodiscard]] bool is_transparent(std::size_t n) const { return !transparent.empty() && transparent[n]; }
};

/// The luma of ITU-R BT.601.
constexpr std::uint16_t shade_of(int red, int green, int blue) {
    return static_cast<std::uint16_t>((299 * red + 587 * green + 114 * blue + 500) / 1000);
}

inline mask mask_of(const picture& image, const image_options& options, const std::string& path) {
    int darkest = image.white;
    int lightest = 0;
    std::size_t opaque = 0;
    for (std::size_t n = 0; n < image.pixels(); ++n) {
        if (!image.is_transparent(n)) {
            darkest = std::min<int>(darkest, image.shades[n]);
            lightest = std::max<int>(lightest, image.shades[n]);
            ++opaque;
        }
    }
    // In a label image, which holds only 0 and 1, the 1 stands for white.
    const double white = lightest <= image.one && opaque == image.pixels() ? image.one : image.white;
    const double limit = options.threshold.value_or(0.5) * white;
    mask solids{image.size};
    std::size_t count = 0;
    std::size_t n = 0;
    for (int j = image.size.ny - 1; j >= 0; --j) {
        for (int i = 0; i < image.size.nx; ++i, ++n) {
            if (!image.is_transparent(n) && (image.shades[n] < limit) != options.invert) {
                solids.set_solid(i, j);
                ++count;
            }
        }
    }
    const bool shows_something = opaque > 0 && (darkest < lightest || opaque < image.pixels());
    if (!options.threshold && shows_something && (count == 0 || count == image.pixels())) {
        cannot("use", path,
               text({"its shades run from ", darkest, " to ", lightest, " of ", white,
                     ", so every node would be ", count == 0 ? "fluid" : "solid",
                     ": give a threshold, as a part of ", white, ", or invert it"}));
    }
    return solids;
}

}  // namespace detail
}  // namespace ricochet
