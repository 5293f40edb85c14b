// One thread of a scan. It learns what to do, and hands in what it has done, through notes that can cross between
// ranks.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <tuple>
#include <vector>

#include "run/context.hpp"
#include "run/scan_plan.hpp"

namespace lozenge {

inline constexpr std::int64_t no_point = -1;

struct ScanNote {
    std::int64_t point = no_point;
    std::vector<FrameBatch> batches;  ///< None, or one for each output.
    bool is_free = false;             ///< The worker has left the point, and wants another.
    PointOutcome outcome;             ///< If so. Pending for a point that was stopped.
    std::vector<std::string> warnings;
    int signal = 0;  ///< That the worker's process has caught.

    static auto members(auto& self) {
        return std::tie(self.point, self.batches, self.is_free, self.outcome, self.warnings, self.signal);
    }
};

struct ScanAnswer {
    std::int64_t point = no_point;  ///< The next, for a worker that is free.
    bool stop = false;
};

/// Solves points until there are no more. `ask` must not throw.
void work_on_scan(const ScanPlan& plan, const Context& context, const std::function<ScanAnswer(const ScanNote&)>& ask);

}  // namespace lozenge
