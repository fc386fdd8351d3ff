#pragma once

// Numbers as little-endian bytes, and their checksum.

#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace ricochet::detail {

template <class V>
concept plain_number = std::integral<V> || std::floating_point<V>;

/// Copies `Size` bytes between this machine's order and the little-endian one.
template <std::size_t Size>
void copy_little_endian(void* to, const void* from) {
    if constexpr (std::endian::native == std::endian::little) {
        std::memcpy(to, from, Size);
    } else {
        for (std::size_t k = 0; k < Size; ++k) {
            static_cast<char*>(to)[k] = static_cast<const char*>(from)[Size - 1 - k];
        }
    }
}

/// Writes a number at `to`, and returns the place after it.
template <plain_number V>
char* put_number(char* to, V value) {
    copy_little_endian<sizeof(V)>(to, &value);
    return to + sizeof(V);
}

template <plain_number V>
void append_number(std::string& bytes, V value) {
    std::array<char, sizeof(V)> coded{};
    put_number(coded.data(), value);
    bytes.append(coded.data(), coded.size());
}

template <plain_number V>
V number_at(const char* from) {
    V value{};
    copy_little_endian<sizeof(V)>(&value, from);
    return value;
}

/// The CRC-32 of zlib and PNG. `before` is that of the bytes that came before these.
inline std::uint32_t crc32_of(std::string_view bytes, std::uint32_t before = 0) {
    // rest[k][b] is what the byte b leaves after k more bytes, so that eight are taken at once.
    struct remainders {
        std::array<std::array<std::uint32_t, 256>, 8> rest{};

        remainders() {
            for (std::uint32_t byte = 0; byte < 256; ++byte) {
                std::uint32_t value = byte;
                for (int bit = 0; bit < 64; ++bit) {
                    value = (value >> 1) ^ ((value & 1) * 0xedb88320U);
                    rest[bit / 8][byte] = value;
                }
            }
        }
    };
    static const remainders table;
    const auto& rest = table.rest;
    std::uint32_t crc = ~before;
    for (; bytes.size() >= 8; bytes.remove_prefix(8)) {
        const std::uint64_t v = number_at<std::uint64_t>(bytes.data()) ^ crc;
        crc = rest[7][v & 255] ^ rest[6][(v >> 8) & 255] ^ rest[5][(v >> 16) & 255] ^
              rest[4][(v >> 24) & 255] ^ rest[3][(v >> 32) & 255] ^ rest[2][(v >> 40) & 255] ^
              rest[1][(v >> 48) & 255] ^ rest[0][v >> 56];
    }
    for (const char byte : bytes) {
        crc = (crc >> 8) ^ rest[0][(crc ^ static_cast<unsigned char>(byte)) & 255];
    }
    return ~crc;
}

}  // namespace ricochet::detail
