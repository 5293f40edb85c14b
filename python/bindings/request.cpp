#include "request.hpp"

#include <algorithm>

namespace lozenge::python {

Request::Request() {
    options.cancelled = [this] {
        if (std::this_thread::get_id() == caller_) call_listener_if_due();
        return stopping_.load();
    };
    options.on_progress = [this](double fraction, const std::string& label) {
        const std::lock_guard lock(mutex_);
        progress_ = {fraction, label};
    };
    const auto logger = [this](bool is_warning) {
        return [this, is_warning](const std::string& line) {
            const std::lock_guard lock(mutex_);
            log_.emplace_back(is_warning, line);
        };
    };
    options.on_note = logger(false);
    options.on_warning = logger(true);
}

void Request::set_function(const std::string& field, const py::function& function) {
    const py::handle reference = functions_.emplace_back(py::handle(function));
    using Coordinates = std::span<const double>;
    options.initial[field] = [reference](Coordinates x, Coordinates y, Coordinates z, std::span<double> values) {
        if (values.empty()) return;
        const py::gil_scoped_acquire acquire;
        py::list axes;
        for (const Coordinates axis : {x, y, z}) {
            if (!axis.empty()) axes.append(Values{{axis.begin(), axis.end()}});
        }
        const std::vector<double> given = numbers_of(reference()(*axes));
        if (given.size() != values.size()) throw py::value_error("The function must give one value for each point.");
        std::copy(given.begin(), given.end(), values.begin());
    };
}

std::pair<double, std::string> Request::progress() {
    const std::lock_guard lock(mutex_);
    return progress_;
}

py::list Request::take_log() {
    std::unique_lock lock(mutex_);
    const auto taken = std::exchange(log_, {});
    lock.unlock();
    py::list lines;
    for (const auto& [is_warning, line] : taken) lines.append(py::make_tuple(is_warning, text_of(line)));
    return lines;
}

void Request::begin(py::handle listener) {
    caller_ = std::this_thread::get_id();
    listener_ = listener;
    next_call_ = Clock::now() + interval;
    interruption_ = py::none();
    stopping_ = false;
    const std::lock_guard lock(mutex_);
    progress_ = {};
}

void Request::call_listener_if_due() {
    if (stopping_ || Clock::now() < next_call_) return;
    const py::gil_scoped_acquire acquire;
    try {
        if (PyErr_CheckSignals() != 0) throw py::error_already_set();
        listener_();
    } catch (const py::error_already_set& error) {
        interruption_ = error.value();
        stopping_ = true;
    }
    next_call_ = Clock::now() + interval;
}

}  // namespace lozenge::python
