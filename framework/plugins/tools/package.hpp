// The file in which a plugin travels: NAME-VERSION.tar.gz, with one folder that holds
//
//     manifest.json   the format, the label, and the SHA-256 of every other file
//     NAME.so         the binary
//     source/         the project, with its example jobs
#pragma once

#include <filesystem>
#include <string>

#include "plugins/host/label.hpp"
#include "plugins/tools/archive.hpp"

namespace lozenge {

inline constexpr const char* manifest_name = "manifest.json";

struct Package {
    Label label;
    FileTree files;  ///< Relative to its folder.

    [[nodiscard]] std::string binary_name() const { return label.name + ".so"; }
    [[nodiscard]] std::string folder_name() const { return label.name + '-' + label.version; }
};

/// The bytes of the archive, with a new manifest.
[[nodiscard]] std::string encode_package(Package package);

/// Refuses what `read_archive` does, and files that are not just those of the manifest. Runs no code and writes
/// nothing.
[[nodiscard]] Package read_package(const std::filesystem::path& file);

}  // namespace lozenge
