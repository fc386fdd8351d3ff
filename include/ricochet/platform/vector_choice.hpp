#pragma once

// A program for x86 whose flags allow no AVX gets each kernel three times, for SSE2, AVX2 and AVX-512, and
// chooses one when it runs. Any other program has the vectors of its flags alone.

#include <ricochet/core/errors.hpp>
#include <ricochet/platform/simd.hpp>
#include <ricochet/platform/wide_vector.hpp>

namespace ricochet::detail {

/// A loop, compiled for vectors of one width.
template <std::destructible Job>
struct vector_loop {
    void (*run)(const Job&) = nullptr;
    int bytes = 0;
};

// A `Loop` has `template <number V> static void run(const Job&)`, which is inlined into these.

template <std::destructible Loop, std::destructible Job, number V>
RICOCHET_NOINLINE RICOCHET_FLATTEN void run_as_flags_allow(const Job& job) {
    Loop::template run<V>(job);
}

#ifdef RICOCHET_CHOOSES_VECTORS
template <std::destructible Loop, std::destructible Job, precision T>
RICOCHET_FOR_AVX2 RICOCHET_FLATTEN void run_with_avx2(const Job& job) {
    Loop::template run<wide_vector<T, 32>>(job);
}

template <std::destructible Loop, std::destructible Job, precision T>
RICOCHET_FOR_AVX512 RICOCHET_FLATTEN void run_with_avx512(const Job& job) {
    Loop::template run<wide_vector<T, 64>>(job);
}
#endif

/// The loop with vectors of `bytes`, or for 0 with the widest that this processor has. Unless it `MayWiden`,
/// it has only the vectors of the flags.
template <std::destructible Loop, std::destructible Job, precision T, bool MayWiden>
vector_loop<Job> choose_vectors(int bytes) {
    vector_loop<Job> chosen{run_as_flags_allow<Loop, Job, simd<T>>, vector_bytes};
    int widest = vector_bytes;
#ifdef RICOCHET_CHOOSES_VECTORS
    if constexpr (MayWiden) {
        widest = !RICOCHET_HAS_AVX2 ? vector_bytes : RICOCHET_HAS_AVX512 ? 64 : 32;
        if (const int wanted = bytes == 0 ? widest : bytes; wanted == 32 && widest >= 32) {
            chosen = {run_with_avx2<Loop, Job, T>, 32};
        } else if (wanted == 64 && widest == 64) {
            chosen = {run_with_avx512<Loop, Job, T>, 64};
        }
    }
#endif
    if (bytes != 0 && bytes != chosen.bytes) {
        reject({"vector_bytes = ", bytes,
                ", but with this program's flags, processor and collision it must be 0 or ",
                widest == vector_bytes ? ""
                : widest == 64         ? "16, 32 or "
                                       : "16 or ",
                widest});
    }
    return chosen;
}

}  // namespace ricochet::detail
