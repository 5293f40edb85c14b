#include "plugins/tools/project.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <map>
#include <optional>

#include "base/child_process.hpp"
#include "base/error.hpp"
#include "base/whole_file.hpp"
#include "plugins/host/places.hpp"

namespace lozenge {

namespace fs = std::filesystem;

namespace {

void require_project(const fs::path& folder) {
    if (is_project(folder)) return;
    refuse("{}: this is not a folder with a CMakeLists.txt. `lozenge plugin new NAME` makes one.", folder.string());
}

/// CMake splits lists at ";", except after "[", and reads "\\" as "/". Make gives the others a meaning in its rules.
constexpr std::string_view awkward_characters = ":;\"\\|[\t\n";

/// Whether the tools trip over a character depends on the generator, so it is blamed only once a build has failed.
void refuse_awkward_path(const fs::path& path, const char* remedy) {
    const std::string text = path.string();
    const std::size_t place = text.find_first_of(awkward_characters);
    if (place == std::string::npos) return;
    const char character = text[place];
    const std::string name = character == '\t'   ? "a tab"
                             : character == '\n' ? "a line break"
                                                 : fmt::format("'{}'", character);
    refuse("{}: CMake and make cannot build where the path has {} in it. {}", text, name, remedy);
}

/// The limit on the size of a file, if it is low enough to stop a build. No file of a plugin that can be packed is
/// larger than a whole package.
std::optional<rlim_t> tight_file_size_limit() {
    rlimit limit{};
    if (getrlimit(RLIMIT_FSIZE, &limit) != 0 || limit.rlim_cur > max_archive_bytes) return std::nullopt;
    return limit.rlim_cur;
}

/// A compiler that writes "FILE:LINE:COLUMN: error: " has found its files, whatever their path.
bool reports_error_in_source(std::string_view log) {
    const std::size_t place = log.find(": error: ");
    return place != std::string_view::npos && place > 0 && log[place - 1] >= '0' && log[place - 1] <= '9';
}

/// A project as the user named it, and the absolute paths that CMake gets.
struct BuildPlaces {
    fs::path folder;
    fs::path source;
    fs::path binary;
};

[[noreturn]] void refuse_failed_build(const BuildPlaces& places, const std::string& log) {
    const std::string name = places.folder.string();
    if (const std::optional<rlim_t> limit = tight_file_size_limit()) {
        // CMake would trust its own files in the next build, even those that the limit cut short.
        fs::remove(places.binary / "CMakeCache.txt");
        fs::remove_all(places.binary / "CMakeFiles");
        refuse(
            "{}: the plugin does not build, and no file may have over {} bytes here. Raise that limit (ulimit -f), "
            "or mend the first error:\n{}",
            name, *limit, log);
    }
    if (!reports_error_in_source(log)) {
        refuse_awkward_path(places.source, "Move or rename the folder.");
        refuse_awkward_path(places.binary, "Move or rename the folder.");
        refuse_awkward_path(sdk_data_folder(), "Move Lozenge's installation.");
    }
    refuse("{}: the plugin does not build. Mend the first error:\n{}", name, log);
}

std::string run_cmake(const BuildPlaces& places, std::vector<std::string> arguments) {
    constexpr std::size_t most_shown = 12'000;
    arguments.insert(arguments.begin(), "cmake");
    ChildOutcome outcome = run_program(arguments);
    if (outcome.status == program_not_found) {
        refuse(
            "cmake is not installed. A plugin is built with CMake, make and a C++20 compiler: on Debian or Ubuntu, "
            "`sudo apt install cmake make g++`. The plugin \"formula\" needs none of them.");
    }
    if (outcome.output.size() > most_shown) outcome.output.replace(most_shown, std::string::npos, "\n[and more]");
    if (!outcome.succeeded()) refuse_failed_build(places, outcome.output);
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

/// A number of bytes or of files, for each path within a project.
using Amounts = std::map<fs::path, std::uintmax_t>;

const Amounts::value_type& largest_amount(const Amounts& amounts) {
    return *std::max_element(amounts.begin(), amounts.end(),
                             [](const auto& a, const auto& b) { return a.second < b.second; });
}

/// Names what takes the most room. The other half of an archive's is for the binary, the manifest and tar's headers.
void refuse_oversized_project(const fs::path& folder, const Amounts& sizes) {
    constexpr std::size_t most_bytes = max_archive_bytes / 2;
    constexpr std::size_t most_files = max_archive_entries / 2;
    constexpr double mebibyte = 1 << 20;
    std::uintmax_t total = 0;
    Amounts counts;
    for (const auto& [path, size] : sizes) {
        total += size;
        ++counts[path.has_parent_path() ? *path.begin() : ""];
    }
    if (total > most_bytes) {
        const auto& [path, size] = largest_amount(sizes);
        refuse(
            "{}: the project has {:.1f} MiB, and a package takes at most {}. Its largest file is {}, with {:.1f} MiB. "
            "Move out what the plugin does not need.",
            folder.string(), static_cast<double>(total) / mebibyte, most_bytes >> 20, path.string(),
            static_cast<double>(size) / mebibyte);
    }
    if (sizes.size() > most_files) {
        const auto& [path, count] = largest_amount(counts);
        refuse(
            "{}: the project has {} files, and a package takes at most {}. {} of them are in {}. Move out what the "
            "plugin does not need.",
            folder.string(), sizes.size(), most_files, count, (folder / path).string());
    }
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
    const BuildPlaces places{folder, source, binary};
    drop_foreign_cache(source, binary);
    fs::remove_all(records);
    run_cmake(places,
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
    const std::string log = run_cmake(places, {"--build", binary, "--config", "Release"});
    return {made.front(), log.find("warning:") != std::string::npos ? log : ""};
}

FileTree read_project(const fs::path& folder) {
    require_project(folder);
    const fs::path root = fs::canonical(folder);
    Amounts sizes;
    for (auto entry = fs::recursive_directory_iterator(root); entry != fs::recursive_directory_iterator(); ++entry) {
        const fs::path& path = entry->path();
        if (is_by_product(path, entry.depth())) {
            entry.disable_recursion_pending();
            continue;
        }
        if (entry->is_symlink() && (entry->is_directory() || fs::relative(path, root).string().starts_with(".."))) {
            refuse("{}: this is a link to a folder, or out of the project. Put a copy in its place.", path.string());
        }
        if (entry->is_regular_file()) sizes[path.lexically_relative(root)] = entry->file_size();
    }
    refuse_oversized_project(folder, sizes);
    FileTree files;
    for (const auto& entry : sizes) {
        const fs::path path = root / entry.first;
        const bool executable = (fs::status(path).permissions() & fs::perms::owner_exec) != fs::perms::none;
        files[entry.first] = {read_whole_file(path), executable};
    }
    return files;
}

}  // namespace lozenge
