#pragma once

#include <string>
#include <string_view>

namespace lozenge::input {

/// Without the spaces, tabs and no-break spaces at its ends.
[[nodiscard]] std::string_view trimmed(std::string_view text);
/// For messages: cut short if it is long.
[[nodiscard]] std::string abridged(std::string_view text);
/// Equal but for the case of ASCII letters.
[[nodiscard]] bool same_letters(std::string_view a, std::string_view b);

}  // namespace lozenge::input
