// The CPU quota of a container, from mock folders.

#include <cstdlib>
#include <filesystem>
#include <ricochet/platform/threads.hpp>
#include <string>

#include "io/support.hpp"
#include "support/catch.hpp"

namespace quota {

namespace rc = ricochet;

TEST_CASE("the CPU quota is the least of a control group and those above it") {
    const test::scratch root;
    const auto put = [&](const std::string& name, const std::string& words) {
        std::filesystem::create_directories(test::path_of(root / name).parent_path());
        test::put_file(root / name, words);
    };
    const auto limit = [&] { return rc::detail::cgroup_processor_limit(root / ""); };
    CHECK(limit() == rc::detail::unbounded);
    put("proc/self/cgroup", "0::/pod/box\n");
    put("sys/fs/cgroup/pod/box/cpu.max", "max 100000\n");
    CHECK(limit() == rc::detail::unbounded);
    put("sys/fs/cgroup/cpu.max", "800000 100000\n");
    CHECK(limit() == 8);
    put("sys/fs/cgroup/pod/cpu.max", "125000 50000\n");
    CHECK(limit() == 2.5);

    put("proc/self/cgroup", "6:cpuset:/other\n5:cpu,cpuacct:/job/step\n0::/\n");
    for (const std::string group : {"other", "job", "job/step"}) {
        put("sys/fs/cgroup/cpu/" + group + "/cpu.cfs_period_us", "20000\n");
    }
    put("sys/fs/cgroup/cpu/other/cpu.cfs_quota_us", "1000\n");
    put("sys/fs/cgroup/cpu/job/step/cpu.cfs_quota_us", "-1\n");
    CHECK(limit() == 8);
    put("sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "10000\n");
    CHECK(limit() == 0.5);

#if defined(_OPENMP) && defined(__linux__)
    const int before = omp_get_max_threads();
    const int processors = omp_get_num_procs();
    const char* const variable = std::getenv("OMP_NUM_THREADS");
    const std::string chosen = variable != nullptr ? variable : "";
    omp_set_num_threads(processors);
    unsetenv("OMP_NUM_THREADS");
    CHECK(rc::detail::threads_on_offer(root / "") == 1);
    setenv("OMP_NUM_THREADS", std::to_string(processors).c_str(), 1);
    CHECK(rc::detail::threads_on_offer(root / "") == processors);
    unsetenv("OMP_NUM_THREADS");
    omp_set_num_threads(processors + 1);
    CHECK(rc::detail::threads_on_offer(root / "") == processors + 1);
    omp_set_num_threads(before);
    if (!chosen.empty()) {
        setenv("OMP_NUM_THREADS", chosen.c_str(), 1);
    }
#endif
}

}  // namespace quota
