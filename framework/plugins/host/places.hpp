// The folders of an installation, which are found from its own code so that a prefix can be moved, and the user's.
#pragma once

#include <filesystem>

namespace lozenge {

[[nodiscard]] std::filesystem::path shipped_plugin_folder();
/// Holds the CMake package and the template of a new plugin.
[[nodiscard]] std::filesystem::path sdk_data_folder();
/// $XDG_DATA_HOME/lozenge/plugins, which holds NAME/VERSION/NAME.so. Empty if the user has no home.
[[nodiscard]] std::filesystem::path user_plugin_folder();
/// LOZENGE_CACHE, or else $XDG_CACHE_HOME/lozenge. Empty if the user has no home.
[[nodiscard]] std::filesystem::path user_cache_folder();

}  // namespace lozenge
