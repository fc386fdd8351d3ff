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

/// The least limit of a group and of those above it. A container may show only the top one.
RICOCHET_COLD RICOCHET_NOINLINE inline double least_cgroup_limit(const std::string& mount, std::string group,
                                                                 const char* file) {
    double least = unbounded;
    for (group = text({"/", group}); !group.empty(); group.erase(group.rfind('/'))) {
        for (const std::string& line : lines_of_system_file(text({mount, group, "/", file}))) {
            const auto allowed = static_cast<double>(std::strtoull(line.c_str(), nullptr, 10));
            least = allowed > 0 ? std::min(least, allowed) : least;  // "max" reads as 0
        }
    }
    return least;
}

/// In bytes, under either version of control groups. `root` is the folder that holds proc and sys.
RICOCHET_COLD inline double cgroup_memory_limit(const std::string& root) {
    std::string in_version_1;
    std::string in_version_2;
    // A line is NUMBER:CONTROLLERS:GROUP, and version 2 names no controllers.
    for (const std::string& line : lines_of_system_file(root + "/proc/self/cgroup")) {
        const std::size_t first = line.find(':') + 1;
        const std::size_t last = line.find(':', first);
        if (last == std::string::npos) {
            continue;
        }
        const std::string controllers = text({",", line.substr(first, last - first), ","});
        if (controllers == ",,") {
            in_version_2 = line.substr(last + 1);
        } else if (controllers.find(",memory,") != std::string::npos) {
            in_version_1 = line.substr(last + 1);
        }
    }
    return std::min(least_cgroup_limit(root + "/sys/fs/cgroup/memory", in_version_1, "memory.limit_in_bytes"),
                    least_cgroup_limit(root + "/sys/fs/cgroup", in_version_2, "memory.max"));
}

}  // namespace ricochet::detail
