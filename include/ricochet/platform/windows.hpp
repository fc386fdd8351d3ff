#pragma once

// The part of kernel32 that the library calls, which every Windows program links. <windows.h> would put
// thousands of macros in a user's program. These declarations have its types, so it may come before or after.

#if defined(_WIN32)

#include <cstdarg>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

struct _MEMORYSTATUSEX;
struct _OVERLAPPED;
struct _SECURITY_ATTRIBUTES;
union _LARGE_INTEGER;

namespace ricochet::detail::windows {

using dword = unsigned long;
using handle = void*;

#define RICOCHET_KERNEL32(result) extern "C" __declspec(dllimport) result __stdcall
RICOCHET_KERNEL32(int) CloseHandle(handle);
RICOCHET_KERNEL32(handle)
CreateFileW(const wchar_t*, dword, dword, _SECURITY_ATTRIBUTES*, dword, dword, handle);
RICOCHET_KERNEL32(int) DeleteFileW(const wchar_t*);
RICOCHET_KERNEL32(int) FlushFileBuffers(handle);
RICOCHET_KERNEL32(dword) FormatMessageW(dword, const void*, dword, dword, wchar_t*, dword, std::va_list*);
RICOCHET_KERNEL32(dword) GetFileAttributesW(const wchar_t*);
RICOCHET_KERNEL32(int) GetFileSizeEx(handle, _LARGE_INTEGER*);
RICOCHET_KERNEL32(dword) GetFileType(handle);
RICOCHET_KERNEL32(dword) GetFinalPathNameByHandleW(handle, wchar_t*, dword, dword);
RICOCHET_KERNEL32(dword) GetFullPathNameW(const wchar_t*, dword, wchar_t*, wchar_t**);
RICOCHET_KERNEL32(dword) GetLastError();
RICOCHET_KERNEL32(int) GlobalMemoryStatusEx(_MEMORYSTATUSEX*);
RICOCHET_KERNEL32(int) MoveFileExW(const wchar_t*, const wchar_t*, dword);
RICOCHET_KERNEL32(int) MultiByteToWideChar(unsigned, dword, const char*, int, wchar_t*, int);
RICOCHET_KERNEL32(int) ReadFile(handle, void*, dword, dword*, _OVERLAPPED*);
RICOCHET_KERNEL32(void) Sleep(dword);
RICOCHET_KERNEL32(int)
WideCharToMultiByte(unsigned, dword, const wchar_t*, int, char*, int, const char*, int*);
RICOCHET_KERNEL32(int) WriteFile(handle, const void*, dword, dword*, _OVERLAPPED*);
#undef RICOCHET_KERNEL32

enum class code_page : unsigned { of_system = 0, utf8 = 65001 };

/// Nothing if the bytes are not text in that code page.
inline std::optional<std::wstring> utf16_of(std::string_view bytes, code_page page) {
    constexpr dword refuse_invalid = 0x8;
    std::wstring wide(bytes.size(), L'\0');
    const auto size = static_cast<int>(bytes.size());
    wide.resize(MultiByteToWideChar(static_cast<unsigned>(page), refuse_invalid, bytes.data(), size,
                                    wide.data(), size));
    return wide.empty() && !bytes.empty() ? std::nullopt : std::optional{wide};
}

/// Half a surrogate pair becomes U+FFFD.
inline std::string utf8_of(std::wstring_view wide) {
    std::string bytes(3 * wide.size(), '\0');
    bytes.resize(WideCharToMultiByte(static_cast<unsigned>(code_page::utf8), 0, wide.data(),
                                     static_cast<int>(wide.size()), bytes.data(),
                                     static_cast<int>(bytes.size()), nullptr, nullptr));
    return bytes;
}

/// In bytes.
inline std::optional<double> physical_memory() {
    struct memory_status {  // as MEMORYSTATUSEX
        dword length = sizeof(memory_status);
        dword load = 0;
        std::uint64_t total = 0;
        std::uint64_t others[6]{};
    } status;
    if (GlobalMemoryStatusEx(reinterpret_cast<_MEMORYSTATUSEX*>(&status)) == 0) {
        return std::nullopt;
    }
    return static_cast<double>(status.total);
}

}  // namespace ricochet::detail::windows

#endif
