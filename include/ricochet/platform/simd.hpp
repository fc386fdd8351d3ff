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
// Code whose data are laid out by the width lies in the inline namespace RICOCHET_BY_WIDTH, so that files
// which were compiled with different flags never share it.
#if !defined(__AVX__) || (defined(_WIN32) && defined(__GNUC__) && !defined(__clang__))
#define RICOCHET_BY_WIDTH vectors_16
constexpr int vector_bytes = 16;
#elif defined(__AVX512F__)
#define RICOCHET_BY_WIDTH vectors_64
constexpr int vector_bytes = 64;
#else
#define RICOCHET_BY_WIDTH vectors_32
constexpr int vector_bytes = 32;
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
static constexpr int lanes = vector_bytes / static_cast<int>(sizeof(T));

/// Values in a cache line. Rows are padded to it and tiles are cut at it, whatever the vector size.
template <precision T>
inline constexpr int line = 64 / static_cast<int>(sizeof(T));

template <number V, precision T>
RICOCHET_ALWAYS_INLINE inline V load_as(const T* from) {
    if constexpr (requires { typename V::value_type; }) {
        return V::load_unaligned(from);
    } else {
        V value;
        std::memcpy(&value, from, sizeof value);
        return value;
    }
}

template <precision T>
RICOCHET_ALWAYS_INLINE inline simd<T> load(const T* from) {
    return load_as<simd<T>>(from);
}

/// Under the name `store`, calls would find xsimd's own, which needs aligned memory.
template <precision T, number V>
RICOCHET_ALWAYS_INLINE inline void store_at(T* to, const V& value) {
    if constexpr (requires { typename V::value_type; }) {
        value.store_unaligned(to);
    } else {
        const V stored = value;
        std::memcpy(to, &stored, sizeof stored);
    }
}

/// How many cache lines ahead a kernel asks for its nine streams. The hardware's own prefetching falls behind
/// so many.
inline constexpr int prefetch_lines = 4;

/// It pays only where a vector is a whole line.
template <number V, precision T, std::size_t Count>
RICOCHET_ALWAYS_INLINE inline void prefetch_streams(const std::array<T*, Count>& streams, std::ptrdiff_t at) {
    if constexpr (sizeof(V) == line<T> * sizeof(T)) {
        RICOCHET_UNROLL(9)
        for (const T* stream : streams) {
            RICOCHET_PREFETCH(stream + at);
        }
    }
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
