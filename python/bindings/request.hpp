// A job and its options, and the link between the engine's threads and Python while it is solved.
//
// The engine is always entered without the GIL, so any of its threads can take the GIL to call a user's function. Its
// other callbacks only leave word here. The thread that made the call passes that on ten times a second, and Python's
// signal handlers run then.
#pragma once

#include <atomic>
#include <chrono>
#include <future>
#include <lozenge/simulation.hpp>
#include <mutex>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "values.hpp"

namespace lozenge::python {

class Request {
public:
    Request();

    JobInput job;
    Options options;

    /// Only a weak reference is kept, since Python's collector cannot see a cycle that passes through the engine.
    void set_function(const std::string& field, const py::function& function);

    /// Does the work on this thread. Now and then it calls `listener()`, which may raise an exception to stop it.
    template <class Work>
    auto attend(py::handle listener, const Work& work) {
        begin(listener);
        const py::gil_scoped_release release;
        return work();
    }

    /// The same for work whose first thread may wait long for the others, and so would not hear Ctrl-C.
    template <class Work>
    auto attend_from_outside(py::handle listener, const Work& work) {
        return attend(listener, [&] {
            auto answer = std::async(std::launch::async, work);
            while (answer.wait_for(interval) != std::future_status::ready) call_listener_if_due();
            return answer.get();
        });
    }

    /// The part that is done, and its label.
    [[nodiscard]] std::pair<double, std::string> progress();
    /// The lines that have come since the last call. With each goes whether it is a warning.
    [[nodiscard]] py::list take_log();
    /// The exception that stopped the work, or None.
    [[nodiscard]] py::object take_interruption() { return std::exchange(interruption_, py::none()); }

private:
    using Clock = std::chrono::steady_clock;
    static constexpr std::chrono::milliseconds interval{100};

    void begin(py::handle listener);
    void call_listener_if_due();

    std::vector<py::weakref> functions_;
    std::atomic<bool> stopping_ = false;

    // Only the thread that made the call changes these.
    std::thread::id caller_;
    py::handle listener_;
    Clock::time_point next_call_;
    py::object interruption_ = py::none();

    std::mutex mutex_;  ///< For the two below. No thread waits for the GIL while it holds this.
    std::pair<double, std::string> progress_;
    std::vector<std::pair<bool, std::string>> log_;
};

}  // namespace lozenge::python
