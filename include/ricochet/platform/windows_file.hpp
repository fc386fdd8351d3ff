#pragma once

// What file.hpp needs from Windows. posix_file.hpp has the same names, and says what each does.

#if defined(_WIN32)

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <ricochet/platform/file_path.hpp>
#include <ricochet/platform/windows.hpp>
#include <span>
#include <string>
#include <system_error>
#include <utility>

namespace ricochet::detail {
namespace windows {

inline constexpr dword file_not_found = 2;
inline constexpr dword path_not_found = 3;
inline constexpr dword access_denied = 5;
inline constexpr dword sharing_violation = 32;
inline constexpr dword end_of_file = 38;

inline constexpr dword to_read = 0x80000000;
inline constexpr dword to_write = 0x40000000;
inline constexpr dword others_read = 0x1;
inline constexpr dword others_write = 0x2;
inline constexpr dword others_rename = 0x4;
inline constexpr dword others_do_all = others_read | others_write | others_rename;
inline constexpr dword create_always = 2;
inline constexpr dword open_existing = 3;

inline constexpr dword no_attributes = 0xffffffff;
inline constexpr dword read_only_bit = 0x1;
inline constexpr dword folder_bit = 0x10;
inline constexpr dword link_bit = 0x400;

/// What `fill(to, room)` writes, where that returns the length. Empty if it fails.
inline std::wstring filled_by(const std::invocable<wchar_t*, dword> auto& fill) {
    constexpr dword room = 32768;  // no path is longer
    std::wstring words(room, L'\0');
    const dword length = fill(words.data(), room);
    return words.substr(0, length < room ? length : 0);
}

/// In UTF-8, whatever the system's language.
inline std::string cause_of(dword error) {
    if (error == file_not_found || error == path_not_found) {
        return std::make_error_code(std::errc::no_such_file_or_directory).message();
    }
    constexpr dword from_system_in_one_line = 0x1000 | 0x200 | 0xff;
    const std::string cause = utf8_of(filled_by([&](wchar_t* to, dword room) {
        return FormatMessageW(from_system_in_one_line, nullptr, error, 0, to, room, nullptr);
    }));
    return text({cause.substr(0, cause.find_last_not_of(" .\r\n") + 1), " (Windows error ", error, ")"});
}

/// For the system's calls, which take a long path only if it is absolute and has a prefix.
inline std::wstring native_path(const std::string& path) {
    const std::wstring given = utf16_of(path, code_page::utf8).value_or(std::wstring{});
    const std::wstring full = filled_by(
        [&](wchar_t* to, dword room) { return GetFullPathNameW(given.c_str(), room, to, nullptr); });
    constexpr std::size_t longest_plain = 259;
    if (std::max(given.size(), full.size()) <= longest_plain || full.empty() ||
        full.starts_with(LR"(\\?\)") || full.starts_with(LR"(\\.\)")) {
        return given;
    }
    return full.starts_with(LR"(\\)") ? LR"(\\?\UNC)" + full.substr(1) : LR"(\\?\)" + full;
}

inline dword attributes_of(const std::string& path) { return GetFileAttributesW(native_path(path).c_str()); }

/// Has the layout of OVERLAPPED, by which a read or a write is given its position.
struct file_position {
    explicit file_position(std::uint64_t position)
        : low(static_cast<dword>(position)), high(static_cast<dword>(position >> 32)) {}

    _OVERLAPPED* get() { return reinterpret_cast<_OVERLAPPED*>(this); }

    std::uintptr_t internal[2]{};
    dword low;
    dword high;
    handle event = nullptr;
};

}  // namespace windows

inline bool file_exists(const std::string& path) {
    return windows::attributes_of(path) != windows::no_attributes;
}

/// A writer's lock is that it shares the temporary file with no other writer.
class system_file {
public:
    explicit system_file(std::string name) : name_(std::move(name)) {}

    [[nodiscard]] const std::string& name() const { return name_; }

    void open_to_read() {
        refuse_folder("read");
        require(open(name_, windows::to_read, windows::others_do_all, windows::open_existing), "read");
        require_on_disk("read");
    }

    [[nodiscard]] std::string find_target() {
        refuse_folder("write");
        if (open(name_, 0, windows::others_do_all, windows::open_existing) != 0) {
            return name_;
        }
        require_on_disk("write");
        const dword attributes = windows::attributes_of(name_);
        if ((attributes & windows::read_only_bit) != 0) {
            cannot("write", name_, "it is read-only");
        }
        std::string target = name_;
        if ((attributes & windows::link_bit) != 0) {
            target = windows::utf8_of(windows::filled_by([&](wchar_t* to, dword room) {
                return windows::GetFinalPathNameByHandleW(file_.get(), to, room, 0);
            }));
            require(error_unless(!target.empty()), "write");
        }
        close();
        return target;
    }

