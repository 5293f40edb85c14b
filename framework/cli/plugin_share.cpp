// lozenge plugin new | build | pack | install | remove
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/counted.hpp"
#include "base/error.hpp"
#include "cli/console.hpp"
#include "cli/equation_options.hpp"
#include "cli/plugin_options.hpp"
#include "cli/solving.hpp"
#include "plugins/tools/new_project.hpp"
#include "plugins/tools/project.hpp"
#include "plugins/tools/sharing.hpp"
#include "run/example_check.hpp"

namespace lozenge::cli {
namespace {

/// These commands leave nothing half done, so a file that cannot be read or written is a refusal.
template <void (*command)(const Arguments&)>
int refusing_file_errors(const Arguments& arguments) {
    try {
        command(arguments);
    } catch (const std::filesystem::filesystem_error& error) {
        refuse("{}: {}. Check the path and its permissions.", error.path1().string(), error.code().message());
    }
    return exit_done;
}

Json report_on(const Label& label, const std::filesystem::path& file) {
    return {{"name", label.name}, {"version", label.version}, {"file", file}};
}

NewProject make_project(const Arguments& arguments, const std::string& name, const std::string& folder) {
    std::vector<std::string> sources;
    for (const char* const option : {"--equation", "--lagrangian", "--potential"}) {
        if (arguments.has(option)) sources.emplace_back(option);
    }
    if (sources.size() > 1) refuse("{}: this cannot go with {}. Keep one of the two.", sources[1], sources[0]);
    if (arguments.has("--equation") || arguments.has("--lagrangian")) {
        return create_typed_project(name, request_of(arguments.values("--equation"), arguments), folder);
    }
    for (const char* const option : {"--complex", "--dimensions"}) {
        if (arguments.has(option)) refuse("{}: this needs --equation or --lagrangian.", option);
    }
    return create_project(name, arguments.value("--potential"), folder);
}

std::string sentence_on_parameters(const NewProject& project) {
    if (project.parameters.empty()) return "";
    if (std::ranges::all_of(project.defaults, [](double value) { return value == 1; })) {
        return fmt::format("Its parameters, each 1 by default: {}.\n", fmt::join(project.parameters, ", "));
    }
    return fmt::format("Its parameters: {}. Their defaults: {}.\n", fmt::join(project.parameters, ", "),
                       fmt::join(project.defaults, ", "));
}

void new_command(const Arguments& arguments) {
    const std::string& name = arguments.operand("NAME");
    const std::string folder = arguments.nonempty_value("--output").value_or(name);
    const NewProject project = make_project(arguments, name, folder);
    Json report{{"name", name}, {"folder", folder}, {"files", Json::array()}, {"parameters", project.parameters}};
    for (const auto& entry : project.files) report["files"].push_back(entry.first);
    std::string text = fmt::format("Made the project {0}. Its equation is in {0}/{1}.cpp.\n", folder, name);
    if (project.dimensions) {
        report["dimensions"] = *project.dimensions;
        text += fmt::format("It runs in {} of space.\n", counted(*project.dimensions, "dimension"));
    }
    text += sentence_on_parameters(project);
    if (!project.damping.empty()) {
        const std::string warning = fmt::format(
            "A plugin holds no damping. Each job must have {}, as example.json does, or it solves the undamped "
            "equation.",
            project.damping);
        log_warning(warning);
        report["warnings"] = Json::array({warning});
    }
    text += "Next, in that folder:\n  lozenge plugin build .\n  lozenge run example.json --plugin-path build\n";
    print_report(arguments, report, text);
}

void build_command(const Arguments& arguments) {
    const std::filesystem::path folder = arguments.operand("DIR");
    const BuiltPlugin built = build_project(folder, folder / "build");
    if (!built.warnings.empty()) log_warning(built.warnings);
    const Label label = read_label(built.file);
    print_report(arguments, report_on(label, built.file),
                 fmt::format("Built {} {}: {}", label.name, label.version, built.file.string()));
}

void pack_command(const Arguments& arguments) {
    const std::optional<std::string> output = arguments.nonempty_value("--output");
    const Package package = pack_project(arguments.operand("DIR"), log_info);
    const std::vector<std::string> warnings = example_faults(package);
    const std::string file = output.value_or(package.folder_name() + ".tar.gz");
    save_package(package, file, arguments.has("--force"));
    for (const std::string& warning : warnings) log_warning(warning);
    Json report = report_on(package.label, file);
    report["warnings"] = warnings;
    const std::string verdict =
        warnings.empty() ? "verified"
                         : fmt::format("with {} that cannot run", counted(std::ssize(warnings), "example job"));
    std::string text =
        fmt::format("Packed {} {}, {}, into {}:\n", package.label.name, package.label.version, verdict, file);
    for (const auto& entry : package.files) {
        report["files"].push_back(entry.first);
        text += fmt::format("  {}\n", entry.first);
    }
    print_report(arguments, report, text);
}

/// Says so if the name now stands for another file than the user may think.
void warn_of_namesakes(const Installation& installed, const SearchPath& search_path) {
    bool is_preferred = true;
    for (const PluginFile& other : list_plugins(search_path)) {
        if (other.label.name != installed.label.name) continue;
        if (is_preferred && other.file != installed.file.lexically_normal()) {
            log_warning(fmt::format("The name \"{}\" stands for {}. Pick this one with model.version.",
                                    other.label.name, other.file.string()));
            return;
        }
        is_preferred = false;
        if (other.origin == "shipped")
            log_warning(fmt::format("This shadows the \"{}\" that comes with Lozenge.", other.label.name));
    }
}

void install_command(const Arguments& arguments) {
    const SearchPath search_path = search_path_of(arguments);
    const InstallOptions options{.force = arguments.has("--force"), .rebuild = arguments.has("--rebuild")};
    const Installation installed = install_package(arguments.operand("FILE"), options, log_info);
    warn_of_namesakes(installed, search_path);
    Json report = report_on(installed.label, installed.file);
    report["rebuilt"] = installed.rebuilt;
    report["examples"] = example_jobs(installed.file);
    std::string text = fmt::format("{} {} {}: {}\n", installed.was_present ? "Already installed:" : "Installed",
                                   installed.label.name, installed.label.version, installed.file.string());
    for (const auto& job : example_jobs(installed.file)) text += fmt::format("Example job: {}\n", job.string());
    print_report(arguments, report, text);
}

void remove_command(const Arguments& arguments) {
    const std::string& name = arguments.operand("NAME");
    const std::vector<std::string> versions = remove_plugin(name, arguments.nonempty_value("--version").value_or(""));
    print_report(arguments, {{"name", name}, {"removed", versions}},
                 fmt::format("Removed {} {}.", name, fmt::join(versions, ", ")));
}

const Operand project_folder{"DIR", "The project's folder"};

const Registration plugin_new(
    {.name = "plugin new",
     .summary = "Start a plugin's project, with source, CMake file and example job",
     .operands = {{"NAME", "The plugin's name"}},
     .options = {{"--equation", "PDE", "Write the source for this equation, or for a system (repeatable)", "", true},
                 lagrangian_option(),
                 complex_option(),
                 dimensions_option(),
                 {"--potential", "V", "Write the source for u_tt - u_xx = -V'(u). Other names in V become parameters"},
                 {"--output", "DIR", "The project's folder (NAME)", "-o"}},
     .run = refusing_file_errors<new_command>,
     .rank = 3});
const Registration plugin_build({.name = "plugin build",
                                 .summary = "Build a project into DIR/build",
                                 .operands = {project_folder},
                                 .run = refusing_file_errors<build_command>,
                                 .rank = 4});
const Registration plugin_pack({.name = "plugin pack",
                                .summary = "Build and verify a project, and write one file to share",
                                .operands = {project_folder},
                                .options = {{"--output", "FILE", "The package (NAME-VERSION.tar.gz)", "-o"},
                                            {"--force", "", "Replace FILE even if it is not a package"}},
                                .run = refusing_file_errors<pack_command>,
                                .rank = 6});
const Registration plugin_install(
    {.name = "plugin install",
     .summary = "Check a package and install it for this user. This runs its code",
     .operands = {{"FILE", "A package from `lozenge plugin pack`"}},
     .options = {{"--force", "", "Replace an installed plugin with the same name and version"},
                 {"--rebuild", "", "Build from the package's source, and never load its binary"}},
     .run = refusing_file_errors<install_command>,
     .rank = 7});
const Registration plugin_remove({.name = "plugin remove",
                                  .summary = "Remove an installed plugin",
                                  .operands = {{"NAME", "The plugin's name"}},
                                  .options = {{"--version", "VERSION", "Only this version, and not all"}},
                                  .run = refusing_file_errors<remove_command>,
                                  .rank = 8});

}  // namespace
}  // namespace lozenge::cli
