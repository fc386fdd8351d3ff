// Our parser of netpbm, and our checks of PNG and BMP with the decoder behind them.

#include <ricochet/io/image.hpp>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    namespace detail = ricochet::detail;
    const std::string name = "input";
    try {
        const detail::picture image =
            detail::decode_picture({reinterpret_cast<const char*>(data), size}, name);
        if (image.shades.size() != image.pixels() || detail::mask_of(image, {}, name).size() != image.size) {
            std::abort();
        }
    } catch (const ricochet::file_error&) {
        return 0;
    }
    return 0;
}
