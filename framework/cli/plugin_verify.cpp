// lozenge plugin verify
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/console.hpp"
#include "cli/plugin_options.hpp"
#include "plugins/tools/project.hpp"
#include "plugins/tools/verify.hpp"

namespace lozenge::cli {
namespace {

/// A project is built first. Its folder stands for it unless that is also the name of a plugin.
std::filesystem::path file_to_verify(const Arguments& arguments) {
    const std::string& operand = arguments.operand("PLUGIN");
    if (is_project(operand)) {
        const std::vector<PluginFile> all = list_plugins(search_path_of(arguments));
        const bool is_name =
            std::any_of(all.begin(), all.end(), [&](const PluginFile& plugin) { return plugin.label.name == operand; });
        if (!is_name) return build_project(operand, std::filesystem::path(operand) / "build").file;
        log_warning(fmt::format("\"{0}\" is taken as a plugin's name. For the project, write ./{0}", operand));
    }
    return plugin_named(operand, arguments);
}

int verify_command(const Arguments& arguments) {
    const std::chrono::seconds patience(arguments.integer("--timeout", 1, 86'400).value_or(default_patience.count()));
    const std::filesystem::path file = file_to_verify(arguments);
    const Verification verdict = verify_plugin(file, parameters_set_by(arguments), patience);
    Json report{{"file", file}, {"passed", verdict.passed()}, {"checks", Json::array()}, {"findings", Json::array()}};
    report["dimensions"] = verdict.dimensions;
    std::string text;
    for (const CheckResult& check : verdict.checks) {
        report["checks"].push_back(check.name);
        if (check.finding) report["findings"].push_back({{"check", check.name}, {"message", *check.finding}});
        text += fmt::format("{:6}  {:16}  {}\n", check.finding ? "FAILED" : "ok", check.name,
                            check.finding.value_or(check.summary));
    }
    if (!verdict.dimensions.empty() && verdict.dimensions.back() > 1) {
        text += fmt::format("Dimensions checked: {}\n", fmt::join(verdict.dimensions, ", "));
    }
    print_report(arguments, report, text + (verdict.passed() ? file.string() + " passes every check." : ""));
    if (verdict.passed()) return exit_done;
    log_error(fmt::format("{} is faulty. Mend its first finding, and verify again.", file.string()));
    return exit_refused;
}

const Registration plugin_verify({.name = "plugin verify",
                                  .summary = "Check a plugin's derivatives and behaviour, in a child process",
                                  .operands = {{"PLUGIN",
                                                "A plugin's name, the path of its library, or its project's folder"}},
                                  .options = {plugin_version_option(),
                                              parameter_option(),
                                              {"--timeout", "SECONDS", "How long one check may take (10)"}},
                                  .run = verify_command,
                                  .rank = 5});

}  // namespace
}  // namespace lozenge::cli
