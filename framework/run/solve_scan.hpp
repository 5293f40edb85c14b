// A whole scan, from the job to the results. Every front end goes through it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "run/context.hpp"
#include "run/scan.hpp"

namespace lozenge {

struct SolvedScan {
    const Job& job;
    ScanSummary summary;
    std::vector<std::int64_t> frames;  ///< Of each point, in each output.
    std::vector<std::string> warnings;
    double seconds;
    int ranks;
    Storage storage;

    [[nodiscard]] std::int64_t points() const { return static_cast<std::int64_t>(scan_size(job)); }
    /// What to say if some points failed.
    [[nodiscard]] std::string error() const;
};

/// Only the first rank gets an answer.
[[nodiscard]] std::optional<SolvedScan> solve_scan(const Job& job, const Context& context);

}  // namespace lozenge
