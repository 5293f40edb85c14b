// Runs the points of a scan side by side, on threads and ranks, into the job's outputs.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "run/outputs.hpp"
#include "run/scan_plan.hpp"

namespace lozenge {

/// Only the first rank's is filled in.
struct ScanSummary {
    struct Fault {
        std::size_t point;
        PointOutcome outcome;
    };

    std::size_t done = 0;
    std::size_t faulty = 0;  ///< Refused or failed.
    std::size_t run_now = 0;
    std::size_t stopped = 0;  ///< Those among `done` that the job's `stop` ended.
    std::vector<Fault> first_faults;
    int threads = 1;               ///< On the first rank.
    int signal = 0;                ///< That stopped the scan.
    std::vector<Dataset> results;  ///< One for each output, if the context asks for them.
};

/// Called on the first rank, from one thread at a time, for each point that has ended.
using PointListener =
    std::function<void(std::size_t point, const PointOutcome&, const std::vector<std::string>& warnings)>;

/// Under `Existing::resume`, results that exist are kept, and only points that are pending or were refused are run.
[[nodiscard]] ScanSummary run_scan(const ScanPlan& plan, const Ranks& ranks, const Context& context,
                                   const PointListener& on_point);

}  // namespace lozenge
