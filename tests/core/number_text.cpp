// The C library's way of writing and reading numbers, which stands in where <charconv> lacks them.

#include <bit>
#include <clocale>
#include <random>
#include <ricochet/core/number_text.hpp>

#include "support/catch.hpp"

namespace number_text {

namespace stand_in = ricochet::detail::by_c_library;

void check_known_forms() {
    for (const auto& [value, form] :
         std::vector<std::pair<double, std::string>>{{0.0, "0"},
                                                     {-0.0, "-0"},
                                                     {0.1, "0.1"},
                                                     {-12.5, "-12.5"},
                                                     {1.0 / 3, "0.3333333333333333"},
                                                     {0.1 + 0.2, "0.30000000000000004"},
                                                     {1e4, "10000"},
                                                     {1e5, "1e+05"},
                                                     {0.001, "0.001"},
                                                     {1e-4, "1e-04"},
                                                     {1e23, "1e+23"},
                                                     {0x1p70, "1180591620717411303424"},
                                                     {0x1p-44, "5.684341886080802e-14"},
                                                     {0x1p-1074, "5e-324"},
                                                     {0x1.fffffffffffffp1023, "1.7976931348623157e+308"},
                                                     {-HUGE_VAL, "-inf"}}) {
        CHECK(stand_in::shortest(value) == form);
        CHECK(stand_in::number_in(form) == value);
    }
    CHECK(stand_in::shortest(0.1F) == "0.1");
    CHECK(ricochet::detail::printed("%.*g", 6, -1234.5678) == "-1234.57");
}

TEST_CASE("numbers have their shortest forms without <charconv>") {
    check_known_forms();
    CHECK(stand_in::shortest(std::nan("")) == "nan");
    CHECK(std::isnan(stand_in::number_in("NaN").value()));
    CHECK(stand_in::number_in("-.5E+01") == -5);
    CHECK(stand_in::number_in("5.") == 5);
    for (const char* other : {"", "-", ".", "e5", "1e", "1e+", "1e+-2", "+1", " 1", "1 ", "1,5", "1.2.3",
                              "0x10", "in", "1e400", "1e-400", "1e99999999999999999999"}) {
        CAPTURE(other);
        CHECK(!stand_in::number_in(other));
    }
}

// Windows has this locale. Elsewhere it is there only if it was installed.
TEST_CASE("a locale with a decimal comma changes no number") {
    if (std::setlocale(LC_NUMERIC, "German") != nullptr ||
        std::setlocale(LC_NUMERIC, "de_DE.UTF-8") != nullptr) {
        CHECK(std::string{std::localeconv()->decimal_point} == ",");
    }
    check_known_forms();
    std::setlocale(LC_NUMERIC, "C");
}

#if defined(__cpp_lib_to_chars)
void check_against_charconv(auto value) {
    std::array<char, 32> digits{};
    const std::string form{digits.data(),
                           std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
    if (std::isfinite(value)) {
        REQUIRE(stand_in::shortest(value) == form);
        REQUIRE((sizeof value == sizeof(float) || stand_in::number_in(form) == value));
    }
}

TEST_CASE("the stand-in writes what std::to_chars writes") {
#if !defined(__MINGW32__)  // whose strtod rounds some numbers just below a power of 2 the wrong way
    for (int power = -1074; power < 1024; ++power) {
        check_against_charconv(std::ldexp(1.0, power));
        check_against_charconv(std::ldexp(1.0F, power));
    }
#endif
    std::mt19937_64 random;
    for (int n = 0; n < 5000; ++n) {
        const std::uint64_t bits = random();
        check_against_charconv(std::bit_cast<double>(bits));
        check_against_charconv(std::bit_cast<float>(static_cast<std::uint32_t>(bits)));
        check_against_charconv(static_cast<double>(bits % 100000) * std::pow(10.0, n % 40 - 15));
    }
}
#endif

}  // namespace number_text
