#pragma once

// Binary numbers whose type a file names.

#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace ricochet::detail {

/// Of up to 8 bytes.
inline std::uint64_t unsigned_of(std::string_view bytes, std::endian order) {
    std::uint64_t value = 0;
    for (std::size_t k = 0; k < bytes.size(); ++k) {
        value = value << 8 |
                static_cast<unsigned char>(bytes[order == std::endian::big ? k : bytes.size() - 1 - k]);
    }
    return value;
}

/// IEEE 754's binary16.
inline double half_value(std::uint64_t bits) {
    const auto exponent = static_cast<int>(bits >> 10 & 31);
    const auto fraction = static_cast<double>(bits & 1023);
    if (exponent == 31) {
        return std::bit_cast<double>(std::uint64_t{0x7ff} << 52);
    }
    const double magnitude =
        exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
    return bits >> 15 != 0 ? -magnitude : magnitude;
}

struct sample_type {
    enum class kind { natural, whole, real };

    kind form = kind::natural;
    int bits = 8;
    std::endian order = std::endian::native;

    [[nodiscard]] bool is_known() const {
        return bits == 16 || bits == 32 || bits == 64 || (form != kind::real && bits >= 1 && bits < 32);
    }

    /// The greatest natural number.
    [[nodiscard]] double greatest() const { return std::ldexp(1, bits) - 1; }

    /// Sample `n` of a row. Those that are no whole number of bytes are packed from the highest bit down.
    [[nodiscard]] double at(std::string_view row, std::size_t n) const {
        const std::size_t first = n * bits / 8;
        const std::size_t end = ((n + 1) * bits + 7) / 8;
        const std::uint64_t held =
            unsigned_of(row.substr(first, end - first), bits % 8 == 0 ? order : std::endian::big);
        const std::uint64_t leading = held >> (8 * end - (n + 1) * bits) << (64 - bits);
        if (form == kind::natural) {
            return static_cast<double>(leading >> (64 - bits));
        }
        if (form == kind::whole) {
            return static_cast<double>(static_cast<std::int64_t>(leading) >> (64 - bits));
        }
        if (bits == 16) {
            return half_value(held);
        }
        return bits == 32 ? std::bit_cast<float>(static_cast<std::uint32_t>(held))
                          : std::bit_cast<double>(held);
    }
};

}  // namespace ricochet::detail
