#pragma once

// What file.hpp needs from a POSIX system. windows_file.hpp has the same names.

#if !defined(_WIN32)

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <ricochet/platform/file_path.hpp>
#include <span>
#include <string>
#include <system_error>
#include <utility>

namespace ricochet::detail {

inline bool file_exists(const std::string& path) { return ::access(path.c_str(), F_OK) == 0; }

class descriptor {
public:
    explicit descriptor(int number = -1) : number_(number) {}
    ~descriptor() { reset(-1); }
    descriptor(const descriptor&) = delete;
    descriptor& operator=(const descriptor&) = delete;

    [[nodiscard]] int number() const { return number_; }

    /// Whether what was written has reached the drive. On macOS, fsync leaves it in the drive's cache.
    [[nodiscard]] bool sync() const {
#if defined(F_FULLFSYNC)
        if (::fcntl(number_, F_FULLFSYNC) == 0) {
            return true;
        }
        if (errno != ENOTSUP && errno != EINVAL && errno != ENOTTY) {
            return false;  // those three mean that the file system has only fsync
        }
#endif
        return ::fsync(number_) == 0;
    }

    void reset(int number) {
        if (number_ >= 0) {
            ::close(number_);
        }
        number_ = number;
    }

private:
    int number_;
};

/// The file `name`, or the temporary one that will replace it. Errors give `name`.
class system_file {
public:
    explicit system_file(std::string name) : name_(std::move(name)) {}

    [[nodiscard]] const std::string& name() const { return name_; }

    void open_to_read() {
        // Opening a pipe would otherwise wait for its writer.
        file_.reset(::open(name_.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
        require(file_.number() >= 0, "read");
        require_regular(status("read"), "read");
    }

    /// The path that a new file must take, which is another if the name is a link. Refuses what may not be
    /// replaced.
    [[nodiscard]] std::string find_target() {
        struct stat old {};
        if (::stat(name_.c_str(), &old) != 0) {
            return name_;
        }
        require_regular(old, "write");
        require(::access(name_.c_str(), W_OK) == 0, "write");
        mode_ = old.st_mode & 0777;
        if (::lstat(name_.c_str(), &old) != 0 || !S_ISLNK(old.st_mode)) {
            return name_;
        }
        char* const resolved = ::realpath(name_.c_str(), nullptr);
        require(resolved != nullptr, "write");
        std::string target = resolved;
        std::free(resolved);
        return target;
    }

    /// Waits until no other writer has it, and empties it.
    void open_temporary(const std::string& temporary) {
        while (!open_locked(temporary)) {
        }
        require(::ftruncate(file_.number(), 0) == 0, "write");
    }

    void admit_other_writers(const std::string& /*temporary*/) { ::flock(file_.number(), LOCK_UN); }

    /// Opens a temporary file to which another process has admitted writers.
    void join_writers(const std::string& temporary) {
        file_.reset(::open(temporary.c_str(), O_WRONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK));
        require(file_.number() >= 0, "write");
    }

    /// Waits for the lock. A file system that has none, as Lustre may be mounted, is left to itself.
    void lock_bytes(std::uint64_t position, std::size_t count) { set_lock(F_WRLCK, position, count); }
    void unlock_bytes() { set_lock(F_UNLCK, 0, 0); }

    /// Brings what was written to the disk.
    void sync() { require(file_.sync() || errno == EINVAL, "write"); }

    /// Returns the number of bytes, which is 0 only at the end of the file.
    std::size_t read_some(std::uint64_t position, std::span<std::byte> bytes) {
        return transfer("read", [&] {
            return ::pread(file_.number(), bytes.data(), bytes.size(), static_cast<off_t>(position));
        });
    }

    std::size_t write_some(std::uint64_t position, std::span<const std::byte> bytes) {
        return transfer("write", [&] {
            return ::pwrite(file_.number(), bytes.data(), bytes.size(), static_cast<off_t>(position));
        });
    }

    [[nodiscard]] std::uint64_t size() const { return static_cast<std::uint64_t>(status("read").st_size); }

    /// With `durable`, the contents reach the disk first.
    void rename(const std::string& temporary, const std::string& target, bool durable) {
        if (mode_ != 0) {
            ::fchmod(file_.number(), mode_);  // some file systems have no modes
        }
        require(!durable || file_.sync(), "write");
        // A network file system reports a full disk on closing. Closing a copy keeps the lock.
        require(::close(::dup(file_.number())) == 0, "write");
        require(std::rename(temporary.c_str(), target.c_str()) == 0, "write");
    }

    /// Brings the renaming to the disk.
    void sync_folder_of(const std::string& target) const {
        const descriptor folder{
            ::open(target.substr(0, name_start(target)).append(".").c_str(), O_RDONLY | O_CLOEXEC)};
        // Not every folder can be read, and not every file system syncs one.
        require(folder.number() < 0 || folder.sync() || errno == EINVAL, "write");
    }

    static void remove(const std::string& temporary) { ::unlink(temporary.c_str()); }

    void close() { file_.reset(-1); }

private:
    /// Throws with the cause that the system gave, unless the call succeeded.
    RICOCHET_NOINLINE void require(bool success, const char* action) const {
        if (!success) {
            cannot(action, name_, std::generic_category().message(errno));
        }
    }

    void require_regular(const struct stat& facts, const char* action) const {
        if (!S_ISREG(facts.st_mode)) {
            cannot(action, name_, S_ISDIR(facts.st_mode) ? "it is a folder" : "it is not a regular file");
        }
    }

    [[nodiscard]] struct stat status(const char* action) const {
        struct stat facts {};
        require(::fstat(file_.number(), &facts) == 0, action);
        return facts;
    }

    /// Calls again if a signal interrupts.
    std::size_t transfer(const char* action, const std::invocable auto& call) const {
        for (;;) {
            const ssize_t done = call();
            if (done >= 0) {
                return static_cast<std::size_t>(done);
            }
            require(errno == EINTR, action);
        }
    }

    /// A count of 0 reaches to the end of the file.
    void set_lock(short kind, std::uint64_t position, std::size_t count) {
        struct flock bytes {};
        bytes.l_type = kind;
        bytes.l_whence = SEEK_SET;
        bytes.l_start = static_cast<off_t>(position);
        bytes.l_len = static_cast<off_t>(count);
        while (::fcntl(file_.number(), F_SETLKW, &bytes) != 0 && errno == EINTR) {
        }
    }

    /// False if the writer that had the lock has renamed or removed the file since it was opened.
    bool open_locked(const std::string& temporary) {
        file_.reset(
            ::open(temporary.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK, 0666));
        require(file_.number() >= 0, "write");
        if (::flock(file_.number(), LOCK_EX) != 0) {
            return errno != EINTR;  // some file systems have no locks
        }
        struct stat named {};
        return ::stat(temporary.c_str(), &named) == 0 && named.st_ino == status("write").st_ino;
    }

    std::string name_;
    descriptor file_;
    mode_t mode_ = 0;
};

}  // namespace ricochet::detail

#endif
