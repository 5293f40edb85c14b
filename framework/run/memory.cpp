#include "run/memory.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <limits>
#include <optional>
#include <string_view>

namespace lozenge {
namespace {

namespace fs = std::filesystem;

/// From a line such as "MemAvailable:  1024 kB".
std::optional<double> listed_bytes(const fs::path& file, std::string_view label) {
    std::ifstream stream(file);
    for (std::string word; stream >> word;) {
        if (double kibibytes = 0; word == label && stream >> kibibytes) return 1024 * kibibytes;
    }
    return std::nullopt;
}

/// The least limit in `group` and the groups above it. "max", like a missing file, is none.
double group_limit(const fs::path& mount, fs::path group, const char* limit_file) {
    double least = std::numeric_limits<double>::infinity();
    for (;; group = group.parent_path()) {
        if (double bytes = 0; std::ifstream(mount / group / limit_file) >> bytes && bytes < least) least = bytes;
        if (group.empty()) return least;
    }
}

}  // namespace

MemoryLimit available_memory(const fs::path& root, int sharers) {
    MemoryLimit least{static_cast<double>(std::numeric_limits<std::ptrdiff_t>::max()), "can be addressed"};
    const auto consider = [&](double bytes, const char* source) {
        if (bytes < least.bytes) least = {bytes, source};
    };
    if (const std::optional<double> free = listed_bytes(root / "proc/meminfo", "MemAvailable:")) {
        consider(*free + listed_bytes(root / "proc/meminfo", "SwapFree:").value_or(0), "is free");
    }

    std::ifstream groups(root / "proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        const fs::path mount = root / "sys/fs/cgroup";
        const fs::path group = line.substr(line.find('/') + 1);
        const char* const source = "is allowed by the control group";
        if (line.starts_with("0::")) consider(group_limit(mount, group, "memory.max"), source);
        if (line.find(":memory:") != std::string::npos) {
            consider(group_limit(mount / "memory", group, "memory.limit_in_bytes"), source);
        }
    }

    if (sharers > 1) least = {least.bytes / sharers, least.source + " for each rank"};

    for (const auto& [resource, label] : {std::pair{RLIMIT_AS, "VmSize:"}, std::pair{RLIMIT_DATA, "VmData:"}}) {
        rlimit limit{};
        if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) continue;
        const double used = listed_bytes(root / "proc/self/status", label).value_or(0);
        consider(static_cast<double>(limit.rlim_cur) - used, "is left under the process's limit (ulimit)");
    }
    return least;
}

std::string format_bytes(double bytes) {
    constexpr std::array units{"B", "kB", "MB", "GB", "TB", "PB"};
    std::size_t unit = 0;
    for (; bytes >= 999.5 && unit + 1 < units.size(); ++unit) bytes /= 1000;
    return fmt::format("{:.3g} {}", bytes, units[unit]);
}

}  // namespace lozenge
