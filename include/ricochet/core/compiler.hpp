#pragma once

// Every extension of GCC and Clang that the library uses, with what stands for it in standard C++. Other
// compilers get the latter, and so does a program that defines RICOCHET_STANDARD_CPP or RICOCHET_XSIMD. The
// other macros are for the library's own use.

// clang-cl has the extensions, although it does not define __GNUC__.
#if defined(__GNUC__) || defined(__clang__)
#define RICOCHET_HAS_EXTENSIONS
#endif

#if (!defined(RICOCHET_HAS_EXTENSIONS) || defined(RICOCHET_XSIMD)) && !defined(RICOCHET_STANDARD_CPP)
#define RICOCHET_STANDARD_CPP
#endif

#ifdef RICOCHET_STANDARD_CPP
#define RICOCHET_ALWAYS_INLINE
#define RICOCHET_INLINE_LAMBDA
#define RICOCHET_NOINLINE
#define RICOCHET_FLATTEN
#define RICOCHET_COLD
#define RICOCHET_PREFETCH(address) static_cast<void>(address)
#else
#define RICOCHET_ALWAYS_INLINE [[gnu::always_inline]]
#define RICOCHET_INLINE_LAMBDA __attribute__((always_inline))
#define RICOCHET_NOINLINE [[gnu::noinline]]
#define RICOCHET_FLATTEN [[gnu::flatten]]
#define RICOCHET_COLD [[gnu::cold]]
#define RICOCHET_PREFETCH(address) __builtin_prefetch(address, 1)

// In standard C++ a `lane_array` or a batch of xsimd stands for these vectors.
#define RICOCHET_VECTOR(bytes) [[gnu::vector_size(bytes)]]
#define RICOCHET_LOOSE_VECTOR(bytes) [[gnu::vector_size(bytes), gnu::aligned(16)]]
#define RICOCHET_CONVERT_VECTOR(values, type) __builtin_convertvector(values, type)
#endif

// Whether kernels are compiled for wider vectors than the flags allow. On Windows, g++ cannot align those on
// the stack, and clang does not link the library that asks the processor.
#if defined(__x86_64__) && !defined(__AVX__) && defined(__OPTIMIZE__) && !defined(_WIN32) && \
    !defined(__CUDACC__) && !defined(RICOCHET_STANDARD_CPP) && !defined(RICOCHET_FIXED_VECTORS)
#define RICOCHET_CHOOSES_VECTORS
#define RICOCHET_FOR_AVX2 [[gnu::target("avx2,fma")]]
#define RICOCHET_FOR_AVX512 [[gnu::target("avx2,fma,avx512f")]]
#define RICOCHET_HAS_AVX2 \
    (__builtin_cpu_init(), __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
#define RICOCHET_HAS_AVX512 __builtin_cpu_supports("avx512f")
#endif

#define RICOCHET_QUOTED_PRAGMA(words) _Pragma(#words)

// Asks for the loop after it to be unrolled.
#if defined(RICOCHET_STANDARD_CPP) || defined(__CUDACC__)
#define RICOCHET_UNROLL(count)
#else
#define RICOCHET_UNROLL(count) RICOCHET_QUOTED_PRAGMA(GCC unroll count)
#endif

// Pushes, pops or changes the warnings for another library's header. It changes no code.
#ifdef RICOCHET_HAS_EXTENSIONS
#define RICOCHET_WARNINGS(words) RICOCHET_QUOTED_PRAGMA(GCC diagnostic words)
#else
#define RICOCHET_WARNINGS(words)
#endif
