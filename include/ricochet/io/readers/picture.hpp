#pragma once

// A decoded picture, and what the readers of all formats share.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <ricochet/geometry/grid.hpp>
#include <ricochet/platform/file.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ricochet::detail {

/// The values that a file stores, row by row from the top. That of a colour is its shade.
struct picture {
    grid size;
    std::vector<double> values{};
    std::optional<double> white{};    ///< the lightest shade, if the format has one
    std::vector<double> palette{};    ///< the shade of each value; empty if the values are shades
    std::vector<bool> transparent{};  ///< may be empty if none is
    bool zero_is_white = false;
    bool is_array = false;  ///< numbers that no format says how to show
    bool is_lossy = false;

    [[nodiscard]] std::size_t pixels() const { return static_cast<std::size_t>(size.nx) * size.ny; }
    [[nodiscard]] bool is_transparent(std::size_t n) const { return !transparent.empty() && transparent[n]; }
};

/// That of ITU-R BT.601.
constexpr double luma_of(double red, double green, double blue) {
    return (299 * red + 587 * green + 114 * blue) / 1000;
}

inline double shade_of(int red, int green, int blue) { return std::round(luma_of(red, green, blue)); }

inline constexpr std::int64_t most_pixels = std::int64_t{1} << 28;

inline grid require_picture_size(std::int64_t width, std::int64_t height, const std::string& path) {
    if (width < 1 || height < 1 || width > most_pixels / height) {
        cannot("read", path,
               text({"its size, ", width, " x ", height, ", is not between 1 and ", most_pixels, " pixels"}));
    }
    return {static_cast<int>(width), static_cast<int>(height)};
}

inline void require_colours_in_palette(const picture& image, const std::string& path) {
    const double highest = *std::max_element(image.values.begin(), image.values.end());
    if (highest >= static_cast<double>(image.palette.size())) {
        cannot(
            "read", path,
            text({"it is damaged: a pixel has colour ", highest, " of a palette of ", image.palette.size()}));
    }
}

/// Turns a picture upright. `orientation`, from 1 to 8, is that of TIFF and Exif.
inline picture upright(picture stored, int orientation) {
    if (orientation < 2 || orientation > 8) {
        return stored;
    }
    const bool transposed = orientation > 4;
    const bool from_right = orientation % 4 >= 2;
    const bool from_bottom = (orientation - 1) % 4 >= 2;
    picture shown = stored;
    shown.size = transposed ? grid{stored.size.ny, stored.size.nx} : stored.size;
    for (std::size_t n = 0; n < stored.pixels(); ++n) {
        const std::size_t x = transposed ? n / stored.size.nx : n % stored.size.nx;
        const std::size_t y = transposed ? n % stored.size.nx : n / stored.size.nx;
        const std::size_t place = (from_bottom ? shown.size.ny - 1 - y : y) * shown.size.nx +
                                  (from_right ? shown.size.nx - 1 - x : x);
        shown.values[place] = stored.values[n];
        if (!stored.transparent.empty()) {
            shown.transparent[place] = stored.transparent[n];
        }
    }
    return shown;
}

/// What a decoder has not yet taken of the file `path`.
class unread_bytes {
public:
    unread_bytes(std::string_view bytes, const std::string& path) : bytes_(bytes), path_(path) {}

    [[nodiscard]] std::string_view all() const { return bytes_; }

    std::string_view take(std::size_t count) {
        if (bytes_.size() < count) {
            cannot("read", path_, "it is cut short");
        }
        const std::string_view taken = bytes_.substr(0, count);
        bytes_.remove_prefix(count);
        return taken;
    }

private:
    std::string_view bytes_;
    const std::string& path_;
};

/// An open file, and which of its slices is wanted.
struct picture_source {
    shared_file& file;
    const std::string& path;
    std::optional<int> slice{};

    [[noreturn]] void refuse(std::initializer_list<word> cause) const { cannot("read", path, text(cause)); }

    [[nodiscard]] std::string bytes_at(std::uint64_t position, std::uint64_t count) const {
        if (position > file.size() || count > file.size() - position) {
            refuse({"it is cut short"});
        }
        std::string bytes;
        read_at(file, position, count, bytes);
        return bytes;
    }

    [[nodiscard]] std::string all_bytes() const {
        if (file.size() > std::numeric_limits<int>::max()) {
            refuse({"its ", file.size(), " bytes are more than a picture may have, 2 GiB"});
        }
        return bytes_at(0, file.size());
    }

    /// The wanted one of `count` slices of `size` pixels.
    [[nodiscard]] std::int64_t slice_among(std::int64_t count, grid size) const {
        if (!slice && count > 1) {
            refuse({"it is a stack of ", count, " slices of ", size.nx, " x ", size.ny,
                    " pixels: pick a slice, from 0 to ", count - 1});
        }
        if (slice.value_or(0) >= count) {
            refuse({"it has no slice ", slice.value_or(0), ": it holds ", count, ", numbered from 0"});
        }
        return slice.value_or(0);
    }
};

}  // namespace ricochet::detail
