// How a command declares itself. Each lives in its own file, and no other file names it:
//
//     const Registration hello({.name = "hello", .summary = "Greet", .operands = {{"NAME", "Whom"}}, .run = greet});
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace lozenge {
class Processes;
}

namespace lozenge::cli {

inline constexpr int exit_done = 0;
inline constexpr int exit_refused = 2;
inline constexpr int exit_failed = 3;
constexpr int exit_stopped_by(int signal) { return 128 + signal; }

struct Operand {
    std::string name;  ///< In capitals: "JOB".
    std::string help;
    bool required = true;
    bool are_equations = false;  ///< It takes any number of words, and they may begin with a minus sign.
};

struct Option {
    std::string name;        ///< "--output".
    std::string value_name;  ///< "FILE", or empty for a flag.
    std::string help;
    std::string short_name;  ///< "-o", or empty.
    bool repeatable = false;
};

/// What the user typed, by the name of the operand or option.
struct Arguments {
    std::map<std::string, std::vector<std::string>> given;
    Processes* processes = nullptr;  ///< Those that the command line was started as.

    [[nodiscard]] bool has(const std::string& name) const { return given.contains(name); }
    [[nodiscard]] std::optional<std::string> value(const std::string& name) const;
    /// The same, but it refuses an empty value, such as an unset variable of the shell leaves.
    [[nodiscard]] std::optional<std::string> nonempty_value(const std::string& name) const;
    /// The value of a required operand.
    [[nodiscard]] const std::string& operand(const std::string& name) const { return given.at(name).front(); }
    [[nodiscard]] std::vector<std::string> values(const std::string& name) const;
    /// Refuses anything but a whole number from `least` to `most`.
    [[nodiscard]] std::optional<int> integer(const std::string& name, int least, int most) const;

    /// The value of --threads, or 0 to leave the choice to the scheme.
    [[nodiscard]] int threads() const;
};

struct Command {
    std::string name;  ///< "run", or "plugin list" for a command in the group "plugin".
    std::string summary;
    std::vector<Operand> operands;
    std::vector<Option> options;             ///< Beside `common_options`.
    int (*run)(const Arguments&) = nullptr;  ///< Returns the exit status. Null for a group.
    int rank = 100;                          ///< The help lists commands by rank, then by name.
    bool uses_mpi = false;                   ///< Any other command is refused under mpirun.
};

/// --json, --quiet and --plugin-path, which every command takes.
[[nodiscard]] std::vector<Option> common_options();
/// The parser answers it, for every command.
[[nodiscard]] Option help_option();
[[nodiscard]] Option set_option();
[[nodiscard]] Option threads_option();
[[nodiscard]] Option allow_unstable_option();

/// A static object of this type adds a command.
struct Registration {
    explicit Registration(Command command);
};

/// In the order of the help.
[[nodiscard]] std::vector<Command> registered_commands();

}  // namespace lozenge::cli
