#pragma once

// Vectors of the widest size that the compiler's flags allow: one source for SSE2, AVX2, AVX-512 and NEON.

#include <array>
#include <cstring>
#include <ricochet/core/vec2.hpp>

#if defined(RICOCHET_XSIMD)
#include <xsimd/xsimd.hpp>
#elif defined(RICOCHET_STANDARD_CPP)
#include <ricochet/platform/lane_array.hpp>
#endif

#if defined(__SSE2__) || defined(_M_X64)
#define RICOCHET_X86
#include <xmmintrin.h>
#endif

namespace ricochet::detail {

// For Windows, g++ aligns the stack to 16 bytes but may move wider vectors as if they were aligned (its bug
// 54412).
#if defined(_WIN32) && defined(__GNUC__) && !defined(__clang__)
inline constexpr int vector_bytes = 16;
#elif defined(__AVX512F__)
inline constexpr int vector_bytes = 64;
#elif defined(__AVX__)
inline constexpr int vector_bytes = 32;
#else
inline constexpr int vector_bytes = 16;
#endif

template <precision T, int Bytes = vector_bytes>
struct vector_of {
#if defined(RICOCHET_XSIMD)
    using type = xsimd::make_sized_batch_t<T, Bytes / sizeof(T)>;
#elif defined(RICOCHET_STANDARD_CPP)
    using type = lane_array_of<T, Bytes / sizeof(T)>;
#else
    using type RICOCHET_VECTOR(Bytes) = T;
#endif
};

template <precision T>
using simd = typename vector_of<T>::type;

template <precision T>
inline constexpr int lanes = vector_bytes / static_cast<int>(sizeof(T));

/// Values in a cache line. Rows are padded to it and tiles are cut at it, whatever the vector size.
template <precision T>
inline constexpr int line = 64 / static_cast<int>(sizeof(T));

template <precision T>
RICOCHET_ALWAYS_INLINE inline simd<T> load(const T* from) {
#ifdef RICOCHET_STANDARD_CPP
    return simd<T>::load_unaligned(from);
#else
    simd<T> value;
    std::memcpy(&value, from, sizeof value);
    return value;
#endif
}

/// Under the name `store`, calls would find xsimd's own, which needs aligned memory.
template <precision T>
RICOCHET_ALWAYS_INLINE inline void store_at(T* to, simd<T> value) {
#ifdef RICOCHET_STANDARD_CPP
    value.store_unaligned(to);
#else
    std::memcpy(to, &value, sizeof value);
#endif
}

template <precision T>
using lane_values = std::array<T, lanes<T>>;

template <precision T>
RICOCHET_ALWAYS_INLINE inline lane_values<T> lanes_of(simd<T> values) {
    lane_values<T> each;  // NOLINT(*-member-init)
    store_at(each.data(), values);
    return each;
}

template <precision T>
double sum_of_lanes(simd<T> values) {
    double total = 0;
    for (const T each : lanes_of<T>(values)) {
        total += each;
    }
    return total;
}

/// While it lives, this thread treats subnormal numbers as zero. The front of a disturbance that
/// spreads into a fluid at rest is full of them, and x86 takes a hundred times longer over each.
class subnormals_as_zero {
public:
    subnormals_as_zero(const subnormals_as_zero&) = delete;
    subnormals_as_zero& operator=(const subnormals_as_zero&) = delete;

#ifdef RICOCHET_X86
    subnormals_as_zero() { _mm_setcsr(saved_ | flush_inputs_and_results); }
    ~subnormals_as_zero() { _mm_setcsr(saved_); }

private:
    static constexpr unsigned flush_inputs_and_results = 0x8040;
    unsigned saved_ = _mm_getcsr();
#else
    subnormals_as_zero() = default;
#endif
};

}  // namespace ricochet::detail
