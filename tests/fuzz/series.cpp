// The parser of a .pvd that a series carries on.

#include <ricochet/io/fields/vtk.hpp>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    namespace detail = ricochet::detail;
    const std::string_view given{reinterpret_cast<const char*>(data), size};
    std::string kept;
    try {
        kept = detail::pvd_entries_before(10, given, "input");
    } catch (const ricochet::file_error&) {
        return 0;
    }
    // What is kept must be read again as it is.
    if (detail::pvd_entries_before(10, detail::text({detail::pvd_head, kept, detail::pvd_tail}), "input") !=
        kept) {
        std::abort();
    }
    // The same bytes as a name.
    if (detail::is_plain_text(kept.substr(0, kept.find('\n'))) &&
        detail::xml_escaped(kept.substr(0, kept.find('\n'))).find_first_of("<\"") != std::string::npos) {
        std::abort();
    }
    return 0;
}
