#include "cli/plotter.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <nlohmann/json.hpp>
#include <sstream>

#include "base/child_process.hpp"
#include "base/error.hpp"
#include "base/module.hpp"
#include "cli/picture_file.hpp"

namespace lozenge::cli {
namespace {

/// The Python package, if this is a wheel. The prefix is then that folder or lies in it.
std::optional<std::filesystem::path> wheel_package() {
    for (auto folder = installation_prefix(); folder.has_relative_path(); folder = folder.parent_path()) {
        std::error_code error;
        if (folder.filename() == "lozenge" && exists(folder / "pictures/launch.py", error)) return folder;
    }
    return std::nullopt;
}

std::filesystem::path plotter_script() {
    auto script = installation_prefix() / "lib/lozenge/python/lozenge/pictures/launch.py";
    if (access(script.c_str(), R_OK) == 0) return script;
    if (const auto package = wheel_package()) return *package / "pictures/launch.py";
    refuse("cannot draw: {} is missing. Install or build Lozenge again.", script.string());
}

/// In the order in which to try them: the user's choice, the wheel's own, each on the PATH, and the system's.
std::vector<std::string> python_interpreters() {
    std::vector<std::string> found;
    if (const char* chosen = std::getenv("LOZENGE_PYTHON"); chosen != nullptr && *chosen != '\0')
        found.emplace_back(chosen);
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
        if (error || folder.is_relative() || access(python.c_str(), X_OK) != 0) continue;
        if (std::find(found.begin(), found.end(), python) == found.end()) found.push_back(python);
    }
    return found;
}

struct PlotterReply {
    Json answer;
    std::string picture;
};

/// The reply of the first interpreter that has what the request needs.
PlotterReply ask_plotter(const Json& request) {
    constexpr std::string_view greeting = "lozenge plotter\n";
    const std::string script = plotter_script();
    const std::string input = request.dump(-1, ' ', false, Json::error_handler_t::replace);
    std::string tried;
    for (const std::string& python : python_interpreters()) {
        // -B writes no bytecode. -E keeps PYTHONPATH from bringing in the current folder as Python starts.
        const ChildOutcome outcome = run_filter({python, "-B", "-E", script}, input);
        const std::size_t greeted = outcome.output.find(greeting);
        if (greeted == std::string::npos) {
            tried += fmt::format(" {}: did not run as Python 3.", python);
            continue;
        }
        const std::size_t start = greeted + greeting.size();
        const std::size_t end = outcome.output.find('\n', start);
        if (!outcome.succeeded() || end == std::string::npos) {
            fail(
                "cannot draw: {} ended with {} {}. Check that there is enough memory, or name another Python in "
                "LOZENGE_PYTHON.",
                python, outcome.signal != 0 ? "signal" : "status",
                outcome.signal != 0 ? outcome.signal : outcome.status);
        }
        const Json answer = Json::parse(outcome.output.substr(start, end - start));
        if (answer.contains("refused")) refuse("{}", answer["refused"].get<std::string>());
        if (answer.contains("failed")) fail("{}", answer["failed"].get<std::string>());
        if (!answer.contains("lacks")) return {answer, outcome.output.substr(end + 1)};
        tried += fmt::format(" {}: {}.", python, answer["lacks"].get<std::string>());
    }
    refuse(
        "cannot draw: no Python has matplotlib and netCDF4.{} Install them with `apt install python3-matplotlib "
        "python3-netcdf4` or `pip install matplotlib netCDF4`, or name a Python that has them in LOZENGE_PYTHON.",
        tried);
}

}  // namespace

void require_plotter() { ask_plotter({{"kind", "probe"}}); }

Json draw_picture(Json request, const std::filesystem::path& file) {
    request["format"] = picture_format(file);
    const PlotterReply reply = ask_plotter(request);
    for (const Json& note : reply.answer.at("notes")) log_info(note.get<std::string>());
    for (const Json& warning : reply.answer.at("warnings")) log_warning(warning.get<std::string>());
    write_picture(file, reply.picture);
    return reply.answer;
}

}  // namespace lozenge::cli
