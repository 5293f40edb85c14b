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
    std::vector<Fault> first_faults;
    int threads = 1;  ///< On the first rank.
    int signal = 0;   ///< That stopped the scan.
};

/// Called on the first rank, from one thread at a time.
struct ScanListener {
    /// Many times a second, with the points that have ended and the number that this scan has to run.
    std::function<void(std::size_t ended, std::size_t total)> on_progress;
    std::function<void(std::size_t point, const PointOutcome&, const std::vector<std::string>& warnings)> on_point;
};

/// With `resuming`, results that exist are kept, and only points that are pending or were refused are run.
/// `threads` may be 0, for one on each core.
[[nodiscard]] ScanSummary run_scan(const ScanPlan& plan, const Ranks& ranks, bool resuming, int threads,
                                   const ScanListener& listener);

}  // namespace lozenge
