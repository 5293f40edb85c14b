#pragma once

#include <optional>

#include "cli/command.hpp"

namespace lozenge::cli {

struct Invocation {
    Command command;
    Arguments arguments;
};

/// Empty once --help or --version has been answered. Refuses a command line that it cannot understand.
[[nodiscard]] std::optional<Invocation> parse_command_line(int count, const char* const* words);

}  // namespace lozenge::cli
