#pragma once

// Masks from pictures and arrays. This header needs stb_image.h, which the CMake target ricochet::image
// finds. With RICOCHET_TIFF, which ricochet::tiff defines, it also reads TIFF, and libtiff must be linked.

#include <ricochet/platform/hide_macros.inc>

#include <algorithm>
#include <array>
#include <cstdint>
#include <ricochet/io/readers/array_file.hpp>
#include <ricochet/io/readers/bmp.hpp>
#include <ricochet/io/readers/jpeg.hpp>
#include <ricochet/io/readers/labels.hpp>
#include <ricochet/io/readers/netpbm.hpp>
#include <ricochet/io/readers/png.hpp>
#include <ricochet/io/readers/table_picture.hpp>
#include <string>
#include <string_view>
#include <utility>

#ifdef RICOCHET_TIFF
#include <ricochet/io/readers/tiff.hpp>
#endif

namespace ricochet {
namespace detail {

using picture_reader = picture (*)(const picture_source&);

inline bool is_tiff(std::string_view start) {
    using namespace std::string_view_literals;
    const std::string_view mark = start.substr(0, 4);
    return mark == "II*\0"sv || mark == "MM\0*"sv || mark == "II+\0"sv || mark == "MM\0+"sv;
}

inline picture refuse_tiff(const picture_source& source) {
    source.refuse(
        {"it is a TIFF, and this program was built without libtiff: install that (Debian: libtiff-dev) "
         "and link ricochet::tiff, or compile with -DRICOCHET_TIFF and -ltiff; or save the picture as PNG"});
}

[[noreturn]] inline void refuse_unknown_format(std::string_view start, const picture_source& source) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 6> others{{
        {"GIF8", "a GIF: save it as PNG"},
        {"PK\3\4", "a ZIP archive, as .npz and .xlsx are: save the array as .npy or as CSV"},
        {"\x1f\x8b", "packed by gzip: unpack it"},
        {"MATLAB", "a MAT-file: save the array as text, by writematrix"},
        {"\x89HDF", "an HDF5 file: save the array as .npy"},
        {"%PDF", "a PDF: save the picture as PNG"},
    }};
    for (const auto& [signature, advice] : others) {
        if (start.starts_with(signature)) {
            source.refuse({"it is ", advice});
        }
    }
    for (const std::string_view signature :
         {png_signature, jpeg_signature, npy_signature, {"II*"}, {"MM\0", 3}}) {
        if (signature.starts_with(start)) {
            source.refuse({"it is cut short"});
        }
    }
    source.refuse(
        {"it is not a PNG, TIFF, JPEG, BMP, PBM, PGM or PPM picture, a .npy array or a table of "
         "numbers: if it holds raw bytes, give its size"});
}

/// The first bytes decide, not the name.
inline picture read_picture(const picture_source& source, const std::optional<grid>& raw,
                            picture_reader tiff_reader) {
    const std::string start = source.bytes_at(0, std::min<std::uint64_t>(source.file.size(), 1 << 16));
    const auto only_slice = [&](picture image) {
        static_cast<void>(source.slice_among(1, image.size));
        return image;
    };
    if (start.empty()) {
        source.refuse({"it is empty"});
    }
    if (raw) {
        return read_raw(source, *raw);
    }
    if (is_tiff(start)) {
        return tiff_reader(source);
    }
    if (start.starts_with(npy_signature)) {
        return read_npy(source);
    }
    if (start.starts_with(png_signature)) {
        return only_slice(decode_png(source.all_bytes(), source.path));
    }
    if (start.starts_with(jpeg_signature)) {
        return only_slice(decode_jpeg(source.all_bytes(), source.path));
    }
    if (is_netpbm(start)) {
        return only_slice(netpbm_parser{source.all_bytes(), source.path}.parse());
    }
    if (is_table(start)) {
        return table_picture{source}.read();
    }
    if (start.starts_with("BM")) {
        return only_slice(decode_bmp(source.all_bytes(), source.path));
    }
    refuse_unknown_format(start, source);
}

inline mask read_mask_with(picture_reader tiff_reader, const std::string& path, const image_options& options,
                           mask_values* values) {
    require_valid(options);
    input_file file{path};
    const picture image = read_picture({file, path, options.slice}, options.raw, tiff_reader);
    mask solids = mask_maker{image, options, path}.make();
    if (values != nullptr) {
        *values = values_of(image, solids);
    }
    return solids;
}

}  // namespace detail

// The two versions have different symbols, so one program may have units with libtiff and units without.
#ifdef RICOCHET_TIFF
inline namespace with_tiff {
#define RICOCHET_TIFF_READER detail::read_tiff
#else
inline namespace without_tiff {
#define RICOCHET_TIFF_READER detail::refuse_tiff
#endif

/// A mask with a node for each pixel of a picture, or each number of an array or a table. Dark or 0 is solid,
/// transparent is fluid, and the first row is the top of the domain. It fills `values` if that is given.
inline mask read_mask(const detail::file_path& path, const image_options& options = {},
                      mask_values* values = nullptr) {
    return detail::read_mask_with(RICOCHET_TIFF_READER, path.str(), options, values);
}

#undef RICOCHET_TIFF_READER
}
}  // namespace ricochet

#include <ricochet/platform/restore_macros.inc>
