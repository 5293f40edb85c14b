#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lozenge {

struct ChildOutcome {
    std::string output;
    int status = 0;  ///< Its exit status, if no signal ended it.
    int signal = 0;
    bool timed_out = false;

    [[nodiscard]] bool succeeded() const { return status == 0 && signal == 0; }
};

/// Calls `work` in a copy of this process, which must have only one thread. `work` gets a file descriptor to write its
/// `output` to, and what it prints goes to standard error. The child is killed if it writes nothing for `patience`.
[[nodiscard]] ChildOutcome run_in_child(const std::function<void(int)>& work,
                                        std::optional<std::chrono::seconds> patience = {});

/// The exit status of a program that could not be started.
inline constexpr int program_not_found = 127;

/// Runs a program from PATH, with no shell between. `output` is all that it printed.
[[nodiscard]] ChildOutcome run_program(std::vector<std::string> words);

/// The same, but the program reads `input` from a pipe. `output` is its standard output, and its errors are dropped.
/// This process may have several threads. `while_waiting` is called ten times a second, and ends the program by
/// throwing.
[[nodiscard]] ChildOutcome run_filter(std::vector<std::string> words, std::string_view input,
                                      const std::function<void()>& while_waiting = {});

}  // namespace lozenge
