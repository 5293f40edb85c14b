// lozenge plugin list
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/console.hpp"
#include "cli/plugin_options.hpp"

namespace lozenge::cli {
namespace {

/// The earlier file that a job gets when it asks for this plugin by name: with its version, or else without.
const PluginFile* preferred_to(const std::vector<PluginFile>& all, const PluginFile& plugin, bool pinned) {
    const auto first = std::find_if(all.begin(), all.end(), [&](const PluginFile& other) {
        return other.label.name == plugin.label.name && (!pinned || other.label.version == plugin.label.version);
    });
    return &*first == &plugin ? nullptr : &*first;
}

/// A plugin that is not broken, and which of its namesakes a job would get in its place.
struct ListedPlugin {
    const PluginFile& plugin;
    const PluginFile* twin;   ///< With the same version, or null.
    const PluginFile* rival;  ///< The twin, or else one with another version, or null.

    /// Versions side by side in one place do not shadow each other.
    [[nodiscard]] bool is_shadowed() const {
        return twin != nullptr || (rival != nullptr && rival->origin != plugin.origin);
    }
};

std::vector<ListedPlugin> sound_plugins(const std::vector<PluginFile>& all) {
    std::vector<ListedPlugin> sound;
    for (const PluginFile& plugin : all) {
        if (!plugin.problem.empty()) continue;
        const PluginFile* const twin = preferred_to(all, plugin, true);
        sound.push_back({plugin, twin, twin != nullptr ? twin : preferred_to(all, plugin, false)});
    }
    return sound;
}

Json plugin_list_json(const std::vector<PluginFile>& all, const SearchPath& search_path) {
    Json report{{"plugins", Json::array()}, {"broken", Json::array()}, {"search_path", Json::array()}};
    for (const ListedPlugin& listed : sound_plugins(all)) {
        const PluginFile& plugin = listed.plugin;
        report["plugins"].push_back({{"name", plugin.label.name},
                                     {"version", plugin.label.version},
                                     {"equation", plugin.label.equation},
                                     {"origin", plugin.origin},
                                     {"file", plugin.file},
                                     {"default", listed.rival == nullptr},
                                     {"shadowed_by", listed.is_shadowed() ? Json(listed.rival->file) : Json()}});
    }
    for (const PluginFile& plugin : all) {
        if (plugin.problem.empty()) continue;
        report["broken"].push_back({{"file", plugin.file}, {"origin", plugin.origin}, {"problem", plugin.problem}});
    }
    for (const SearchFolder& folder : search_path) {
        report["search_path"].push_back({{"folder", folder.path}, {"origin", folder.origin}});
    }
    return report;
}

std::string plugin_table(const std::vector<ListedPlugin>& sound) {
    std::vector<PluginFile> rows{{.origin = "origin", .label = {"name", "version", "equation"}}};
    for (const ListedPlugin& listed : sound) rows.push_back(listed.plugin);
    std::size_t name_width = 0, version_width = 0, origin_width = 0;
    for (const PluginFile& row : rows) {
        name_width = std::max(name_width, row.label.name.size());
        version_width = std::max(version_width, row.label.version.size());
        origin_width = std::max(origin_width, row.origin.size());
    }
    std::string table;
    for (const PluginFile& row : rows) {
        table += fmt::format("{:{}}  {:{}}  {:{}}  {}\n", row.label.name, name_width, row.label.version, version_width,
                             row.origin, origin_width, row.label.equation);
    }
    return table;
}

std::string plugin_list_text(const std::vector<PluginFile>& all, const SearchPath& search_path) {
    const std::vector<ListedPlugin> sound = sound_plugins(all);
    std::string text = plugin_table(sound) + '\n';
    for (const PluginFile& plugin : all) {
        if (!plugin.problem.empty()) text += fmt::format("broken: {}\n", plugin.problem);
    }
    for (const ListedPlugin& listed : sound) {
        if (!listed.is_shadowed()) continue;
        text += fmt::format("shadowed: {} by {}{}\n", listed.plugin.file.string(), listed.rival->file.string(),
                            listed.twin != nullptr ? "" : ", unless model.version asks for it");
    }
    text += "Sought in, in this order:\n";
    for (const SearchFolder& folder : search_path)
        text += fmt::format("  {} ({})\n", folder.path.string(), folder.origin);
    return text;
}

int list_command(const Arguments& arguments) {
    const SearchPath search_path = search_path_of(arguments);
    std::vector<PluginFile> all = list_plugins(search_path);
    std::stable_sort(all.begin(), all.end(), [](const auto& a, const auto& b) { return a.label.name < b.label.name; });
    print_report(arguments, plugin_list_json(all, search_path), plugin_list_text(all, search_path));
    return exit_done;
}

const Registration plugin_list({.name = "plugin list",
                                .summary = "List the plugins that are found, and run none",
                                .run = list_command,
                                .rank = 1});

}  // namespace
}  // namespace lozenge::cli
