#include "cli/plugin_options.hpp"

#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "cli/console.hpp"

namespace lozenge::cli {
namespace {

ParameterValue parameter_value_of(const Json& json, int depth = 0) {
    if (json.is_number()) return ParameterValue::of(json.get<double>());
    if (json.is_string()) return ParameterValue::of(json.get<std::string>());
    if (!json.is_array() || depth > 8) refuse("--set: a parameter is a number, text or a list that is at most 8 deep.");
    std::vector<ParameterValue> items;
    for (const Json& item : json) items.push_back(parameter_value_of(item, depth + 1));
    return ParameterValue::of(std::move(items));
}

const Registration plugin_group({.name = "plugin", .summary = "Write, check, share and install models"});

}  // namespace

SearchPath search_path_of(const Arguments& arguments) { return plugin_search_path(arguments.values("--plugin-path")); }

Option plugin_version_option() { return {"--version", "VERSION", "The version, if several are installed"}; }

std::filesystem::path plugin_named(const std::string& name_or_path, const Arguments& arguments) {
    return locate_plugin(name_or_path, arguments.value("--version").value_or(""), search_path_of(arguments));
}

Option parameter_option() { return {"--set", "NAME=VALUE", "Give a parameter this value", "", true}; }

ParameterValues parameters_set_by(const Arguments& arguments) {
    ParameterValues values;
    for (std::string_view setting : arguments.values("--set")) {
        constexpr std::string_view key_in_job = "model.parameters.";
        if (setting.starts_with(key_in_job)) setting.remove_prefix(key_in_job.size());
        const std::size_t equals = setting.find('=');
        if (equals == std::string_view::npos) refuse("--set {}: write NAME=VALUE, such as mass=2.", setting);
        const std::string text(setting.substr(equals + 1));
        const Json json = Json::parse(text, nullptr, false);
        values[std::string(setting.substr(0, equals))] =
            json.is_discarded() ? ParameterValue::of(text) : parameter_value_of(json);
    }
    return values;
}

}  // namespace lozenge::cli
