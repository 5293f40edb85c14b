// Tests the job's `stop` at the frames of its first output.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "job/job.hpp"
#include "run/ranks.hpp"

namespace lozenge {

class StopCheck {
public:
    explicit StopCheck(const Job& job) : condition_(job.stop), time_(job.time), job_name_(job.file.string()) {}

    /// False if the job has no condition, or if that is undefined. Every rank must call it, and all get the answer and
    /// any warning. Only the first needs the `measurements`, in the order of `Meter::quantities`.
    [[nodiscard]] bool holds(double t, std::span<const double> measurements, const Ranks& ranks,
                             const std::function<void(const std::string&)>& warn);

private:
    std::optional<StopCondition> condition_;
    TimeSettings time_;
    std::string job_name_;
    bool was_undefined_ = false;
};

}  // namespace lozenge
