#pragma once

// The name of a file, and the error that gives it. Within the library a path is a std::string, which on
// Windows is in UTF-8.

#include <concepts>
#include <cstddef>
#include <ricochet/core/errors.hpp>
#include <ricochet/platform/windows.hpp>
#include <string>
#include <string_view>
#include <utility>

namespace ricochet::detail {

[[noreturn]] RICOCHET_COLD inline void cannot(const char* action, const std::string& path,
                                              std::string_view cause) {
    std::string message = "cannot ";
    message.append(action).append(" '").append(path).append("': ").append(cause);
    throw file_error(message);
}

#if defined(_WIN32)
inline constexpr std::string_view ends_of_folders = "/\\:";

/// The string() of a std::filesystem::path would throw on, or lose, what the system's code page lacks.
std::string name_of_path(const auto& path) {
    const std::wstring wide = path.wstring();
    std::string name = windows::utf8_of(wide);
    if (windows::utf16_of(name, windows::code_page::utf8) != wide) {
        cannot("use", name, "the name is not valid Unicode");
    }
    return name;
}

/// What is not UTF-8 is in the system's code page, as the arguments of main are.
inline std::string name_of_text(std::string_view name) {
    if (windows::utf16_of(name, windows::code_page::utf8)) {
        return std::string{name};
    }
    const auto wide = windows::utf16_of(name, windows::code_page::of_system);
    if (!wide) {
        cannot("use", std::string{name}, "the name is neither in UTF-8 nor in the system's code page");
    }
    return windows::utf8_of(*wide);
}
#else
inline constexpr std::string_view ends_of_folders = "/";

std::string name_of_path(const auto& path) { return path.string(); }
inline std::string name_of_text(std::string_view name) { return std::string{name}; }
#endif

/// A string or a std::filesystem::path, without the cost of including <filesystem>.
class file_path {
public:
    template <std::convertible_to<std::string_view> Text>
    file_path(const Text& name) : name_(name_of_text(name)) {}

    template <class Path>
    requires std::same_as<decltype(std::declval<const Path&>().string()), std::string> file_path(
        const Path& path)
        : name_(name_of_path(path)) {}

    [[nodiscard]] const std::string& str() const { return name_; }

private:
    std::string name_;
};

/// Where the last part of a path starts.
inline std::size_t name_start(const std::string& path) { return path.find_last_of(ends_of_folders) + 1; }

}  // namespace ricochet::detail
