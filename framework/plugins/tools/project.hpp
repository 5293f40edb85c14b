// A plugin's project: a folder with its source, a CMakeLists.txt and example jobs.
#pragma once

#include <filesystem>
#include <string>

#include "plugins/tools/archive.hpp"

namespace lozenge {

[[nodiscard]] bool is_project(const std::filesystem::path& folder);

struct BuiltPlugin {
    std::filesystem::path file;
    std::string warnings;  ///< What the build printed, if the compiler warned.
};

/// Builds the project's plugin in `build`, against the SDK of this installation. Refuses with the compiler's messages.
[[nodiscard]] BuiltPlugin build_project(const std::filesystem::path& folder, const std::filesystem::path& build);

/// The project's own files, without builds, results, packages or hidden files.
[[nodiscard]] FileTree read_project(const std::filesystem::path& folder);

}  // namespace lozenge
