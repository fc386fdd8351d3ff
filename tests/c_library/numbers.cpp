// The library as it is compiled where <charconv> has no floating point, as for macOS before 13.3.

#include <charconv>
#include <version>

#undef __cpp_lib_to_chars

#include <cstdio>
#include <ricochet/io/readers/outline.hpp>

#if defined(__cpp_lib_to_chars)
#error "a standard header has switched the C library's stand-in off again"
#endif

namespace rc = ricochet;

/// The vertices, or else the refusal.
std::string outcome_of(std::string_view file) {
    try {
        std::string words;
        for (const rc::vec2 vertex : rc::detail::parse_outline(file, "a")) {
            words += rc::detail::text({"(", vertex.x, " ", static_cast<float>(vertex.y), ")"});
        }
        return words;
    } catch (const rc::file_error& error) {
        return error.what();
    }
}

bool expect(std::string_view file, std::string_view words) {
    const std::string found = outcome_of(file);
    std::puts(found.c_str());
    return found.find(words) != std::string::npos;
}

int main() {
    const bool is_right = expect("0.30000000000000004 -.1\n+1D5 2.5e-7\n-0.0 1E4\n",
                                 "(0.30000000000000004 -0.1)(1e+05 2.5e-07)(-0 10000)") &&
                          expect("0,5;0\n1;0,125\n0;1\n", "(0.5 0)(1 0.125)(0 1)") &&
                          expect("0 0\n1 1e400\n0 1\n", "line 2");
    return is_right ? 0 : 1;
}
