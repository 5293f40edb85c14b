// A small tree of files in memory, and as a .tar.gz.
#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <string>

namespace lozenge {

struct StoredFile {
    std::string bytes;
    bool executable = false;
};

/// By relative path, with "/" between the parts.
using FileTree = std::map<std::string, StoredFile>;

inline constexpr std::size_t max_archive_bytes = std::size_t{128} << 20;  ///< When unpacked.
inline constexpr std::size_t max_archive_entries = 4096;

/// Refuses an archive that is damaged or over the limits, or that holds a link, a device, a path twice, or a path that
/// would leave its folder. Nothing is written.
[[nodiscard]] FileTree read_archive(const std::filesystem::path& file);

/// The same tree always gives the same bytes.
[[nodiscard]] std::string make_archive(const FileTree& tree);

void write_tree(const FileTree& tree, const std::filesystem::path& folder);

}  // namespace lozenge
