// Calls the parts of Lozenge that are written in Python. python/lozenge/_launch.py describes the exchange.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace lozenge {

/// A subpackage of python/lozenge, and the words for messages about it.
struct PythonPart {
    std::string_view name;     ///< "pictures"
    std::string_view task;     ///< "draw"
    std::string_view needs;    ///< "matplotlib and netCDF4"
    std::string_view install;  ///< The sentence that says how to get those.
};

/// What a front end adds to a call.
struct PythonCaller {
    std::string interpreter{};  ///< Its own, if it has one. Only LOZENGE_PYTHON comes before it.
    /// Called ten times a second while Python works. If it throws, Python is ended.
    std::function<void()> while_waiting{};
};

struct PythonReply {
    std::string answer;  ///< A JSON object.
    std::string bytes;   ///< What follows it, such as a picture.
};

/// Where the part's sources lie. Refuses an installation that lacks them.
[[nodiscard]] std::filesystem::path folder_of(const PythonPart& part);

/// The reply of the first interpreter that has what the request needs. Refuses, and says what to install, if none has.
[[nodiscard]] PythonReply ask_python(const PythonPart& part, std::string_view request, const PythonCaller& caller = {});

}  // namespace lozenge
