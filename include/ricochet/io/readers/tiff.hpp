#pragma once

// TIFF. libtiff finds and unpacks the samples; its conversion to colours would cut them to 8 bits.

#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <ricochet/io/readers/samples.hpp>
#include <ricochet/io/readers/tiff_file.hpp>
#include <string_view>
#include <vector>

namespace ricochet::detail {

inline grid size_of_page(const tiff_file& file, const picture_source& source) {
    return require_picture_size(file.tag<std::uint32_t>(TIFFTAG_IMAGEWIDTH, 0),
                                file.tag<std::uint32_t>(TIFFTAG_IMAGELENGTH, 0), source.path);
}

inline std::string_view description_of(const tiff_file& file) {
    return file.tag<const char*>(TIFFTAG_IMAGEDESCRIPTION, "");
}

/// What ImageJ says in the first page's description; 1 for other files.
inline std::int64_t slices_by_imagej(const tiff_file& file) {
    constexpr std::string_view key = "\nimages=";
    const std::string_view words = description_of(file);
    int count = 1;
    if (const std::size_t at = words.find(key);
        words.starts_with("ImageJ=") && at != std::string_view::npos) {
        std::from_chars(words.data() + at + key.size(), words.data() + words.size(), count);
    }
    return count;
}

/// Thumbnails and masks of transparency are not slices. Beyond 4 GiB, ImageJ writes one page, and the pixels
/// of all the slices in a row.
inline void go_to_slice(tiff_file& file, const picture_source& source) {
    TIFF* const tiff = file.handle();
    std::vector<std::uint64_t> pages;
    for (bool more = true; more;) {
        if ((file.tag<std::uint32_t>(TIFFTAG_SUBFILETYPE, 0) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) ==
            0) {
            pages.push_back(TIFFCurrentDirOffset(tiff));
        }
        more = TIFFLastDirectory(tiff) == 0;
        file.require(!more || TIFFReadDirectory(tiff) != 0);
    }
    const auto go_to_page = [&](std::uint64_t page) {
        file.require(page == TIFFCurrentDirOffset(tiff) || TIFFSetSubDirectory(tiff, page) != 0);
    };
    if (pages.empty()) {
        pages.push_back(TIFFCurrentDirOffset(tiff));
    }
    go_to_page(pages.front());
    if (file.tag<std::uint32_t>(TIFFTAG_IMAGEDEPTH, 1) > 1 ||
        description_of(file).find("\"truncated\": true") != std::string_view::npos) {  // by tifffile
        source.refuse({"it is a TIFF with several slices in one page: save it with a page a slice"});
    }
    const grid size = size_of_page(file, source);
    const std::int64_t in_a_row = slices_by_imagej(file);
    const std::uint64_t bytes = TIFFScanlineSize64(tiff) * size.ny;
    if (pages.size() == 1 && in_a_row > 1 &&
        file.tag<std::uint16_t>(TIFFTAG_COMPRESSION, COMPRESSION_NONE) == COMPRESSION_NONE &&
        bytes <= source.file.size() / 2) {
        file.shift_pixels(source.slice_among(in_a_row, size) * bytes);
    } else {
        go_to_page(pages[source.slice_among(std::ssize(pages), size)]);
    }
}

/// Decodes the page at which a file stands. A block is a strip or a tile.
class tiff_page {
public:
    tiff_page(tiff_file& file, const picture_source& source)
        : file_(file), source_(source), image_{.size = size_of_page(file, source)} {
        read_sample_type();
        read_colours();
        read_blocks();
    }

    picture decode() {
        const auto width = static_cast<std::size_t>(image_.size.nx);
        const auto height = static_cast<std::size_t>(image_.size.ny);
        for (std::size_t top = 0; top < height; top += block_height_) {
            const std::size_t rows = std::min(block_height_, height - top);
            for (std::size_t left = 0; left < width; left += block_width_) {
                load_block(left, top, rows);
                image_.values.resize((top + rows) * width);
                image_.transparent.resize(alpha_ > 0 ? image_.values.size() : 0);
                for (std::size_t y = 0; y < rows; ++y) {
                    for (std::size_t x = 0; x < std::min(block_width_, width - left); ++x) {
                        put_pixel(x, y, (top + y) * width + left + x);
                    }
                }
            }
        }
        scale_reals();
        return upright(std::move(image_), short_tag(TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT));
    }

private:
    [[nodiscard]] int short_tag(std::uint32_t name, std::uint16_t fallback) const {
        return file_.tag(name, fallback);
    }

