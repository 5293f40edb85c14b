// `lozenge plugin verify`: every check, on points and parameters that are made up for the purpose.
#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "plugins/host/parameter.hpp"

namespace lozenge {

struct CheckResult {
    std::string name;
    std::string summary;
    std::optional<std::string> finding;
};

struct Verification {
    std::vector<CheckResult> checks;  ///< Those that were made. A crash, a hang or an error ends them.
    std::vector<int> dimensions;      ///< The numbers of dimensions in which they were made.
    bool fits_machine = true;         ///< False if the library cannot be loaded here, or needs another processor.

    [[nodiscard]] bool passed() const;
    /// A line for each finding.
    [[nodiscard]] std::string findings() const;
};

inline constexpr std::chrono::seconds default_patience{10};

/// Works in a child process, and so survives whatever the plugin does. `values` replace the plugin's defaults and
/// examples. A plugin that stays in one check for longer than `patience` is taken to hang.
[[nodiscard]] Verification verify_plugin(const std::filesystem::path& file, const ParameterValues& values = {},
                                         std::chrono::seconds patience = default_patience);

}  // namespace lozenge
