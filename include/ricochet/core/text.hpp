#pragma once

#include <array>
#include <concepts>
#include <cstdint>
#include <cstdio>
#include <initializer_list>
#include <ricochet/core/compiler.hpp>
#include <ricochet/core/number_text.hpp>
#include <string>
#include <string_view>

namespace ricochet::detail {

/// A word or a number on its way into a message. It borrows the word and has no destructor, which
/// keeps the code at each error site, and the time to compile it, small.
class word {
public:
    word(std::string_view words) : words_(words) {}
    word(const char* words) : words_(words) {}
    word(const std::string& words) : words_(words) {}
    word(double value) : kind_(kind::wide), real_(value) {}
    word(float value) : kind_(kind::narrow), real_(value) {}

    template <std::signed_integral N>
    word(N value)
        : kind_(kind::whole), whole_(static_cast<std::uint64_t>(static_cast<std::int64_t>(value))) {}

    template <std::unsigned_integral N>
    word(N value) : kind_(kind::natural), whole_(value) {}

    /// A number takes the shortest form that reads back exactly, in any locale.
    RICOCHET_NOINLINE void append_to(std::string& joined) const {
        if (kind_ == kind::words) {
            joined.append(words_);
        } else if (kind_ == kind::wide) {
            append_shortest(joined, real_);
        } else if (kind_ == kind::narrow) {
            append_shortest(joined, static_cast<float>(real_));
        } else {
            std::array<char, 24> digits{};
            const char* const format = kind_ == kind::whole ? "%lld" : "%llu";
            joined.append(digits.data(), std::snprintf(digits.data(), digits.size(), format, whole_));
        }
    }

private:
    enum class kind { words, wide, narrow, whole, natural };

    kind kind_ = kind::words;
    std::string_view words_;
    double real_ = 0;
    unsigned long long whole_ = 0;
};

/// Joins words and numbers into a message.
RICOCHET_NOINLINE inline std::string text(std::initializer_list<word> words) {
    std::string joined;
    for (const word& each : words) {
        each.append_to(joined);
    }
    return joined;
}

/// With an apostrophe in front if a spreadsheet would take the words for a formula.
inline std::string never_a_formula(std::string_view words) {
    const std::size_t first = words.find_first_not_of(" \t\r\n");
    return text({first != words.npos && words.find_first_of("=+-@") == first ? "'" : "", words});
}

}  // namespace ricochet::detail
