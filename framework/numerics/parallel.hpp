#pragma once

#include <chrono>
#include <cstdint>
#include <functional>

namespace lozenge {

using Task = std::function<void(std::int64_t, int)>;

/// Calls `task(k, thread)` for each k below `count`, with `thread` below `threads`. If tasks throw, the exception of
/// the lowest k is rethrown, so that a message does not depend on the number of threads.
/// Returns the calling thread's time at work, without its wait for the others.
std::chrono::nanoseconds run_in_parallel(std::int64_t count, int threads, const Task& task);

/// Runs short parallel loops over and over. On a busy machine each loop can wait a whole time slice for a thread that
/// has no core. The team notices when that makes it slower than one thread, and works with one for a while.
class Team {
public:
    explicit Team(int threads) : threads_(threads) {}

    [[nodiscard]] int threads() const { return threads_; }
    void run(std::int64_t count, const Task& task);

private:
    int threads_;
    std::chrono::nanoseconds time_saved_{0};
    std::chrono::steady_clock::time_point alone_until_;
};

/// The number of threads that OpenMP would use.
[[nodiscard]] int available_threads();

}  // namespace lozenge
