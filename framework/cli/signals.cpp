#include "cli/signals.hpp"

#include <atomic>
#include <csignal>
#include <ctime>

namespace lozenge::cli {
namespace {

std::atomic<int> caught_signal{0};
std::atomic<std::time_t> caught_at{0};

// Tools such as timeout send the same signal twice at once, so only a later one means impatience.
void note_signal(int number) {
    const std::time_t now = std::time(nullptr);
    if (std::time_t never = 0; caught_at.compare_exchange_strong(never, now)) {
        caught_signal = number;
    } else if (now - caught_at >= 2) {
        std::signal(number, SIG_DFL);
        std::raise(number);
    }
}

}  // namespace

void survive_file_size_limit() { std::signal(SIGXFSZ, SIG_IGN); }

void catch_stop_signals() {
    struct sigaction action {};
    action.sa_handler = note_signal;
    action.sa_flags = SA_RESTART;
    sigaction(SIGINT, &action, nullptr);
    sigaction(SIGTERM, &action, nullptr);
    sigaction(SIGUSR1, &action, nullptr);
    if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) sigaction(SIGHUP, &action, nullptr);  // nohup has the last word.
    std::signal(SIGPIPE, SIG_IGN);
}

int stop_signal() { return caught_signal; }

}  // namespace lozenge::cli