    void open_temporary(const std::string& temporary) {
        const auto attempt = [&] {
            return open(temporary, windows::to_write, windows::others_read | windows::others_rename,
                        windows::create_always);
        };
        dword error = attempt();
        for (; error == windows::sharing_violation; error = attempt()) {
            windows::Sleep(pause);
        }
        require(error, "write");
        require_on_disk("write");
    }

    void admit_other_writers(const std::string& temporary) { join_writers(temporary); }

    void join_writers(const std::string& temporary) {
        require(open(temporary, windows::to_write, windows::others_do_all, windows::open_existing), "write");
    }

    /// A share on a network stops caching a file that several have open, so no lock is needed.
    void lock_bytes(std::uint64_t /*position*/, std::size_t /*count*/) {}
    void unlock_bytes() {}

    void sync() { require(error_unless(windows::FlushFileBuffers(file_.get()) != 0), "write"); }

    std::size_t read_some(std::uint64_t position, std::span<std::byte> bytes) {
        dword done = 0;
        const dword error =
            error_unless(windows::ReadFile(file_.get(), bytes.data(), one_call_of(bytes.size()), &done,
                                           windows::file_position{position}.get()) != 0);
        require(error == windows::end_of_file ? 0 : error, "read");
        return done;
    }

    std::size_t write_some(std::uint64_t position, std::span<const std::byte> bytes) {
        dword done = 0;
        require(error_unless(windows::WriteFile(file_.get(), bytes.data(), one_call_of(bytes.size()), &done,
                                                windows::file_position{position}.get()) != 0),
                "write");
        return done;
    }

    [[nodiscard]] std::uint64_t size() const {
        std::uint64_t bytes = 0;
        require(
            error_unless(windows::GetFileSizeEx(file_.get(), reinterpret_cast<_LARGE_INTEGER*>(&bytes)) != 0),
            "read");
        return bytes;
    }

    /// Windows replaces no file that is open, so this waits a little for a viewer or a virus scanner.
    void rename(const std::string& temporary, const std::string& target, bool durable) {
        require(error_unless(!durable || windows::FlushFileBuffers(file_.get()) != 0), "write");
        constexpr dword replace = 0x1;
        constexpr dword write_through = 0x8;
        const std::wstring from = windows::native_path(temporary);
        const std::wstring to = windows::native_path(target);
        for (dword waited = 0; waited < patience; waited += pause) {
            const dword error = error_unless(
                windows::MoveFileExW(from.c_str(), to.c_str(), replace | (durable ? write_through : 0)) != 0);
            if (error != windows::access_denied && error != windows::sharing_violation) {
                require(error, "write");
                return;
            }
            windows::Sleep(pause);
        }
        cannot("write", name_, "another program has it open, or you may not replace it");
    }

    /// `rename` has written through.
    void sync_folder_of(const std::string& /*target*/) const {}

    static void remove(const std::string& temporary) {
        windows::DeleteFileW(windows::native_path(temporary).c_str());
    }

    void close() { file_.reset(); }

private:
    using dword = windows::dword;

    static constexpr dword pause = 10;  ///< in milliseconds
    static constexpr dword patience = 3000;

    struct closer {
        void operator()(windows::handle file) const { windows::CloseHandle(file); }
    };

    /// A share on a network may refuse more at once.
    static dword one_call_of(std::size_t bytes) {
        return static_cast<dword>(std::min<std::size_t>(bytes, 16 << 20));
    }

    static dword error_unless(bool success) { return success ? 0 : windows::GetLastError(); }

    void require(dword error, const char* action) const {
        if (error != 0) {
            cannot(action, name_, windows::cause_of(error));
        }
    }

    /// Returns the error, or 0.
    dword open(const std::string& path, dword access, dword sharing, dword creation) {
        close();
        const std::wstring native = windows::native_path(path);
        const windows::handle file =
            windows::CreateFileW(native.c_str(), access, sharing, nullptr, creation, 0, nullptr);
        if (reinterpret_cast<std::intptr_t>(file) == -1) {
            return windows::GetLastError();
        }
        file_.reset(file);
        return 0;
    }

    void refuse_folder(const char* action) const {
        const dword attributes = windows::attributes_of(name_);
        if (attributes != windows::no_attributes && (attributes & windows::folder_bit) != 0) {
            cannot(action, name_, "it is a folder");
        }
    }

    void require_on_disk(const char* action) const {
        constexpr dword disk = 1;
        if (windows::GetFileType(file_.get()) != disk) {
            cannot(action, name_, "it is not a regular file");
        }
    }

    std::string name_;
    std::unique_ptr<void, closer> file_;
};

}  // namespace ricochet::detail

#endif
