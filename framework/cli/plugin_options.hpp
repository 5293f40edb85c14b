// What the commands of the group `plugin` read from the command line.
#pragma once

#include <filesystem>
#include <string>

#include "cli/command.hpp"
#include "plugins/host/parameter.hpp"
#include "plugins/host/search.hpp"

namespace lozenge::cli {

[[nodiscard]] SearchPath search_path_of(const Arguments& arguments);

[[nodiscard]] Option plugin_version_option();
/// The library that a name or a path stands for, with the version that this option asks for.
[[nodiscard]] std::filesystem::path plugin_named(const std::string& name_or_path, const Arguments& arguments);

[[nodiscard]] Option parameter_option();
/// From --set NAME=VALUE, where a value that is not JSON is text.
[[nodiscard]] ParameterValues parameters_set_by(const Arguments& arguments);

}  // namespace lozenge::cli
