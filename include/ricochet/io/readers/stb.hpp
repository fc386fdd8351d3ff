#pragma once

// A private copy of stb_image's PNG and JPEG decoders. Its names are in a namespace of their own and the
// macros that steer it are put back, so a program may have its own copy, even in the same source file.

// What stb_image includes must be declared outside the namespace.
// NOLINTBEGIN(modernize-deprecated-headers)
#include <limits.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
// NOLINTEND(modernize-deprecated-headers)

#include <ricochet/core/compiler.hpp>

#if !__has_include(<stb_image.h>) && !__has_include(<stb/stb_image.h>)
#error "<ricochet/io/image.hpp> needs stb_image.h: install it (Debian: libstb-dev) and link ricochet::image"
#endif

// clang-format off
#define RICOCHET_PRAGMA(words) _Pragma(#words)
#define RICOCHET_PUSH(name) RICOCHET_PRAGMA(push_macro(name))
#define RICOCHET_POP(name) RICOCHET_PRAGMA(pop_macro(name))
#define RICOCHET_STB_MACROS(DO) \
    DO("STBI_INCLUDE_STB_IMAGE_H") DO("STB_IMAGE_IMPLEMENTATION") DO("STBIDEF") DO("STBI_ASSERT") \
    DO("STBI_ONLY_PNG") DO("STBI_ONLY_JPEG") DO("STBI_NO_PNG") DO("STBI_NO_BMP") DO("STBI_NO_ZLIB") \
    DO("STBI_NO_JPEG") DO("STBI_NO_PSD") DO("STBI_NO_TGA") DO("STBI_NO_GIF") DO("STBI_NO_HDR") \
    DO("STBI_NO_PIC") DO("STBI_NO_PNM") DO("STBI_NO_STDIO") DO("STBI_NO_LINEAR") DO("STBI_NO_SIMD") \
    DO("STBI_SSE2") DO("STBI_NEON") DO("STBI_SIMD_ALIGN") DO("STBI_THREAD_LOCAL") DO("STBI_MAX_DIMENSIONS") \
    DO("STBI_MALLOC") DO("STBI_REALLOC") DO("STBI_REALLOC_SIZED") DO("STBI_FREE") \
    DO("STBI_NO_FAILURE_STRINGS") DO("STBI_FAILURE_USERMSG") DO("stbi__err") DO("FAST_BITS") \
    DO("stbi__vertically_flip_on_load") DO("stbi__unpremultiply_on_load") DO("stbi__de_iphone_flag")
RICOCHET_STB_MACROS(RICOCHET_PUSH)
// clang-format on

#undef STBI_INCLUDE_STB_IMAGE_H
#undef STB_IMAGE_IMPLEMENTATION
#undef STBIDEF
#undef STBI_ASSERT
#undef STBI_ONLY_PNG
#undef STBI_ONLY_JPEG
#undef STBI_NO_PNG
#undef STBI_NO_JPEG
#undef STBI_NO_ZLIB
#undef STBI_NO_STDIO
#undef STBI_NO_LINEAR
#undef STBI_NO_SIMD
#undef STBI_SSE2
#undef STBI_NEON
#undef STBI_SIMD_ALIGN
#undef STBI_MAX_DIMENSIONS
#undef STBI_MALLOC
#undef STBI_REALLOC
#undef STBI_REALLOC_SIZED
#undef STBI_FREE
#undef STBI_NO_FAILURE_STRINGS
#undef STBI_FAILURE_USERMSG
#undef stbi__err
#undef FAST_BITS
#undef stbi__vertically_flip_on_load
#undef stbi__unpremultiply_on_load
#undef stbi__de_iphone_flag

#define STB_IMAGE_IMPLEMENTATION
#define STBIDEF extern "C++" inline  // stb_image asks for C linkage, which would ignore the namespace
#define STBI_ASSERT(condition) static_cast<void>(0)
#define STBI_ONLY_PNG
#define STBI_ONLY_JPEG
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
#define STBI_NO_SIMD
#define STBI_FAILURE_USERMSG

RICOCHET_WARNINGS(push)
RICOCHET_WARNINGS(ignored "-Wunused-function")
RICOCHET_WARNINGS(ignored "-Wunused-parameter")
RICOCHET_WARNINGS(ignored "-Wunused-but-set-variable")
RICOCHET_WARNINGS(ignored "-Wmissing-field-initializers")

namespace ricochet::detail::stb {
namespace {
#if __has_include(<stb_image.h>)
#include <stb_image.h>
#else
#include <stb/stb_image.h>
#endif
}  // namespace
}  // namespace ricochet::detail::stb

RICOCHET_WARNINGS(pop)

RICOCHET_STB_MACROS(RICOCHET_POP)
#undef RICOCHET_STB_MACROS
#undef RICOCHET_POP
#undef RICOCHET_PUSH
#undef RICOCHET_PRAGMA
