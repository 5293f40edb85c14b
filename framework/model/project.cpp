#include "model/project.hpp"

#include <algorithm>
#include <array>

#include "base/child_process.hpp"
#include "base/error.hpp"
#include "base/whole_file.hpp"
#include "model/places.hpp"

namespace lozenge {

namespace fs = std::filesystem;

namespace {

void require_project(const fs::path& folder) {
    if (is_project(folder)) return;
    refuse("{}: this is not a folder with a CMakeLists.txt. `lozenge plugin new NAME` makes one.", folder.string());
}

std::string run_cmake(const fs::path& folder, std::vector<std::string> arguments) {
    constexpr std::size_t most_shown = 12'000;
    arguments.insert(arguments.begin(), "cmake");
    ChildOutcome outcome = run_program(arguments);
    if (outcome.status == program_not_found) {
        refuse(
            "cmake is not installed. A plugin is built with CMake, make and a C++20 compiler: on Debian or Ubuntu, "
            "`sudo apt install cmake make g++`. The plugin \"formula\" needs none of them.");
    }
    if (outcome.output.size() > most_shown) outcome.output.replace(most_shown, std::string::npos, "\n[and more]");
    if (!outcome.succeeded())
        refuse("{}: the plugin does not build. Mend the first error:\n{}", folder.string(), outcome.output);
    return outcome.output;
}

/// CMake will not use a cache that was made before the project was moved or copied.
void drop_foreign_cache(const fs::path& source, const fs::path& build) {
    const fs::path cache = build / "CMakeCache.txt";
    if (!fs::exists(cache)) return;
    const std::string text = read_whole_file(cache);
    if (text.find("CMAKE_HOME_DIRECTORY:INTERNAL=" + source.string() + '\n') == std::string::npos) fs::remove(cache);
}

bool is_by_product(const fs::path& path, int depth) {
    constexpr std::array endings{".nc", ".checkpoint", ".tar.gz", ".so", ".o", "~", "__pycache__"};
    const std::string name = path.filename();
    return name.starts_with('.') || (depth == 0 && name == "build") || fs::exists(path / "CMakeCache.txt") ||
           std::any_of(endings.begin(), endings.end(), [&](const char* ending) { return name.ends_with(ending); });
}

}  // namespace

bool is_project(const fs::path& folder) {
    std::error_code ignored;
    return fs::is_regular_file(folder / "CMakeLists.txt", ignored);
}

BuiltPlugin build_project(const fs::path& folder, const fs::path& build) {
    require_project(folder);
    const fs::path source = fs::canonical(folder);
    const fs::path binary = fs::weakly_canonical(fs::absolute(build));
    const fs::path records = binary / "lozenge-plugins";  // Written by lozenge_add_plugin.
    drop_foreign_cache(source, binary);
    fs::remove_all(records);
    run_cmake(folder,
              {"-S", source, "-B", binary, "-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_CXX_FLAGS_RELEASE=-O2 -DNDEBUG",
               "-DLozenge_DIR=" + (sdk_data_folder() / "cmake").string()});
    std::vector<fs::path> made;
    std::error_code none;
    for (const fs::path& record : fs::directory_iterator(records, none)) {
        if (record.string().ends_with(".Release.path")) made.emplace_back(read_whole_file(record));
    }
    if (made.size() != 1) {
        refuse("{}: it makes {} plugins. Call lozenge_add_plugin once in a project.",
               (folder / "CMakeLists.txt").string(), made.size());
    }
    const std::string log = run_cmake(folder, {"--build", binary, "--config", "Release"});
    return {made.front(), log.find("warning:") != std::string::npos ? log : ""};
}

FileTree read_project(const fs::path& folder) {
    require_project(folder);
    const fs::path root = fs::canonical(folder);
    FileTree files;
    std::size_t size = 0;
    for (auto entry = fs::recursive_directory_iterator(root); entry != fs::recursive_directory_iterator(); ++entry) {
        const fs::path& path = entry->path();
        if (is_by_product(path, entry.depth())) {
            entry.disable_recursion_pending();
            continue;
        }
        if (entry->is_symlink() && (entry->is_directory() || fs::relative(path, root).string().starts_with(".."))) {
            refuse("{}: this is a link to a folder, or out of the project. Put a copy in its place.", path.string());
        }
        if (!entry->is_regular_file()) continue;
        size += entry->file_size();
        // The rest of an archive's room is for the binary, the manifest and tar's headers.
        if (size > max_archive_bytes / 2 || files.size() >= max_archive_entries / 2) {
            refuse(
                "{}: with this file the project has over {} files or {} MiB. Move out what the plugin does not need.",
                path.string(), max_archive_entries / 2, (max_archive_bytes / 2) >> 20);
        }
        const bool executable = (entry->status().permissions() & fs::perms::owner_exec) != fs::perms::none;
        files[path.lexically_relative(root)] = {read_whole_file(path), executable};
    }
    return files;
}

}  // namespace lozenge
