#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <ricochet/core/errors.hpp>
#include <ricochet/platform/cgroup.hpp>
#include <ricochet/platform/windows.hpp>
#include <string_view>

#if defined(__linux__)
#include <sys/mman.h>
#endif
#if !defined(_WIN32)
#include <unistd.h>
#endif

namespace ricochet::detail {

/// The bytes of memory that this process could ever have.
inline double memory_limit() {
    auto limit = static_cast<double>(PTRDIFF_MAX / 2);
#if defined(_SC_PHYS_PAGES)  // Linux, macOS and the BSDs
    if (const long pages = sysconf(_SC_PHYS_PAGES); pages > 0) {
        limit = std::min(limit, static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGESIZE)));
    }
#endif
#if defined(__linux__)
    limit = std::min(limit, cgroup_memory_limit(""));
#elif defined(_WIN32)
    limit = std::min(limit, windows::physical_memory().value_or(limit));
#endif
    return limit;
}

/// Refuses a request now rather than let the system kill the process when it touches the memory.
inline void require_memory(std::string_view what, double bytes) {
    constexpr double mebibyte = 1 << 20;
    if (bytes > 64 * mebibyte && bytes > memory_limit()) {
        reject({what, " needs ", std::ceil(bytes / mebibyte), " MiB of memory, but there are only ",
                std::floor(memory_limit() / mebibyte), " MiB"});
    }
}

[[noreturn]] inline void reject_refused_memory(std::string_view what, std::size_t bytes) {
    reject({what, " needs ", bytes >> 20, " MiB of memory, which the system refuses"});
}

/// Windows has no std::aligned_alloc, so aligned memory comes from operator new.
struct aligned_delete {
    std::align_val_t alignment;

    void operator()(void* memory) const { ::operator delete(memory, alignment); }
};

/// Values that start on a cache line, and on huge pages when there are many. They are not
/// initialised, so that the thread that first writes a page gets it in its own memory.
template <precision T>
class buffer {
public:
    buffer() = default;

    RICOCHET_COLD RICOCHET_NOINLINE buffer(std::string_view what, double count) {
        constexpr std::size_t huge_page = std::size_t{1} << 21;
        require_memory(what, count * sizeof(T));
        std::size_t bytes = static_cast<std::size_t>(count) * sizeof(T);
        const std::size_t alignment = bytes >= huge_page / 4 ? huge_page : 64;
        bytes = (bytes / alignment + 1) * alignment;
        const aligned_delete release{std::align_val_t{alignment}};
        values_ = {static_cast<T*>(::operator new(bytes, release.alignment, std::nothrow)), release};
        if (!values_) {
            reject_refused_memory(what, bytes);
        }
#if defined(MADV_HUGEPAGE)
        if (alignment == huge_page) {
            madvise(values_.get(), bytes, MADV_HUGEPAGE);
        }
#endif
    }

    [[nodiscard]] T* data() const { return values_.get(); }

private:
    std::unique_ptr<T, aligned_delete> values_;
};

}  // namespace ricochet::detail
