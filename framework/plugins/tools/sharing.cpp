#include "plugins/tools/sharing.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <lozenge/spelling.hpp>

#include "base/error.hpp"
#include "base/whole_file.hpp"
#include "plugins/host/naming.hpp"
#include "plugins/host/places.hpp"
#include "plugins/tools/project.hpp"
#include "plugins/tools/verify.hpp"

namespace lozenge {

namespace fs = std::filesystem;

namespace {

fs::path required_user_folder() {
    fs::path folder = user_plugin_folder();
    if (folder.empty()) refuse("Neither HOME nor XDG_DATA_HOME is set, so there is no folder for plugins. Set one.");
    return fs::absolute(folder);
}

/// In order. Nothing, if there is no such folder.
std::vector<fs::path> sorted_entries(const fs::path& folder) {
    std::error_code ignored;
    std::vector<fs::path> entries(fs::directory_iterator(folder, ignored), {});
    std::sort(entries.begin(), entries.end());
    return entries;
}

/// Puts the folder `staged` at `target` in one step. What was there ends up beside `staged`.
void swap_into_place(const fs::path& staged, const fs::path& target) {
    fs::create_directories(target.parent_path());
    if (renameat2(AT_FDCWD, staged.c_str(), AT_FDCWD, target.c_str(), RENAME_EXCHANGE) == 0) return;
    // There is nothing to exchange with, or the file system cannot.
    const fs::path aside = staged.string() + ".old";
    std::error_code absent;
    std::error_code error;
    fs::rename(target, aside, absent);
    fs::rename(staged, target, error);
    if (error && !absent) fs::rename(aside, target);
    if (error) refuse("{}: cannot put the plugin there: {}.", target.string(), error.message());
}

/// Whether `folder` holds this package, undamaged. Its binary may have been rebuilt, and need only work.
bool holds_package(const fs::path& folder, const Package& package) {
    const bool same = std::all_of(package.files.begin(), package.files.end(), [&](const auto& entry) {
        const fs::path file = folder / entry.first;
        return fs::is_regular_file(file) &&
               (entry.first == package.binary_name() || read_whole_file(file) == entry.second.bytes);
    });
    return same && verify_plugin(folder / package.binary_name()).passed();
}

/// Builds a copy of the staged source, so that no build folder is installed.
void rebuild_binary(const fs::path& staged, const fs::path& binary) {
    const fs::path copy = staged.parent_path() / "source";
    fs::copy(staged / "source", copy, fs::copy_options::recursive);
    write_whole_file(binary, read_whole_file(build_project(copy, copy / "build").file), true);
}

/// Makes the binary in `staged` one that works here. Returns whether that took a rebuild.
bool provide_binary(const std::string& name, const fs::path& staged, const Package& package, bool must_rebuild,
                    const Progress& progress) {
    const fs::path binary = staged / package.binary_name();
    Verification verdict = must_rebuild ? Verification{} : verify_plugin(binary);
    const bool rebuild = must_rebuild || !verdict.fits_machine;
    if (rebuild) {
        if (!is_project(staged / "source")) {
            refuse("{}: the package has no source to build. Ask for one that has.{}", name, verdict.findings());
        }
        progress(must_rebuild ? "Building from the source."
                              : "The binary does not fit this machine, so it is rebuilt from the source.");
        rebuild_binary(staged, binary);
        verdict = verify_plugin(binary);
    }
    if (!verdict.passed()) {
        refuse("{}: the plugin is faulty, and was not installed. Tell its author:{}", name, verdict.findings());
    }
    const Label label = read_label(binary);
    if (label.name != package.label.name || label.version != package.label.version) {
        refuse("{}: the manifest is for {} {}, but the plugin is {} {}. Do not trust this archive.", name,
               package.label.name, package.label.version, label.name, label.version);
    }
    return rebuild;
}

[[noreturn]] void refuse_not_installed(const std::string& name, const fs::path& plugins) {
    if (is_plugin_name(name) && fs::exists(shipped_plugin_folder() / (name + ".so"))) {
        refuse("\"{}\" comes with Lozenge. `plugin remove` removes only what `plugin install` installed.", name);
    }
    std::vector<std::string> names;
    for (const fs::path& entry : sorted_entries(plugins)) {
        if (fs::is_directory(entry) && is_plugin_name(entry.filename().string())) names.push_back(entry.filename());
    }
    refuse("No plugin \"{}\" was installed in {}. {}", name, plugins.string(), suggest(name, names));
}

}  // namespace

Package pack_project(const fs::path& folder, const Progress& progress) {
    const FileTree sources = read_project(folder);
    const TemporaryFolder work;
    write_tree(sources, work.path() / "source");
    progress(fmt::format("Building a copy of {}.", folder.string()));
    const fs::path binary = build_project(work.path() / "source", work.path() / "build").file;
    if (const Verification verdict = verify_plugin(binary); !verdict.passed()) {
        refuse("{}: the plugin is faulty, and was not packed. Mend this:{}", folder.string(), verdict.findings());
    }
    Package package{read_label(binary)};
    package.files[package.binary_name()] = {read_whole_file(binary), true};
    for (const auto& [path, file] : sources) package.files["source/" + path] = file;
    return package;
}

void save_package(const Package& package, const fs::path& file, bool force) {
    if (fs::exists(file) && !fs::is_regular_file(file))
        refuse("{}: this is not a file. Give -o the name of a file.", file.string());
    try {
        if (fs::exists(file) && !force) (void)read_package(file);
    } catch (const Refusal&) {
        refuse("{} exists, and is not a package. Choose another name with -o, or replace it with --force.",
               file.string());
    }
    const TemporaryFolder work(fs::absolute(file).parent_path());
    write_whole_file(work.path() / "package", encode_package(package));
    fs::rename(work.path() / "package", file);
}

Installation install_package(const fs::path& file, const InstallOptions& options, const Progress& progress) {
    const Package package = read_package(file);
    const fs::path plugins = required_user_folder();
    const fs::path target = plugins / package.label.name / package.label.version;
    Installation installation{package.label, target / package.binary_name()};
    if (fs::exists(target) && !options.force) {
        installation.was_present = !options.rebuild && holds_package(target, package);
        if (installation.was_present) return installation;
        refuse(
            "{} {} is installed already, and may differ from {}. Replace it with --force, or give the new one another "
            "version.",
            package.label.name, package.label.version, file.string());
    }
    const TemporaryFolder work(plugins);
    const fs::path staged = work.path() / "staged";
    write_tree(package.files, staged);
    installation.rebuilt = provide_binary(file, staged, package, options.rebuild, progress);
    swap_into_place(staged, target);
    return installation;
}

std::vector<std::string> remove_plugin(const std::string& name, const std::string& pin) {
    const fs::path plugins = required_user_folder();
    std::vector<std::string> installed;
    for (const fs::path& folder : is_plugin_name(name) ? sorted_entries(plugins / name) : std::vector<fs::path>()) {
        if (is_version(folder.filename().string()) && fs::is_directory(folder)) installed.push_back(folder.filename());
    }
    if (installed.empty()) refuse_not_installed(name, plugins);
    std::vector<std::string> doomed = installed;
    const bool exact = std::find(installed.begin(), installed.end(), pin) != installed.end();
    std::erase_if(doomed,
                  [&](const std::string& version) { return exact ? version != pin : !version_matches(version, pin); });
    if (doomed.empty()) refuse("\"{}\" has no version {} installed, only {}.", name, pin, fmt::join(installed, ", "));

    const TemporaryFolder bin(plugins);  // Each version vanishes in one step.
    for (const std::string& version : doomed) fs::rename(plugins / name / version, bin.path() / version);
    std::error_code not_empty;
    fs::remove(plugins / name, not_empty);
    return doomed;
}

std::vector<fs::path> example_jobs(const fs::path& library) {
    std::error_code ignored;
    const bool shipped = fs::equivalent(library.parent_path(), shipped_plugin_folder(), ignored);
    const fs::path folder = shipped ? sdk_data_folder() / "plugins" / library.stem() : library.parent_path() / "source";
    std::vector<fs::path> jobs = sorted_entries(folder);
    for (const fs::path& job : sorted_entries(folder / "examples")) jobs.push_back(job);
    std::erase_if(jobs, [](const fs::path& job) { return job.extension() != ".json" || job.stem() == "CMakePresets"; });
    return jobs;
}

}  // namespace lozenge
