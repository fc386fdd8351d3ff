#pragma once

// Vectors of the widest size that the compiler's flags allow, through the vector extension of GCC
// and Clang: one source for SSE2, AVX2, AVX-512 and NEON.

#include <cstring>
#include <ricochet/core/vec2.hpp>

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
    using type [[gnu::vector_size(Bytes)]] = T;
};

template <precision T>
using simd = typename vector_of<T>::type;

template <precision T>
inline constexpr int lanes = vector_bytes / static_cast<int>(sizeof(T));

/// Values in a cache line. Rows are padded to it and tiles are cut at it, whatever the vector size.
template <precision T>
inline constexpr int line = 64 / static_cast<int>(sizeof(T));

template <precision T>
[[gnu::always_inline]] inline simd<T> load(const T* from) {
    simd<T> value;
    std::memcpy(&value, from, sizeof value);
    return value;
}

template <precision T>
[[gnu::always_inline]] inline void store(T* to, simd<T> value) {
    std::memcpy(to, &value, sizeof value);
}

template <precision T>
double sum_of_lanes(simd<T> values) {
    double total = 0;
    for (int lane = 0; lane < lanes<T>; ++lane) {
        total += values[lane];
    }
    return total;
}

/// While it lives, this thread treats subnormal numbers as zero. The front of a disturbance that
/// spreads into a fluid at rest is full of them, and x86 takes a hundred times longer over each.
class subnormals_as_zero {
public:
    subnormals_as_zero(const subnormals_as_zero&) = delete;
    subnormals_as_zero& operator=(const subnormals_as_zero&) = delete;

#if defined(__SSE2__)
    subnormals_as_zero() { __builtin_ia32_ldmxcsr(saved_ | flush_inputs_and_results); }
    ~subnormals_as_zero() { __builtin_ia32_ldmxcsr(saved_); }

private:
    static constexpr unsigned flush_inputs_and_results = 0x8040;
    unsigned saved_ = __builtin_ia32_stmxcsr();
#else
    subnormals_as_zero() = default;
#endif
};

}  // namespace ricochet::detail
