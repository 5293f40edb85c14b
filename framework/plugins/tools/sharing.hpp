// Packing a plugin, and installing and removing it for the user.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "plugins/tools/package.hpp"

namespace lozenge {

/// Hears of each step that takes a while.
using Progress = std::function<void(std::string_view)>;

/// Builds a copy of the project's files, which proves that they are complete, and verifies the result.
[[nodiscard]] Package pack_project(const std::filesystem::path& folder, const Progress& progress);

/// Writes the archive whole or not at all. Unless `force`, it replaces nothing but another package.
void save_package(const Package& package, const std::filesystem::path& file, bool force);

struct InstallOptions {
    bool force = false;    ///< Replace another package with the same name and version.
    bool rebuild = false;  ///< Build from the source, and never load the binary.
};

struct Installation {
    Label label;
    std::filesystem::path file;
    bool rebuilt = false;
    bool was_present = false;  ///< This very package was installed already.
};

/// Checks, verifies and installs a package, all or nothing. Its binary is rebuilt if it does not fit this machine.
[[nodiscard]] Installation install_package(const std::filesystem::path& file, const InstallOptions& options,
                                           const Progress& progress);

/// Removes the installed versions that `pin` admits, and returns them. Refuses if there are none.
[[nodiscard]] std::vector<std::string> remove_plugin(const std::string& name, const std::string& pin);

/// The example jobs that came with an installed or shipped plugin.
[[nodiscard]] std::vector<std::filesystem::path> example_jobs(const std::filesystem::path& library);

}  // namespace lozenge
