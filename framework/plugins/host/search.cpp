#include "plugins/host/search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <lozenge/spelling.hpp>
#include <set>

#include "base/error.hpp"
#include "plugins/host/naming.hpp"
#include "plugins/host/places.hpp"

namespace lozenge {

namespace fs = std::filesystem;

namespace {

void append_folders(SearchPath& search_path, std::string_view list, const std::string& origin) {
    while (!list.empty()) {
        const std::size_t colon = std::min(list.find(':'), list.size());
        if (colon > 0) search_path.push_back({list.substr(0, colon), origin});
        list.remove_prefix(std::min(colon + 1, list.size()));
    }
}

/// What a folder holds, in order and without hidden entries. Nothing, if it cannot be read.
std::set<fs::path> visible_entries(const fs::path& folder) {
    std::set<fs::path> entries;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
        if (!entry->path().filename().string().starts_with('.')) entries.insert(entry->path());
    }
    return entries;
}

PluginFile inspect(const fs::path& file, const std::string& origin, const std::string& likely_version) {
    try {
        return {file, origin, read_label(file)};
    } catch (const Refusal& refusal) {
        return {file, origin, {file.stem(), likely_version}, refusal.what()};
    }
}

/// Loose libraries, those that a plugin's project has built, and installed ones in NAME/VERSION/NAME.so.
std::vector<PluginFile> plugins_in(const SearchFolder& folder) {
    std::vector<PluginFile> found;
    const auto add_if_library = [&](const fs::path& file) {
        if (file.extension() == ".so") found.push_back(inspect(file, folder.origin, ""));
    };
    for (const fs::path& entry : visible_entries(fs::absolute(folder.path).lexically_normal())) {
        add_if_library(entry);
        for (const fs::path& inner : visible_entries(entry)) {
            if (entry.filename() == "build") add_if_library(inner);
            const std::string version = inner.filename();
            const fs::path file = inner / (entry.filename().string() + ".so");
            std::error_code ignored;
            if (is_version(version) && fs::exists(file, ignored))
                found.push_back(inspect(file, folder.origin, version));
        }
    }
    // A broken file of unknown version comes first: it may be the one that is meant.
    std::stable_sort(found.begin(), found.end(), [](const PluginFile& a, const PluginFile& b) {
        if (a.label.name != b.label.name) return a.label.name < b.label.name;
        return !b.label.version.empty() && (a.label.version.empty() || is_newer(a.label.version, b.label.version));
    });
    return found;
}

[[noreturn]] void refuse_unknown_plugin(const std::string& name, const std::set<std::string>& names,
                                        const fs::path& base) {
    if (const fs::path folder = base / "build"; is_plugin_name(name) && fs::exists(folder / (name + ".so"))) {
        refuse("the plugin \"{}\" is built but not installed. Add --plugin-path {}, or pack and install it.", name,
               folder.string());
    }
    if (names.empty()) {
        refuse(
            "there is no plugin \"{}\", nor any other: {} has none. Reinstall Lozenge, or give a folder with "
            "--plugin-path.",
            name, shipped_plugin_folder().string());
    }
    refuse("there is no plugin \"{}\". {} `lozenge plugin list` shows where they are sought.", name,
           suggest(name, {names.begin(), names.end()}));
}

}  // namespace

SearchPath plugin_search_path(const std::vector<std::string>& option) {
    SearchPath search_path;
    std::error_code ignored;
    for (const std::string& entry : option) {
        if (fs::is_directory(entry, ignored)) {
            search_path.push_back({entry, "--plugin-path"});  // Its name may hold a colon.
        } else {
            append_folders(search_path, entry, "--plugin-path");
        }
    }
    for (const SearchFolder& folder : search_path) {
        if (fs::is_directory(folder.path, ignored)) continue;
        refuse("--plugin-path: {} is not a folder. Give the folder that holds the plugin.", folder.path.string());
    }
    if (const char* const list = std::getenv("LOZENGE_PLUGIN_PATH"))
        append_folders(search_path, list, "LOZENGE_PLUGIN_PATH");
    if (const fs::path folder = user_plugin_folder(); !folder.empty()) search_path.push_back({folder, "user"});
    search_path.push_back({shipped_plugin_folder(), "shipped"});
    return search_path;
}

std::vector<PluginFile> list_plugins(const SearchPath& search_path) {
    std::vector<PluginFile> all;
    std::set<fs::path> seen;
    for (const SearchFolder& folder : search_path) {
        for (PluginFile& plugin : plugins_in(folder)) {
            if (seen.insert(plugin.file).second) all.push_back(std::move(plugin));
        }
    }
    return all;
}

fs::path locate_plugin(std::string_view name_or_path, std::string_view version, const SearchPath& search_path,
                       const fs::path& base) {
    const std::string name(name_or_path);
    if (name.find('/') != std::string::npos || name.ends_with(".so")) {
        fs::path file = base / name;
        if (version.empty()) return file;
        const std::string found = read_label(file).version;
        if (version_matches(found, version)) return file;
        refuse("{} has version {}, and {} is asked for. Change one, or leave the version out.", file.string(), found,
               version);
    }
    std::set<std::string> names;
    std::vector<std::string> versions;
    for (const PluginFile& plugin : list_plugins(search_path)) {
        if (plugin.problem.empty()) names.insert(plugin.label.name);
        if (plugin.label.name != name) continue;
        if (plugin.label.version.empty() || version_matches(plugin.label.version, version)) return plugin.file;
        versions.push_back(plugin.label.version);
    }
    if (versions.empty()) refuse_unknown_plugin(name, names, base);
    refuse("the plugin \"{}\" has no version {} here, only {}. Ask for one of those, or install that version.", name,
           version, fmt::join(versions, ", "));
}

}  // namespace lozenge
