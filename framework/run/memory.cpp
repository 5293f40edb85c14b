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

/// The number that follows `label` in a file with one of each on a line.
std::optional<double> listed_number(const fs::path& file, std::string_view label) {
    std::ifstream stream(file);
    for (std::string word; stream >> word;) {
        if (double number = 0; word == label && stream >> number) return number;
    }
    return std::nullopt;
}

/// From a line such as "MemAvailable:  1024 kB".
std::optional<double> listed_bytes(const fs::path& file, std::string_view label) {
    const std::optional<double> kibibytes = listed_number(file, label);
    return kibibytes ? std::optional(1024 * *kibibytes) : std::nullopt;
}

/// What one version of the control groups calls its accounts. Each takes in the groups below.
struct GroupAccounts {
    const char* limit_file;
    const char* usage_file;
    std::array<const char*, 2> cached_files;  ///< Their labels in memory.stat.
};

constexpr GroupAccounts group_version_1{
    "memory.limit_in_bytes", "memory.usage_in_bytes", {"total_active_file", "total_inactive_file"}};
constexpr GroupAccounts group_version_2{"memory.max", "memory.current", {"active_file", "inactive_file"}};

/// A group is charged for the files that it has read or written, but the kernel drops those to make room.
double held_by_group(const fs::path& folder, const GroupAccounts& accounts) {
    double held = 0;
    std::ifstream(folder / accounts.usage_file) >> held;
    for (const char* const label : accounts.cached_files)
        held -= listed_number(folder / "memory.stat", label).value_or(0);
    return std::max(held, 0.0);
}

/// The least that is left under the limit of `group` or of a group above it. "max", like a missing file, is no limit.
double left_in_group(const fs::path& mount, fs::path group, const GroupAccounts& accounts) {
    double least = std::numeric_limits<double>::infinity();
    for (;; group = group.parent_path()) {
        if (double limit = 0; std::ifstream(mount / group / accounts.limit_file) >> limit) {
            least = std::min(least, limit - held_by_group(mount / group, accounts));
        }
        if (group.empty()) return least;
    }
}

}  // namespace

MemoryLimit available_memory(const fs::path& root, int sharers) {
    MemoryLimit least{static_cast<double>(std::numeric_limits<std::ptrdiff_t>::max()), "can be addressed"};
    const auto consider = [&](double bytes, const char* source) {
        if (bytes < least.bytes) least = {std::max(bytes, 0.0), source};
    };
    if (const std::optional<double> free = listed_bytes(root / "proc/meminfo", "MemAvailable:")) {
        consider(*free + listed_bytes(root / "proc/meminfo", "SwapFree:").value_or(0), "is free");
    }

    std::ifstream groups(root / "proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        const fs::path mount = root / "sys/fs/cgroup";
        const fs::path group = line.substr(line.find('/') + 1);
        const char* const source = "is left under the control group's limit";
        if (line.starts_with("0::")) consider(left_in_group(mount, group, group_version_2), source);
        if (line.find(":memory:") != std::string::npos) {
            consider(left_in_group(mount / "memory", group, group_version_1), source);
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
