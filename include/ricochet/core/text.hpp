#pragma once

#include <array>
#include <charconv>
#include <concepts>
#include <initializer_list>
#include <string>
#include <string_view>

namespace ricochet::detail {

/// A word or a number as text: the shortest form that reads back exactly, in any locale.
class word {
public:
    word(std::string_view words) : text_(words) {}
    word(const char* words) : text_(words) {}
    word(const std::string& words) : text_(words) {}  // NOLINT(modernize-pass-by-value)

    template <class N>
    requires std::integral<N> || std::floating_point<N> word(N value) {
        std::array<char, 48> digits{};
        text_.assign(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr);
    }

    [[nodiscard]] const std::string& str() const { return text_; }

private:
    std::string text_;
};

/// Joins words and numbers into a message.
[[gnu::noinline]] inline std::string text(std::initializer_list<word> words) {
    std::string joined;
    for (const word& each : words) {
        joined += each.str();
    }
    return joined;
}

}  // namespace ricochet::detail
