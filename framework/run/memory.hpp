#pragma once

#include <filesystem>
#include <string>

namespace lozenge {

struct MemoryLimit {
    double bytes;
    std::string source;  ///< For messages: "is free".
};

/// The least of the machine's free memory and swap, and of what the process's control groups and its resource
/// limits leave. /proc and /sys are sought under `root`. All but the last are divided among `sharers` processes.
[[nodiscard]] MemoryLimit available_memory(const std::filesystem::path& root = "/", int sharers = 1);

/// "1.5 GB".
[[nodiscard]] std::string format_bytes(double bytes);

}  // namespace lozenge
