#pragma once

// A second process that is killed in the middle of its work.

#if defined(_WIN32)
#include <process.h>
#else
#include <sys/wait.h>
#include <unistd.h>
#endif

#include <chrono>
#include <csignal>
#include <cstdlib>
#include <ricochet/platform/partition.hpp>
#include <thread>

#include "io/support.hpp"
#include "support/catch.hpp"

#if defined(_WIN32)
extern "C" __declspec(dllimport) int __stdcall TerminateProcess(void*, unsigned);
#endif

namespace test {

/// Runs `work(path)`, which does not end, in a process that `kill_after` starts and kills.
class killed_process {
public:
    /// Windows has no fork, so there the process runs the present test again, which must start with this.
    explicit killed_process(void (*work)(const std::string&)) : work_(work) {
        if (const char* const path = std::getenv("RICOCHET_WORK_ON")) {
            work_and_exit(path);
        }
    }

    /// Whether it was still at work. The delay counts from when PATH.partial is first seen.
    [[nodiscard]] bool kill_after(const std::string& path, std::chrono::microseconds delay) const {
        int status = 0;
#if defined(_WIN32)
        const std::string test = '"' + Catch::getResultCapture().getCurrentTestName() + '"';
        _putenv_s("RICOCHET_WORK_ON", path.c_str());
        const std::intptr_t child = _spawnl(_P_NOWAIT, _pgmptr, "test", test.c_str(), nullptr);
        _putenv_s("RICOCHET_WORK_ON", "");
        REQUIRE(child != -1);
        wait_into_work(path, delay);
        constexpr int killed = 9;
        TerminateProcess(reinterpret_cast<void*>(child), killed);
        _cwait(&status, child, 0);
        return status == killed;
#else
        const pid_t child = fork();
        REQUIRE(child >= 0);
        if (child == 0) {
            alarm(10);
            work_and_exit(path);
        }
        wait_into_work(path, delay);
        kill(child, SIGKILL);
        waitpid(child, &status, 0);
        return WIFSIGNALED(status);
#endif
    }

private:
    [[noreturn]] void work_and_exit(const std::string& path) const {
        ricochet::detail::partition::failure_of([&] { work_(path); });
        std::_Exit(1);
    }

    static void wait_into_work(const std::string& path, std::chrono::microseconds delay) {
        const auto limit = std::chrono::steady_clock::now() + std::chrono::seconds{10};
        while (!std::filesystem::exists(path_of(path + ".partial")) &&
               std::chrono::steady_clock::now() < limit) {
            std::this_thread::yield();
        }
        std::this_thread::sleep_for(delay);
    }

    void (*work_)(const std::string&);
};

}  // namespace test
