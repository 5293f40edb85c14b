// Where plugins are sought, and which file a name stands for.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "plugins/host/label.hpp"

namespace lozenge {

struct SearchFolder {
    std::filesystem::path path;
    std::string origin;  ///< "--plugin-path", "LOZENGE_PLUGIN_PATH", "user" or "shipped".
};

using SearchPath = std::vector<SearchFolder>;

/// The folders given with --plugin-path (each entry may hold several, between colons), those of LOZENGE_PLUGIN_PATH,
/// the user's folder, and that of the installation. Refuses a --plugin-path that is not a folder.
[[nodiscard]] SearchPath plugin_search_path(const std::vector<std::string>& option = {});

/// A library on the search path.
struct PluginFile {
    std::filesystem::path file;
    std::string origin;
    Label label;          ///< Of a broken file, the name and version that its place suggests.
    std::string problem;  ///< Why it is broken, or empty.
};

/// Every library on the search path, in the order of preference. None of their code is run.
[[nodiscard]] std::vector<PluginFile> list_plugins(const SearchPath& search_path);

/// The library for a plugin's name, or for its path (anything with a "/" or the ending ".so"), taken relative to
/// `base`. A name stands for the newest version in the first folder that has one. `version`, unless empty, must match:
/// "1.2" admits 1.2.x. Refuses a name or version that is not there, and suggests the nearest.
[[nodiscard]] std::filesystem::path locate_plugin(std::string_view name_or_path, std::string_view version,
                                                  const SearchPath& search_path,
                                                  const std::filesystem::path& base = {});

}  // namespace lozenge
