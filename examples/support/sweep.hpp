#pragma once

// The yardstick for a stepper that reads and writes all its memory at every step.

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <ricochet/platform/memory.hpp>
#include <ricochet/platform/simd.hpp>
#include <ricochet/platform/threads.hpp>

namespace example {

/// The time to change every value of `bytes` in place, with the pages, the vectors and the threads
/// that a stepper of so many `nodes` has, and like it in nine streams, which is faster than in one.
inline double seconds_a_sweep(double bytes, int threads_asked, double nodes) {
    namespace detail = ricochet::detail;
    const int threads = detail::thread_count(threads_asked, nodes);
    const std::ptrdiff_t stream =
        (static_cast<std::ptrdiff_t>(bytes / (9 * 64 * threads)) | 1) * detail::line<double>;
    const detail::buffer<double> memory("the bare pass", 9.0 * static_cast<double>(stream) * threads);
    detail::in_parallel(threads,
                        [&](int k) { std::fill_n(memory.data() + stream * 9 * k, 9 * stream, 0.0); });

    const int passes = static_cast<int>(std::clamp(4e9 / bytes, 4.0, 1e4));
    const auto start = std::chrono::steady_clock::now();
    detail::in_parallel(threads, [&](int k) {
        const std::ptrdiff_t length = stream;
        double* const mine = memory.data() + length * 9 * k;
        for (int pass = 0; pass < passes; ++pass) {
            for (double* at = mine; at < mine + length; at += detail::lanes<double>) {
                for (std::ptrdiff_t n = 0; n < 9; ++n) {
                    detail::store_at(at + n * length, detail::load(at + n * length) + 1.0);
                }
            }
        }
    });
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() / passes;
}

}  // namespace example
