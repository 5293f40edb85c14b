#include "base/python.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <sstream>
#include <vector>

#include "base/child_process.hpp"
#include "base/error.hpp"
#include "base/module.hpp"

namespace lozenge {
namespace {

constexpr const char* launcher_name = "_launch.py";

/// The Python package, if this is a wheel. The prefix is then that folder or lies in it.
std::optional<std::filesystem::path> wheel_package() {
    for (auto folder = installation_prefix(); folder.has_relative_path(); folder = folder.parent_path()) {
        std::error_code error;
        if (folder.filename() == "lozenge" && exists(folder / launcher_name, error)) return folder;
    }
    return std::nullopt;
}

/// In the order in which to try them: the user's choice, the caller's own, the wheel's, each on the PATH, and the
/// system's.
std::vector<std::string> python_interpreters(const PythonCaller& caller) {
    std::vector<std::string> found;
    const auto add = [&](const std::string& python) {
        if (!python.empty() && std::ranges::find(found, python) == found.end()) found.push_back(python);
    };
    if (const char* const chosen = std::getenv("LOZENGE_PYTHON")) add(chosen);
    add(caller.interpreter);
    std::vector<std::filesystem::path> folders;
    // A package lies in ENVIRONMENT/lib/python3.N/site-packages.
    if (const auto package = wheel_package()) folders.push_back(*package / "../../../../bin");
    const char* const path = std::getenv("PATH");
    std::istringstream entries(path != nullptr ? path : "");
    for (std::string entry; std::getline(entries, entry, ':');) folders.emplace_back(entry);
    folders.emplace_back("/usr/bin");
    for (const std::filesystem::path& folder : folders) {
        std::error_code error;
        const std::string python = canonical(folder, error) / "python3";
        if (!error && !folder.is_relative() && access(python.c_str(), X_OK) == 0) add(python);
    }
    return found;
}

}  // namespace

std::filesystem::path folder_of(const PythonPart& part) {
    std::filesystem::path package = installation_prefix() / "lib/lozenge/python/lozenge";
    if (access((package / launcher_name).c_str(), R_OK) != 0) package = wheel_package().value_or(package);
    for (const auto& file : {package / launcher_name, package / part.name / "program.py"}) {
        if (access(file.c_str(), R_OK) == 0) continue;
        refuse("cannot {}: {} is missing. Install or build Lozenge again.", part.task, file.string());
    }
    return package / part.name;
}

PythonReply ask_python(const PythonPart& part, std::string_view request, const PythonCaller& caller) {
    constexpr std::string_view greeting = "lozenge launcher\n";
    constexpr std::string_view lack = "lacks ";
    const std::string script = folder_of(part).parent_path() / launcher_name;
    std::string tried;
    for (const std::string& python : python_interpreters(caller)) {
        // -B writes no bytecode. -E keeps PYTHONPATH from bringing in the current folder as Python starts.
        const ChildOutcome outcome =
            run_filter({python, "-B", "-E", script, std::string(part.name)}, request, caller.while_waiting);
        const std::size_t greeted = outcome.output.find(greeting);
        if (greeted == std::string::npos) {
            tried += fmt::format(" {}: did not run as Python 3.", python);
            continue;
        }
        const std::size_t start = greeted + greeting.size();
        const std::size_t end = outcome.output.find('\n', start);
        if (!outcome.succeeded() || end == std::string::npos) {
            fail(
                "cannot {}: {} ended with {} {}. Check that there is enough memory, or name another Python in "
                "LOZENGE_PYTHON.",
                part.task, python, outcome.signal != 0 ? "signal" : "status",
                outcome.signal != 0 ? outcome.signal : outcome.status);
        }
        const std::string line = outcome.output.substr(start, end - start);
        if (!line.starts_with(lack)) return {line, outcome.output.substr(end + 1)};
        tried += fmt::format(" {}: {}.", python, line.substr(lack.size()));
    }
    refuse("cannot {}: no Python has {}.{} {}", part.task, part.needs, tried, Message::own(std::string(part.install)));
}

}  // namespace lozenge
