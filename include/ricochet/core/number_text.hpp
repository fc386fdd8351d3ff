#pragma once

// Real numbers to and from text, alike in every locale. The floating-point std::to_chars needs macOS 13.3,
// and libc++ before 20 has no such std::from_chars. There the C library gives the same results, more slowly.

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <optional>
#include <ricochet/core/finite.hpp>
#include <string>
#include <string_view>
#include <system_error>

namespace ricochet::detail {

/// As printf's `format` with `.*` writes it in the C locale, whose only difference is the decimal mark.
inline std::string printed(const char* format, int decimals, double value) {
    std::string written(std::snprintf(nullptr, 0, format, decimals, value), ' ');
    std::snprintf(written.data(), written.size() + 1, format, decimals, value);
    const std::size_t mark = written.find_first_not_of("+-0123456789e");
    if (mark != std::string::npos && is_finite(value)) {
        written.replace(mark, written.find_first_of("0123456789", mark) - mark, 1, '.');
    }
    return written;
}

/// Whether the words are `name`, which has only small letters.
inline bool is_in_any_case(std::string_view words, std::string_view name) {
    return std::equal(words.begin(), words.end(), name.begin(), name.end(),
                      [](char a, char b) { return (a | 0x20) == b; });
}

namespace by_c_library {

/// digits x 10^power. With no decimal mark in it, strtod reads it alike in every locale.
template <precision T>
T value_of(const std::string& digits, long long power) {
    const std::string number = digits + 'e' + std::to_string(power);
    if constexpr (std::same_as<T, float>) {
        return std::strtof(number.c_str(), nullptr);
    } else {
        return std::strtod(number.c_str(), nullptr);
    }
}

struct scientific_form {
    std::string digits;
    int exponent;  ///< of the first digit
};

/// The fewest digits that read back as `value`, which is finite and positive.
template <precision T>
scientific_form shortest_digits(T value) {
    using limits = std::numeric_limits<T>;
    // Any shorter form of a normal number is its first digits10 digits, less the zeros at their end.
    for (int count = value < limits::min() ? 1 : limits::digits10;; ++count) {
        std::string digits = printed("%.*e", count - 1, value);
        const int power = std::stoi(digits.substr(digits.find('e') + 1)) - (count - 1);
        digits.erase(digits.find('e'));
        std::erase(digits, '.');
        T found = value_of<T>(digits, power);
        if (found < value) {
            // At a power of 2 the next number above is twice as far, so rounding up may still read back.
            digits = std::to_string(std::stoull(digits) + 1);
            found = value_of<T>(digits, power);
        }
        if (found == value || count >= limits::max_digits10) {
            return {digits.substr(0, digits.find_last_not_of('0') + 1),
                    power + static_cast<int>(digits.size()) - 1};
        }
    }
}

/// What std::to_chars gives: the shorter of the plain and the scientific form.
template <precision T>
std::string shortest(T value) {
    const std::string sign = std::bit_cast<std::int64_t>(double{value}) < 0 ? "-" : "";
    if (!is_finite(value)) {
        return sign + (is_nan(value) ? "nan" : "inf");
    }
    if (value == 0) {
        return sign + "0";
    }
    auto [digits, exponent] = shortest_digits(std::abs(value));
    const int decimals = static_cast<int>(digits.size()) - 1 - exponent;

    std::string scientific = digits;
    scientific.insert(1, digits.size() > 1 ? 1 : 0, '.').append(exponent < 0 ? "e-" : "e+");
    scientific.append(std::abs(exponent) < 10 ? "0" : "").append(std::to_string(std::abs(exponent)));

    std::string plain = decimals > 0 ? digits : printed("%.*f", 0, std::abs(value));
    if (decimals > 0) {
        plain.insert(0, std::max(-exponent, 0), '0');
        plain.insert(plain.size() - decimals, 1, '.');
    }
    return sign + (plain.size() <= scientific.size() ? plain : scientific);
}

inline std::optional<double> named_number(std::string_view words) {
    if (is_in_any_case(words, "inf") || is_in_any_case(words, "infinity")) {
        return std::bit_cast<double>(infinity_bits);
    }
    return is_in_any_case(words, "nan") ? std::optional{std::numeric_limits<double>::quiet_NaN()}
                                        : std::nullopt;
}

/// What std::from_chars gives, if it takes all the words.
inline std::optional<double> number_in(std::string_view words) {
    const auto take_one_of = [&](std::string_view marks) {
        const bool found = !words.empty() && marks.find(words[0]) != std::string_view::npos;
        words.remove_prefix(found ? 1 : 0);
        return found;
    };
    const auto take_digits = [&] {
        const std::string digits{words.substr(0, words.find_first_not_of("0123456789"))};
        words.remove_prefix(digits.size());
        return digits;
    };
    const int sign = take_one_of("-") ? -1 : 1;
    if (const std::optional<double> named = named_number(words)) {
        return sign * *named;
    }
    const std::string whole = take_digits();
    const std::string fraction = take_one_of(".") ? take_digits() : "";
    const bool has_exponent = take_one_of("eE");
    const int exponent_sign = has_exponent && !take_one_of("+") && take_one_of("-") ? -1 : 1;
    const std::string power = has_exponent ? take_digits() : "0";
    const std::string digits = whole + fraction;
    if (!words.empty() || digits.empty() || power.empty()) {
        return std::nullopt;
    }
    const long long exponent = exponent_sign * std::min(std::strtoll(power.c_str(), nullptr, 10), 1LL << 30);
    const auto value = value_of<double>(digits, exponent - std::ssize(fraction));
    const bool underflows = value == 0 && digits.find_first_not_of('0') != std::string::npos;
    return is_finite(value) && !underflows ? std::optional{sign * value} : std::nullopt;
}

}  // namespace by_c_library

/// Appends the shortest form that reads back exactly.
template <precision T>
void append_shortest(std::string& words, T value) {
#if defined(__cpp_lib_to_chars)
    std::array<char, 32> digits{};
    const char* const end = std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr;
    words.append(digits.data(), end - digits.data());
#else
    words += by_c_library::shortest(value);
#endif
}

/// The number that all the words are, such as -1.5e3, inf or nan, if a double can hold it.
inline std::optional<double> number_in(std::string_view words) {
#if defined(__cpp_lib_to_chars)
    double value = 0;
    const auto [stop, error] = std::from_chars(words.data(), words.data() + words.size(), value);
    return error == std::errc{} && stop == words.data() + words.size() ? std::optional{value} : std::nullopt;
#else
    return by_c_library::number_in(words);
#endif
}

}  // namespace ricochet::detail
