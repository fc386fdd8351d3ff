// Only compiled: the library works after <windows.h>, and leaves its macros as they were.

#include <windows.h>

#include <cstddef>

// As they stand under Microsoft's headers and library.
#define small char
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))

#include <ricochet/analysis.hpp>
#include <ricochet/io/image.hpp>

static_assert(sizeof(small) == 1 && min(1, 2) == 1 && max(1, 2) == 2);

#if !defined(near) || !defined(far)
#error "a macro of <windows.h> is lost"
#endif

namespace windows = ricochet::detail::windows;

static_assert(sizeof(windows::file_position) == sizeof(OVERLAPPED) &&
              offsetof(windows::file_position, low) == offsetof(OVERLAPPED, Offset));
