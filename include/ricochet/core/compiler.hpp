#pragma once

// Every extension of GCC and Clang that the library uses, with what stands for it in standard C++. Other
// compilers get the latter, and so does a program that defines RICOCHET_STANDARD_CPP or RICOCHET_XSIMD. The
// other macros are for the library's own use.

#if (!defined(__GNUC__) || defined(RICOCHET_XSIMD)) && !defined(RICOCHET_STANDARD_CPP)
#define RICOCHET_STANDARD_CPP
#endif

#ifdef RICOCHET_STANDARD_CPP
#define RICOCHET_ALWAYS_INLINE
#define RICOCHET_NOINLINE
#define RICOCHET_FLATTEN
#define RICOCHET_COLD
#define RICOCHET_PREFETCH(address) static_cast<void>(address)
#else
#define RICOCHET_ALWAYS_INLINE [[gnu::always_inline]]
#define RICOCHET_NOINLINE [[gnu::noinline]]
#define RICOCHET_FLATTEN [[gnu::flatten]]
#define RICOCHET_COLD [[gnu::cold]]
#define RICOCHET_PREFETCH(address) __builtin_prefetch(address, 1)

// In standard C++ a `lane_array` or a batch of xsimd stands for these vectors.
#define RICOCHET_VECTOR(bytes) [[gnu::vector_size(bytes)]]
#define RICOCHET_CONVERT_VECTOR(values, type) __builtin_convertvector(values, type)
#endif

#define RICOCHET_QUOTED_PRAGMA(words) _Pragma(#words)

// Asks for the loop after it to be unrolled.
#if defined(RICOCHET_STANDARD_CPP) || defined(__CUDACC__)
#define RICOCHET_UNROLL(count)
#else
#define RICOCHET_UNROLL(count) RICOCHET_QUOTED_PRAGMA(GCC unroll count)
#endif

// Pushes, pops or changes the warnings for another library's header. It changes no code.
#ifdef __GNUC__
#define RICOCHET_WARNINGS(words) RICOCHET_QUOTED_PRAGMA(GCC diagnostic words)
#else
#define RICOCHET_WARNINGS(words)
#endif
