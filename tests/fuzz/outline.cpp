// The parser of outlines. What it accepts must make a polygon.

#include <ricochet/geometry/shape.hpp>
#include <ricochet/io/readers/outline.hpp>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        ricochet::polygon(
            ricochet::detail::parse_outline({reinterpret_cast<const char*>(data), size}, "input"));
    } catch (const ricochet::file_error&) {
        return 0;
    }
    return 0;
}
