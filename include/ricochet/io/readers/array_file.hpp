#pragma once

// Arrays of binary numbers: NumPy's .npy, and raw bytes. Only the wanted slice is held in memory.

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <ricochet/io/readers/picture.hpp>
#include <ricochet/io/readers/samples.hpp>
#include <ricochet/io/readers/text_lines.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace ricochet::detail {

inline constexpr std::string_view npy_signature = "\x93NUMPY";

struct stored_array {
    std::uint64_t start = 0;
    sample_type type{};
    std::int64_t slices = 1;
    grid size;
    bool first_index_fastest = false;
};

inline picture read_slice(const picture_source& source, const stored_array& array) {
    const auto slice = static_cast<std::uint64_t>(source.slice_among(array.slices, array.size));
    picture image{.size = array.size, .is_array = true};
    if (array.type.form == sample_type::kind::natural && array.type.bits <= 16) {
        image.white = array.type.greatest();
    }
    image.values.resize(image.pixels());
    const std::uint64_t bytes = array.type.bits / 8;
    const std::uint64_t stride = array.first_index_fastest ? array.slices : 1;
    const std::uint64_t first = array.first_index_fastest ? slice : slice * image.pixels();
    const std::uint64_t at_once = std::max<std::uint64_t>(1, (1U << 18) / stride);
    for (std::uint64_t done = 0; done < image.pixels(); done += at_once) {
        const std::uint64_t count = std::min<std::uint64_t>(at_once, image.pixels() - done);
        const std::string part = source.bytes_at(array.start + (first + done * stride) * bytes,
                                                 ((count - 1) * stride + 1) * bytes);
        for (std::uint64_t n = done; n < done + count; ++n) {
            const std::uint64_t place =
                array.first_index_fastest ? n % array.size.ny * array.size.nx + n / array.size.ny : n;
            image.values[place] = array.type.at(part, (n - done) * stride);
        }
    }
    return image;
}

inline picture read_raw(const picture_source& source, grid size) {
    require_picture_size(size.nx, size.ny, source.path);
    const std::uint64_t length = source.file.size();
    const std::uint64_t pixels = std::uint64_t{1} * size.nx * size.ny;
    if (length % pixels != 0) {
        source.refuse({"its ", length, " bytes are no whole number of slices of ", size.nx, " x ", size.ny,
                       " pixels, at a byte a pixel"});
    }
    return read_slice(source, {.slices = static_cast<std::int64_t>(length / pixels), .size = size});
}

/// The Python dictionary at the start of a .npy file.
class npy_dictionary {
public:
    explicit npy_dictionary(const picture_source& source) : source_(source) {
        const int version = static_cast<unsigned char>(source.bytes_at(npy_signature.size(), 1)[0]);
        if (version < 1 || version > 3) {
            source.refuse({"it has version ", version, " of NumPy's format, not 1, 2 or 3"});
        }
        const std::uint64_t start = version == 1 ? 10 : 12;
        const std::uint64_t length = unsigned_of(source.bytes_at(8, start - 8), std::endian::little);
        if (length > 1U << 20) {
            source.refuse({"it is damaged: its header claims ", length, " bytes"});
        }
        words_ = source.bytes_at(start, length);
        end_ = start + length;
    }

    [[nodiscard]] stored_array array() const {
        stored_array found{.start = end_, .type = type(), .size = {}};
        const std::vector<std::int64_t> extents = shape();
        found.slices = extents.size() == 3 ? extents[0] : 1;
        found.size = require_picture_size(extents.back(), extents[extents.size() - 2], source_.path);
        const std::string_view order = entry("fortran_order");
        found.first_index_fastest = order.starts_with("True");
        if (!found.first_index_fastest && !order.starts_with("False")) {
            refuse_entry("fortran_order");
        }
        const std::uint64_t slice_bytes =
            std::uint64_t{1} * found.size.nx * found.size.ny * (found.type.bits / 8);
        const std::uint64_t held = source_.file.size() - end_;
        if (held / slice_bytes < static_cast<std::uint64_t>(found.slices)) {
            source_.refuse({"it is cut short"});
        }
        if (held > slice_bytes * found.slices) {
            source_.refuse({"it holds more than the one array that its header gives"});
        }
        return found;
    }

private:
    [[noreturn]] void refuse_entry(std::string_view key) const {
        source_.refuse({"it is damaged: its header has no valid '", key, "'"});
    }

    /// All that follows the key and its colon.
    [[nodiscard]] std::string_view entry(std::string_view key) const {
        const std::size_t colon = words_.find(':', words_.find(key));
        if (colon == std::string::npos) {
            refuse_entry(key);
        }
        return trimmed_front(std::string_view{words_}.substr(colon + 1));
    }

    /// From a name such as '<f8': the byte order, the kind and the bytes.
    [[nodiscard]] sample_type type() const {
        const std::string_view given = entry("descr");
        if (!given.starts_with('\'') && !given.starts_with('"')) {
            source_.refuse({"it is an array of records: save one field of it"});
        }
        const std::string_view name = given.substr(1, given.find(given[0], 1) - 1);
        const auto has = [&](std::size_t k, std::string_view choices) {
            return choices.find(name[k]) != choices.npos;
        };
        if (name.size() != 3 || !has(0, "<>|") || !has(1, "buif") ||
            !has(2, name[1] == 'f' ? "248" : "1248")) {
            source_.refuse(
                {"its type, '", printable(name), "', is not bool, an integer or a float of up to 64 bits"});
        }
        sample_type found{.bits = 8 * (name[2] - '0'),
                          .order = name[0] == '>' ? std::endian::big : std::endian::little};
        if (has(1, "if")) {
            found.form = name[1] == 'i' ? sample_type::kind::whole : sample_type::kind::real;
        }
        return found;
    }

    /// Two or three extents. Those of 1 are dropped while there are more than two.
    [[nodiscard]] std::vector<std::int64_t> shape() const {
        std::string_view rest = entry("shape");
        std::vector<std::int64_t> extents;
        if (!rest.starts_with('(')) {
            refuse_entry("shape");
        }
        for (rest.remove_prefix(1); !rest.starts_with(')');) {
            std::int64_t extent = 0;
            const auto [stop, error] = std::from_chars(rest.data(), rest.data() + rest.size(), extent);
            if (error != std::errc{} || extent < 0 || extents.size() == 64) {
                refuse_entry("shape");
            }
            extents.push_back(extent);
            rest.remove_prefix(std::min(rest.find_first_not_of("L, ", stop - rest.data()), rest.size()));
        }
        while (extents.size() > 2 && std::count(extents.begin(), extents.end(), 1) > 0) {
            extents.erase(std::find(extents.begin(), extents.end(), 1));
        }
        if (extents.size() != 2 && extents.size() != 3) {
            source_.refuse({"the number of its dimensions is ", extents.size(), ", not 2, or 3 for a stack"});
        }
        return extents;
    }

    const picture_source& source_;
    std::string words_;
    std::uint64_t end_ = 0;
};

inline picture read_npy(const picture_source& source) {
    return read_slice(source, npy_dictionary{source}.array());
}

}  // namespace ricochet::detail
