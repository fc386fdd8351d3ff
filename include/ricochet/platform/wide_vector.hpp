#pragma once

// A SIMD vector that is wider than the compiler's flags allow, for a function that is compiled for another
// processor than the code around it.
//
// A bare vector of that width is passed in a register by one function and in memory by another, so a call
// that is not inlined would go wrong. A union of it with a char is passed in memory by all. It is aligned
// to 16 bytes only, or g++ would tell every user how it once passed such arguments.

#include <cstring>
#include <ricochet/core/vec2.hpp>

#ifndef RICOCHET_STANDARD_CPP

namespace ricochet::detail {

template <precision T, int Bytes>
union wide_vector {
    using value_type = T;
    using bare RICOCHET_LOOSE_VECTOR(Bytes) = T;

    bare values;
    char in_memory;

    RICOCHET_ALWAYS_INLINE static wide_vector load_unaligned(const T* from) {
        bare loaded;
        std::memcpy(&loaded, from, Bytes);
        return {loaded};
    }
    RICOCHET_ALWAYS_INLINE void store_unaligned(T* to) const {
        const bare stored = values;
        std::memcpy(to, &stored, Bytes);
    }

#define RICOCHET_LANE_OPERATOR(op)                                                                          \
    RICOCHET_ALWAYS_INLINE friend wide_vector operator op(const wide_vector& a, const wide_vector& b) {     \
        return {a.values op b.values};                                                                      \
    }                                                                                                       \
    RICOCHET_ALWAYS_INLINE friend wide_vector operator op(const wide_vector& a, T b) {                      \
        return {a.values op b};                                                                             \
    }                                                                                                       \
    RICOCHET_ALWAYS_INLINE friend wide_vector operator op(T a, const wide_vector& b) {                      \
        return {a op b.values};                                                                             \
    }                                                                                                       \
    RICOCHET_ALWAYS_INLINE wide_vector& operator op##=(const wide_vector& b) { return *this = *this op b; } \
    RICOCHET_ALWAYS_INLINE wide_vector& operator op##=(T b) { return *this = *this op b; }
    RICOCHET_LANE_OPERATOR(+)
    RICOCHET_LANE_OPERATOR(-)
    RICOCHET_LANE_OPERATOR(*)
    RICOCHET_LANE_OPERATOR(/)
#undef RICOCHET_LANE_OPERATOR

    RICOCHET_ALWAYS_INLINE friend wide_vector operator-(const wide_vector& a) { return {-a.values}; }
};

}  // namespace ricochet::detail

#endif