    [[noreturn]] void refuse_kind(std::initializer_list<word> kind) const {
        source_.refuse({"it is a TIFF ", text(kind), ", which cannot be read: save it as plain grey or RGB"});
    }

    void read_sample_type() {
        const int format = short_tag(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
        type_.bits = short_tag(TIFFTAG_BITSPERSAMPLE, 1);
        if (format == SAMPLEFORMAT_INT || format == SAMPLEFORMAT_IEEEFP) {
            type_.form = format == SAMPLEFORMAT_INT ? sample_type::kind::whole : sample_type::kind::real;
        }
        if (!type_.is_known() || format > SAMPLEFORMAT_VOID) {
            refuse_kind({"with samples of ", type_.bits, " bits in format ", format});
        }
        if (type_.form == sample_type::kind::natural && type_.bits <= 16) {
            image_.white = type_.greatest();
        }
        image_.is_array = !image_.white;
        compression_ = short_tag(TIFFTAG_COMPRESSION, COMPRESSION_NONE);
        if (TIFFIsCODECConfigured(static_cast<std::uint16_t>(compression_)) == 0) {
            refuse_kind({"with compression ", compression_});
        }
        image_.is_lossy = compression_ == COMPRESSION_JPEG;
    }

    void read_colours() {
        int meaning = short_tag(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
        if (meaning == PHOTOMETRIC_YCBCR && compression_ == COMPRESSION_JPEG) {
            file_.require(TIFFSetField(file_.handle(), TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB) != 0);
            meaning = PHOTOMETRIC_RGB;
        }
        if (meaning > PHOTOMETRIC_PALETTE) {
            refuse_kind({"in CMYK, Lab or other such colours (photometric ", meaning, ")"});
        }
        image_.zero_is_white = meaning == PHOTOMETRIC_MINISWHITE;
        colours_ = meaning == PHOTOMETRIC_RGB ? 3 : 1;
        samples_ = short_tag(TIFFTAG_SAMPLESPERPIXEL, 1);
        std::uint16_t extras = 0;
        const std::uint16_t* kinds = nullptr;
        TIFFGetField(file_.handle(), TIFFTAG_EXTRASAMPLES, &extras, &kinds);
        const bool has_alpha = extras > 0 && kinds[0] != EXTRASAMPLE_UNSPECIFIED;
        alpha_ = has_alpha ? colours_ : 0;
        is_premultiplied_ = has_alpha && kinds[0] == EXTRASAMPLE_ASSOCALPHA && meaning != PHOTOMETRIC_PALETTE;
        // More samples beside a grey one are channels or slices, and nothing says which to take.
        const std::size_t used = colours_ + (has_alpha ? 1 : 0);
        if (samples_ < used || samples_ > (colours_ == 3 ? 4 : used)) {
            refuse_kind({"with ", samples_, " channels"});
        }
        if (meaning == PHOTOMETRIC_PALETTE) {
            read_palette();
        }
    }

    /// Its colours should have 16 bits, but some writers give them 8.
    void read_palette() {
        const std::uint16_t* red = nullptr;
        const std::uint16_t* green = nullptr;
        const std::uint16_t* blue = nullptr;
        file_.require(!image_.is_array &&
                      TIFFGetField(file_.handle(), TIFFTAG_COLORMAP, &red, &green, &blue) != 0);
        image_.white = 255;
        for (int k = 0; k < 1 << type_.bits; ++k) {
            image_.palette.push_back(shade_of(red[k], green[k], blue[k]));
            image_.white = std::max({red[k], green[k], blue[k]}) > 255 ? 65535 : *image_.white;
        }
    }

    void read_blocks() {
        TIFF* const tiff = file_.handle();
        is_tiled_ = TIFFIsTiled(tiff) != 0;
        const auto [width, height] = image_.size;
        block_width_ = is_tiled_ ? file_.tag<std::uint32_t>(TIFFTAG_TILEWIDTH, 0) : width;
        block_height_ =
            file_.tag<std::uint32_t>(is_tiled_ ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, height);
        block_height_ = is_tiled_ ? block_height_ : std::min<std::size_t>(block_height_, height);
        planes_ =
            short_tag(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) == PLANARCONFIG_SEPARATE ? samples_ : 1;
        row_bytes_ = (block_width_ * (samples_ / planes_) * type_.bits + 7) / 8;
        file_.require(row_bytes_ > 0 && block_height_ > 0);
        if (row_bytes_ > tiff_file::most_bytes / block_height_ / planes_) {
            source_.refuse({"its strips or tiles have more than 2 GiB each"});
        }
        // Not cleared, so that a damaged file is refused before it has cost memory.
        block_.reset(new char[planes_ * block_height_ * row_bytes_]);
    }

    void load_block(std::size_t left, std::size_t top, std::size_t rows) {
        const auto x = static_cast<std::uint32_t>(left);
        const auto y = static_cast<std::uint32_t>(top);
        for (std::size_t plane = 0; plane < planes_; ++plane) {
            const auto channel = static_cast<std::uint16_t>(plane);
            file_.decode(is_tiled_ ? TIFFComputeTile(file_.handle(), x, y, 0, channel)
                                   : TIFFComputeStrip(file_.handle(), y, channel),
                         {&block_[plane * block_height_ * row_bytes_],
                          (is_tiled_ ? block_height_ : rows) * row_bytes_});
        }
    }

    [[nodiscard]] double sample(std::size_t x, std::size_t y, std::size_t k) const {
        const std::size_t plane = planes_ > 1 ? k : 0;
        return type_.at({&block_[(plane * block_height_ + y) * row_bytes_], row_bytes_},
                        planes_ > 1 ? x : x * samples_ + k);
    }

    [[nodiscard]] bool is_real() const { return type_.form == sample_type::kind::real; }
    [[nodiscard]] double opaque() const { return is_real() ? 1 : type_.greatest(); }

    /// A sample as it was before any multiplication by the pixel's opacity.
    [[nodiscard]] double colour(std::size_t x, std::size_t y, std::size_t k) const {
        const double stored = sample(x, y, k);
        const double alpha = is_premultiplied_ ? sample(x, y, alpha_) : 0;
        if (alpha <= 0) {
            return stored;
        }
        return is_real() ? stored / alpha : std::min(std::round(stored / alpha * opaque()), opaque());
    }

    void put_pixel(std::size_t x, std::size_t y, std::size_t place) {
        const double first = colour(x, y, 0);
        image_.values[place] = first;
        if (colours_ == 3) {
            const double shade = luma_of(first, colour(x, y, 1), colour(x, y, 2));
            image_.values[place] = is_real() ? shade : std::round(shade);
        }
        if (alpha_ > 0) {
            image_.transparent[place] = 2 * sample(x, y, alpha_) < opaque();
        }
    }

    /// Floating-point values from 0 to 1 are shades. Others are numbers on a scale of their own.
    void scale_reals() {
        const auto is_shade = [](double value) { return value >= 0 && value <= 1; };
        if (is_real() && std::all_of(image_.values.begin(), image_.values.end(), is_shade)) {
            image_.is_array = false;
        }
    }

    tiff_file& file_;
    const picture_source& source_;
    picture image_;
    sample_type type_;
    int compression_ = COMPRESSION_NONE;
    std::size_t samples_ = 1;
    std::size_t colours_ = 1;
    std::size_t alpha_ = 0;  ///< its place among the samples; 0 if there is none
    std::size_t planes_ = 1;
    bool is_premultiplied_ = false;
    bool is_tiled_ = false;
    std::size_t block_width_ = 0;
    std::size_t block_height_ = 0;
    std::size_t row_bytes_ = 0;
    std::unique_ptr<char[]> block_;
};

inline picture read_tiff(const picture_source& source) {
    tiff_file file{source};
    go_to_slice(file, source);
    return tiff_page{file, source}.decode();
}

}  // namespace ricochet::detail
