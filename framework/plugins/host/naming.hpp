// The names and versions of plugins.
#pragma once

#include <string_view>

namespace lozenge {

/// Names and versions become the names of folders, so both are strict.
[[nodiscard]] bool is_plugin_name(std::string_view text);
[[nodiscard]] bool is_version(std::string_view text);
inline constexpr std::string_view plugin_name_rule =
    R"(Use up to 64 ASCII letters, digits, "-" and "_", with a letter first.)";

/// 1.10 is newer than 1.9, and 2.0 than 2.0-rc1.
[[nodiscard]] bool is_newer(std::string_view version, std::string_view than);
/// Whether `version` is `pin` or, for a pin such as 1.2, one of the releases 1.2.x. An empty pin admits all.
[[nodiscard]] bool version_matches(std::string_view version, std::string_view pin);

}  // namespace lozenge
