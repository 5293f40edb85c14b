// Text files, however they were saved.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace lozenge::input {

/// The file as UTF-8, with no byte-order mark and with "\n" for every line end. It may be in UTF-8, UTF-16 or UTF-32.
/// Bytes of a legacy code page pass through. Refuses a file that is unreadable, binary or larger than the limit.
[[nodiscard]] std::string read_text(const std::filesystem::path& file, std::size_t limit_in_megabytes);

/// Without the spaces, tabs and no-break spaces at its ends.
[[nodiscard]] std::string_view trimmed(std::string_view text);
/// For messages: cut short if it is long.
[[nodiscard]] std::string abridged(std::string_view text);
/// Equal but for the case of ASCII letters.
[[nodiscard]] bool same_letters(std::string_view a, std::string_view b);

}  // namespace lozenge::input
