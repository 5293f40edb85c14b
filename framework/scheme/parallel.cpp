#include "scheme/parallel.hpp"

#include <omp.h>

#include <algorithm>
#include <exception>

namespace lozenge {

using Clock = std::chrono::steady_clock;

std::chrono::nanoseconds run_in_parallel(std::int64_t count, int threads, const Task& task) {
    if (threads == 1) {
        const Clock::time_point begun = Clock::now();
        for (std::int64_t k = 0; k < count; ++k) task(k, 0);
        return Clock::now() - begun;
    }
    // Work is uneven, since a soliton takes more iterations than the vacuum. Many chunks per thread even it out.
    const std::int64_t chunk = std::clamp<std::int64_t>(count / (16 * threads), 1, 32);
    std::int64_t first_failed = count;
    std::exception_ptr error;
    std::chrono::nanoseconds at_work{0};
#pragma omp parallel num_threads(threads)
    {
        const Clock::time_point begun = Clock::now();
#pragma omp for schedule(dynamic, chunk) nowait
        for (std::int64_t k = 0; k < count; ++k) {
            try {
                task(k, omp_get_thread_num());
            } catch (...) {
#pragma omp critical(lozenge_failed_task)
                if (k < first_failed) {
                    first_failed = k;
                    error = std::current_exception();
                }
            }
        }
        if (omp_get_thread_num() == 0) at_work = Clock::now() - begun;
    }
    if (error) std::rethrow_exception(error);
    return at_work;
}

void Team::run(std::int64_t count, const Task& task) {
    using namespace std::chrono_literals;
    const Clock::time_point begun = Clock::now();
    const int threads = begun < alone_until_ ? 1 : threads_;
    const std::chrono::nanoseconds at_work = run_in_parallel(count, threads, task);
    if (threads == 1) return;
    const Clock::time_point ended = Clock::now();
    time_saved_ = std::min<std::chrono::nanoseconds>(time_saved_ + threads * at_work - (ended - begun), 20ms);
    if (time_saved_ > -2ms) return;
    alone_until_ = ended + std::min<std::chrono::nanoseconds>(-20 * time_saved_, 1s);
    time_saved_ = 0ms;
}

int available_threads() { return omp_in_parallel() != 0 ? 1 : omp_get_max_threads(); }

}  // namespace lozenge
