// A plugin's project: a folder with its source, a CMakeLists.txt and example jobs.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "model/archive.hpp"

namespace lozenge {

struct NewProject {
    FileTree files;
    std::vector<std::string> parameters;
};

/// Writes a project from the SDK's template into `folder`, which must be empty or not yet exist. With a potential V it
/// is complete for u_tt − u_xx = −V′(u), and the other names in V become its parameters.
NewProject create_project(const std::string& name, const std::optional<std::string>& potential,
                          const std::filesystem::path& folder);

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
