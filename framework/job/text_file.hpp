// Text files, however they were saved.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

namespace lozenge::input {

/// The file as UTF-8, with no byte-order mark and with "\n" for every line end. It may be in UTF-8, UTF-16 or UTF-32.
/// Bytes of a legacy code page pass through. Refuses a file that is unreadable, binary or larger than the limit.
[[nodiscard]] std::string read_text(const std::filesystem::path& file, std::size_t limit_in_megabytes);

}  // namespace lozenge::input
