#pragma once

#include <filesystem>

namespace lozenge::input {

enum class DataFormat { table, netcdf };

/// The format, from the file's first bytes. Refuses the formats of other programs by name, and says how to export a
/// table from each. Whatever is unknown or unreadable counts as a table, whose reader will say what is wrong.
[[nodiscard]] DataFormat data_format_of(const std::filesystem::path& file);

}  // namespace lozenge::input
