// lozenge plugin list | info | verify
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "cli/console.hpp"
#include "model/plugin.hpp"
#include "model/project.hpp"
#include "model/search.hpp"
#include "model/sharing.hpp"
#include "model/verify.hpp"

namespace lozenge::cli {
namespace {

SearchPath search_path_of(const Arguments& arguments) { return plugin_search_path(arguments.values("--plugin-path")); }

/// The earlier file that a job gets when it asks for this plugin by name: with its version, or else without.
const PluginFile* preferred_to(const std::vector<PluginFile>& all, const PluginFile& plugin, bool pinned) {
    const auto first = std::find_if(all.begin(), all.end(), [&](const PluginFile& other) {
        return other.label.name == plugin.label.name && (!pinned || other.label.version == plugin.label.version);
    });
    return &*first == &plugin ? nullptr : &*first;
}

int list_command(const Arguments& arguments) {
    const SearchPath search_path = search_path_of(arguments);
    std::vector<PluginFile> all = list_plugins(search_path);
    std::stable_sort(all.begin(), all.end(), [](const auto& a, const auto& b) { return a.label.name < b.label.name; });
    std::size_t name_width = 4, version_width = 7, origin_width = 6;
    for (const PluginFile& plugin : all) {
        name_width = std::max(name_width, plugin.label.name.size());
        version_width = std::max(version_width, plugin.label.version.size());
        origin_width = std::max(origin_width, plugin.origin.size());
    }
    const auto row = [&](const Label& label, const std::string& origin) {
        return fmt::format("{:{}}  {:{}}  {:{}}  {}\n", label.name, name_width, label.version, version_width, origin,
                           origin_width, label.equation);
    };
    Json report{{"plugins", Json::array()}, {"broken", Json::array()}, {"search_path", Json::array()}};
    std::string table = row({"name", "version", "equation"}, "origin");
    std::string notes;
    for (const PluginFile& plugin : all) {
        if (!plugin.problem.empty()) {
            report["broken"].push_back({{"file", plugin.file}, {"origin", plugin.origin}, {"problem", plugin.problem}});
            notes += fmt::format("broken: {}\n", plugin.problem);
            continue;
        }
        const PluginFile* const twin = preferred_to(all, plugin, true);
        const PluginFile* const rival = twin != nullptr ? twin : preferred_to(all, plugin, false);
        const bool shadowed = twin != nullptr || (rival != nullptr && rival->origin != plugin.origin);
        report["plugins"].push_back({{"name", plugin.label.name},
                                     {"version", plugin.label.version},
                                     {"equation", plugin.label.equation},
                                     {"origin", plugin.origin},
                                     {"file", plugin.file},
                                     {"default", rival == nullptr},
                                     {"shadowed_by", shadowed ? Json(rival->file) : Json()}});
        table += row(plugin.label, plugin.origin);
        if (!shadowed) continue;
        notes += fmt::format("shadowed: {} by {}{}\n", plugin.file.string(), rival->file.string(),
                             twin != nullptr ? "" : ", unless model.version asks for it");
    }
    notes += "Sought in, in this order:\n";
    for (const SearchFolder& folder : search_path) {
        report["search_path"].push_back({{"folder", folder.path}, {"origin", folder.origin}});
        notes += fmt::format("  {} ({})\n", folder.path.string(), folder.origin);
    }
    print_report(arguments, report, table + '\n' + notes);
    return exit_done;
}

Json json_of(const ParameterValue& value) {
    if (value.kind != ParameterKind::list)
        return value.kind == ParameterKind::text ? Json(value.text) : Json(value.number);
    Json items = Json::array();
    for (const ParameterValue& item : value.items) items.push_back(json_of(item));
    return items;
}

ParameterValue parameter_value_of(const Json& json, int depth = 0) {
    if (json.is_number()) return ParameterValue::of(json.get<double>());
    if (json.is_string()) return ParameterValue::of(json.get<std::string>());
    if (!json.is_array() || depth > 8) refuse("--set: a parameter is a number, text or a list that is at most 8 deep.");
    std::vector<ParameterValue> items;
    for (const Json& item : json) items.push_back(parameter_value_of(item, depth + 1));
    return ParameterValue::of(std::move(items));
}

/// From --set NAME=VALUE, where a value that is not JSON is text.
ParameterValues parameters_set_by(const Arguments& arguments) {
    ParameterValues values;
    for (std::string_view setting : arguments.values("--set")) {
        if (const std::string_view key = "model.parameters."; setting.starts_with(key))
            setting.remove_prefix(key.size());
        const std::size_t equals = setting.find('=');
        if (equals == std::string_view::npos) refuse("--set {}: write NAME=VALUE, such as mass=2.", setting);
        const std::string text(setting.substr(equals + 1));
        const Json json = Json::parse(text, nullptr, false);
        values[std::string(setting.substr(0, equals))] =
            json.is_discarded() ? ParameterValue::of(text) : parameter_value_of(json);
    }
    return values;
}

void describe_parameter(const Parameter& parameter, Json& report, std::string& text) {
    const bool is_number = parameter.kind == ParameterKind::number;
    const char* const kind = is_number ? "number" : parameter.kind == ParameterKind::text ? "text" : "list";
    report.push_back({{"name", parameter.name},
                      {"kind", kind},
                      {"help", parameter.help},
                      {"default", parameter.default_value ? json_of(*parameter.default_value) : Json()},
                      {"required", parameter.required},
                      {"may_vary", parameter.may_vary},
                      {"minimum", parameter.minimum},
                      {"maximum", parameter.maximum}});
    text += fmt::format("  {}{} ({}{}{})\n", parameter.name,
                        parameter.default_value ? " = " + to_string(*parameter.default_value) : "",
                        is_number ? parameter.range() : kind, parameter.may_vary ? ", or a formula in x and t" : "",
                        parameter.required ? "; required" : "");
    if (!parameter.help.empty()) text += fmt::format("      {}\n", parameter.help);
}

int info_command(const Arguments& arguments) {
    const SearchPath search_path = search_path_of(arguments);
    const auto file = locate_plugin(arguments.operand("NAME"), arguments.value("--version").value_or(""), search_path);
    const Plugin plugin(file);
    const PluginDescription& about = plugin.description();
    Json report{{"name", about.name}, {"version", about.version}};
    std::string text = fmt::format("{} {}\n", about.name, about.version);
    const auto add = [&](const char* key, const Json& value) {
        report[key] = value;
        const auto words =
            value.is_array() ? value.get<std::vector<std::string>>() : std::vector{value.get<std::string>()};
        if (!words.empty() && !words.front().empty()) text += fmt::format("{:16}{}\n", key, fmt::join(words, ", "));
    };
    add("equation", about.equation);
    const ParameterValues given = parameters_set_by(arguments);
    try {
        const Structure structure = plugin.create(given.empty() ? plugin.examples() : given)->structure();
        add("fields", structure.fields);
        add("derived_fields", structure.derived_fields);
        add("invariants", structure.invariants);
    } catch (const Refusal& refusal) {
        if (!given.empty()) throw;
        log_warning(fmt::format("Its fields are not known, since {}", refusal.what()));
    }
    add("authors", about.authors);
    add("citation", about.citation);
    const std::vector<PluginFile> all = list_plugins(search_path);
    const auto listed =
        std::find_if(all.begin(), all.end(), [&](const PluginFile& other) { return other.file == file; });
    add("origin", listed != all.end() ? listed->origin : "path");
    add("file", about.file);
    add("sha256", about.sha256);
    add("examples", example_jobs(about.file));
    report["parameters"] = Json::array();
    text += about.parameters.empty() ? "no parameters\n" : "parameters\n";
    for (const Parameter& parameter : about.parameters) describe_parameter(parameter, report["parameters"], text);
    print_report(arguments, report, text);
    return exit_done;
}

/// A project is built first. Its folder stands for it unless that is also the name of a plugin.
std::filesystem::path file_to_verify(const Arguments& arguments) {
    const std::string& operand = arguments.operand("PLUGIN");
    const SearchPath search_path = search_path_of(arguments);
    const std::vector<PluginFile> all = list_plugins(search_path);
    const bool is_name =
        std::any_of(all.begin(), all.end(), [&](const auto& plugin) { return plugin.label.name == operand; });
    if (is_project(operand) && !is_name) return build_project(operand, std::filesystem::path(operand) / "build").file;
    if (is_project(operand))
        log_warning(fmt::format("\"{0}\" is taken as a plugin's name. For the project, write ./{0}", operand));
    return locate_plugin(operand, arguments.value("--version").value_or(""), search_path);
}

int verify_command(const Arguments& arguments) {
    const std::chrono::seconds patience(arguments.integer("--timeout", 1, 86'400).value_or(default_patience.count()));
    const std::filesystem::path file = file_to_verify(arguments);
    const Verdict verdict = verify_plugin(file, parameters_set_by(arguments), patience);
    Json report{{"file", file}, {"passed", verdict.passed()}, {"checks", Json::array()}, {"findings", Json::array()}};
    std::string text;
    for (const CheckResult& check : verdict.checks) {
        report["checks"].push_back(check.name);
        if (check.finding) report["findings"].push_back({{"check", check.name}, {"message", *check.finding}});
        text += fmt::format("{:6}  {:16}  {}\n", check.finding ? "FAILED" : "ok", check.name,
                            check.finding.value_or(check.summary));
    }
    print_report(arguments, report, text + (verdict.passed() ? file.string() + " passes every check." : ""));
    if (verdict.passed()) return exit_done;
    log_error(fmt::format("{} is faulty. Mend its first finding, and verify again.", file.string()));
    return exit_refused;
}

const Option version_to_pick{"--version", "VERSION", "The version, if several are installed"};
const Option parameter_to_set{"--set", "NAME=VALUE", "Give a parameter this value", "", true};

const Registration plugin_group({.name = "plugin", .summary = "Write, check, share and install models"});
const Registration plugin_list({.name = "plugin list",
                                .summary = "List the plugins that are found, and run none",
                                .run = list_command,
                                .rank = 1});
const Registration plugin_info({.name = "plugin info",
                                .summary = "Show a plugin's equation, fields, parameters and citation",
                                .operands = {{"NAME", "A plugin's name, or the path of its library"}},
                                .options = {version_to_pick, parameter_to_set},
                                .run = info_command,
                                .rank = 2});
const Registration plugin_verify(
    {.name = "plugin verify",
     .summary = "Check a plugin's derivatives and behaviour, in a child process",
     .operands = {{"PLUGIN", "A plugin's name, the path of its library, or its project's folder"}},
     .options = {version_to_pick, parameter_to_set, {"--timeout", "SECONDS", "How long one check may take (10)"}},
     .run = verify_command,
     .rank = 5});

}  // namespace
}  // namespace lozenge::cli
