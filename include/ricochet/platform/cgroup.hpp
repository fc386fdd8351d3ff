#pragma once

// The limits that Linux's control groups set, as a container or a batch system does.

#include <algorithm>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <ricochet/core/finite.hpp>
#include <ricochet/core/text.hpp>
#include <string>
#include <vector>

namespace ricochet::detail {

/// The last is empty, and the only one if the file cannot be read.
RICOCHET_COLD RICOCHET_NOINLINE inline std::vector<std::string> lines_of_system_file(
    const std::string& path) {
    std::vector<std::string> lines(1);
    if (std::FILE* const file = std::fopen(path.c_str(), "r")) {
        for (int c = std::fgetc(file); c != EOF; c = std::fgetc(file)) {
            if (c == '\n') {
                lines.emplace_back();
            } else {
                lines.back() += static_cast<char>(c);
            }
        }
        static_cast<void>(std::fclose(file));
    }

    return lines;
}

/// The number that a file begins with, or that follows its first blank. It is 0 for "max" and for no file.
RICOCHET_COLD RICOCHET_NOINLINE inline double number_in_system_file(const std::string& path,
                                                                    bool second = false) {
    const std::string line = lines_of_system_file(path)[0];
    return static_cast<double>(std::strtoll(line.c_str() + (second ? line.find(' ') + 1 : 0), nullptr, 10));
}

/// The group of this process under a controller of version 1, or under version 2, which names none.
RICOCHET_COLD RICOCHET_NOINLINE inline std::string own_cgroup(const std::string& root,
                                                              const char* controller) {
    // A line is NUMBER:CONTROLLERS:GROUP.
    for (const std::string& line : lines_of_system_file(root + "/proc/self/cgroup")) {
        const std::size_t first = line.find(':') + 1;
        const std::size_t last = line.find(':', first);
        if (last != std::string::npos &&
            text({",", line.substr(first, last - first), ","}).find(text({",", controller, ","})) !=
                std::string::npos) {
            return line.substr(last + 1);
        }
    }
    return {};
}

/// The least positive `limit_in(folder)` of this process's group and of those above it. A container may show
/// only the top one.
RICOCHET_COLD RICOCHET_NOINLINE inline double least_cgroup_limit(const std::string& root,
                                                                 const char* controller,
                                                                 double (*limit_in)(const std::string&)) {
    double least = unbounded;
    for (std::string group = text({"/", own_cgroup(root, controller)}); !group.empty();
         group.erase(group.rfind('/'))) {
        const double allowed = limit_in(text({root, "/sys/fs/cgroup/", controller, group, "/"}));
        least = allowed > 0 ? std::min(least, allowed) : least;
    }
    return least;
}

/// In bytes, under either version of control groups. `root` is the folder that holds proc and sys.
RICOCHET_COLD inline double cgroup_memory_limit(const std::string& root) {
    const auto in_version_1 = [](const std::string& folder) {
        return number_in_system_file(folder + "memory.limit_in_bytes");
    };
    const auto in_version_2 = [](const std::string& folder) {
        return number_in_system_file(folder + "memory.max");
    };
    return std::min(least_cgroup_limit(root, "memory", in_version_1),
                    least_cgroup_limit(root, "", in_version_2));
}

/// The same for the quota of time, in processors, which need not be a whole number.
RICOCHET_COLD inline double cgroup_processor_limit(const std::string& root) {
    const auto in_version_1 = [](const std::string& folder) {
        const double period = number_in_system_file(folder + "cpu.cfs_period_us");
        return period > 0 ? number_in_system_file(folder + "cpu.cfs_quota_us") / period : 0;
    };
    const auto in_version_2 = [](const std::string& folder) {
        const double period = number_in_system_file(folder + "cpu.max", true);
        return period > 0 ? number_in_system_file(folder + "cpu.max") / period : 0;
    };
    return std::min(least_cgroup_limit(root, "cpu", in_version_1),
                    least_cgroup_limit(root, "", in_version_2));
}

}  // namespace ricochet::detail
