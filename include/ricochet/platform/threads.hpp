#pragma once

#include <cstdint>
#include <cstdlib>
#include <exception>
#include <mutex>
#include <ricochet/core/errors.hpp>
#include <ricochet/core/function_ref.hpp>
#include <ricochet/core/range.hpp>
#include <ricochet/platform/cgroup.hpp>
#include <string>

#if defined(_OPENMP)
#include <omp.h>
#endif

namespace ricochet::detail {

#if defined(_OPENMP)
/// What OpenMP offers. Unless the user has chosen that number, it is cut to a container's quota, of which
/// OpenMP knows nothing. `root` is the folder that holds proc and sys.
RICOCHET_COLD inline double threads_on_offer([[maybe_unused]] const std::string& root) {
    const int offered = omp_get_max_threads();
#if defined(__linux__)
    const char* const chosen = std::getenv("OMP_NUM_THREADS");
    if ((chosen == nullptr || *chosen == 0) && offered == omp_get_num_procs()) {
        return std::fmin(offered, std::ceil(cgroup_processor_limit(root)));
    }
#endif
    return offered;
}
#endif

/// The threads to use for a grid: as asked, or for 0 as many as OpenMP offers and the grid can feed.
inline int thread_count(int asked, [[maybe_unused]] double nodes) {
    require_count("threads", asked, 0, 4096);
#if defined(_OPENMP)
    constexpr double nodes_worth_a_thread = 4096;
    if (asked > 0) {
        return asked;
    }
    const double worth = nodes / nodes_worth_a_thread;
    return worth < 2 ? 1 : static_cast<int>(std::fmin(threads_on_offer(""), worth));
#else
    if (asked > 1) {
        reject({"threads = ", asked, ", but this program was compiled without OpenMP"});
    }
    return 1;
#endif
}

/// Runs task(0) ... task(count - 1), one a thread and task(0) on the calling one. If any throw, the
/// exception of the lowest index reaches the caller.
RICOCHET_NOINLINE inline void in_parallel(int count, function_ref<int> task) {
    if (count == 1) {
        task(0);
        return;
    }
    std::mutex guard;
    std::exception_ptr failure;
    int failed = count;
#if defined(_OPENMP)
#pragma omp parallel for num_threads(count) schedule(static, 1)
#endif
    for (int k = 0; k < count; ++k) {
        try {
            task(k);
        } catch (...) {
            const std::lock_guard<std::mutex> lock(guard);
            if (k < failed) {
                failed = k;
                failure = std::current_exception();
            }
        }
    }
    if (failure) {
        std::rethrow_exception(failure);
    }
}

/// Part k of `whole` cut into `count` parts that differ in size by at most 1.
constexpr range share_of(range whole, int k, int count) {
    const auto cut = [&](std::int64_t part) {
        return whole.begin + static_cast<int>(part * whole.size() / count);
    };
    return {cut(k), cut(k + 1)};
}

/// Calls `task(j)` for each row.
RICOCHET_NOINLINE inline void for_rows(range rows, int threads, function_ref<int> task) {
    in_parallel(threads, [&](int k) {
        const range own = share_of(rows, k, threads);
        for (int j = own.begin; j < own.end; ++j) {
            task(j);
        }
    });
}

}  // namespace ricochet::detail
