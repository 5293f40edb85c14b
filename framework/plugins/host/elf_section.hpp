#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

namespace lozenge {

/// The first 64 KiB of a section of a shared library, or nothing if it has no such section. The library is not loaded.
/// Refuses a file that is missing, truncated, not a shared library, or made for another processor.
[[nodiscard]] std::vector<char> read_elf_section(const std::filesystem::path& file, std::string_view section);

}  // namespace lozenge
