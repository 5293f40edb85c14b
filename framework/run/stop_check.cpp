#include "run/stop_check.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

namespace lozenge {

bool StopCheck::holds(double t, std::span<const double> measurements, const Ranks& ranks,
                      const std::function<void(const std::string&)>& warn) {
    if (!condition_) return false;
    const double value = ranks.share(ranks.is_first() ? condition_->evaluate(time_.turned(t), measurements) : 0.0);
    if (std::isnan(value)) {
        if (!std::exchange(was_undefined_, true)) {
            warn(fmt::format(
                "{}: stop: is undefined at t = {}, and the run goes on for as long as it is. Look for 0/0, or for an "
                "argument out of range.",
                job_name_, time_.turned(t)));
        }
        return false;
    }
    if (value != 0 && t == time_.start) {
        warn(fmt::format(
            "{}: stop: holds from the start, so the run ends with its first frame. To test it only later, multiply it "
            "by (t {} {}).",
            job_name_, time_.backwards ? '<' : '>', time_.turned(t)));
    }
    return value != 0;
}

}  // namespace lozenge
