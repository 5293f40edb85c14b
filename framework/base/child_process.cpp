#include "base/child_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>

#include "base/error.hpp"

namespace lozenge {
namespace {

[[noreturn]] void be_the_child(const std::function<void(int)>& work, int output) noexcept {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    work(output);
    _exit(0);
}

/// Reads until the writer is gone. Returns false if it falls silent for too long.
bool collect_output(int descriptor, std::optional<std::chrono::milliseconds> patience, std::string& output) {
    const int timeout = patience ? static_cast<int>(patience->count()) : -1;
    std::array<char, 4096> buffer{};
    while (true) {
        pollfd watched{descriptor, POLLIN, 0};
        const int ready = poll(&watched, 1, timeout);
        if (ready == 0) return false;
        const ssize_t count = ready > 0 ? read(descriptor, buffer.data(), buffer.size()) : -1;
        if (count > 0) output.append(buffer.data(), count);
        if (count == 0 || (count < 0 && errno != EINTR)) return true;
    }
}

/// Makes `input` this process's standard input. Another process writes it, since a pipe holds only so much.
void feed_standard_input(std::string_view input, int output) {
    std::array<int, 2> ends{};
    const pid_t writer = pipe2(ends.data(), O_CLOEXEC) == 0 ? fork() : -1;
    if (writer < 0) _exit(program_not_found);
    if (writer > 0) {
        dup2(ends[0], STDIN_FILENO);
        return;
    }
    close(ends[0]);
    close(output);
    while (!input.empty()) {
        const ssize_t count = write(ends[1], input.data(), input.size());
        if (count < 0 && errno != EINTR) break;
        if (count > 0) input.remove_prefix(count);
    }
    _exit(0);
}

/// The list that exec takes, which ends in a null pointer.
std::vector<char*> argument_list(std::vector<std::string>& words) {
    std::vector<char*> arguments(words.size() + 1);
    for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
    return arguments;
}

/// `collect` reads the child's output from a descriptor, and returns false if it gives up. The child is then killed,
/// as it is if `collect` throws.
ChildOutcome supervise(const std::function<void(int)>& work, const std::function<bool(int, std::string&)>& collect) {
    std::fflush(nullptr);
    std::array<int, 2> ends{};
    const pid_t child = pipe2(ends.data(), O_CLOEXEC) == 0 ? fork() : -1;
    if (child < 0) fail("Cannot start a child process: {}.", std::strerror(errno));
    if (child == 0) be_the_child(work, ends[1]);

    close(ends[1]);
    const auto reap = [&](bool kills) {
        close(ends[0]);
        if (kills) kill(child, SIGKILL);
        int status = 0;
        while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
        return status;
    };
    ChildOutcome outcome;
    try {
        outcome.timed_out = !collect(ends[0], outcome.output);
    } catch (...) {
        reap(true);
        throw;
    }
    const int status = reap(outcome.timed_out);
    if (WIFSIGNALED(status)) outcome.signal = WTERMSIG(status);
    if (WIFEXITED(status)) outcome.status = WEXITSTATUS(status);
    return outcome;
}

}  // namespace

ChildOutcome run_in_child(const std::function<void(int)>& work, std::optional<std::chrono::seconds> patience) {
    return supervise(work, [&](int from, std::string& output) { return collect_output(from, patience, output); });
}

ChildOutcome run_filter(std::vector<std::string> words, std::string_view input,
                        const std::function<void()>& while_waiting) {
    const std::vector<char*> arguments = argument_list(words);
    // The copy makes only system calls, which need no lock that another thread may have held.
    const auto become_program = [&](int output) {
        feed_standard_input(input, output);
        dup2(output, STDOUT_FILENO);
        dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDERR_FILENO);
        execvp(arguments[0], arguments.data());
        _exit(program_not_found);
    };
    return supervise(become_program, [&](int from, std::string& output) {
        // The last call comes after the end, since the Ctrl-C that the caller looks for may have ended the program too.
        for (bool has_ended = false; !has_ended;) {
            has_ended = collect_output(from, std::chrono::milliseconds(100), output);
            if (while_waiting) while_waiting();
        }
        return true;
    });
}

ChildOutcome run_program(std::vector<std::string> words) {
    const std::vector<char*> arguments = argument_list(words);
    return run_in_child([&](int output) {
        dup2(output, STDOUT_FILENO);
        dup2(output, STDERR_FILENO);
        execvp(arguments[0], arguments.data());
        std::perror(arguments[0]);
        _exit(program_not_found);
    });
}

}  // namespace lozenge
