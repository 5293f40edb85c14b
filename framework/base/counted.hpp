#pragma once

#include <cstdint>
#include <string>

namespace lozenge {

/// "1 thread", "2 threads".
[[nodiscard]] inline std::string counted(std::int64_t count, const std::string& noun) {
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

}  // namespace lozenge
