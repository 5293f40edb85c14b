// Loads a job that is to be solved, so that a typed equation is derived once at most: not when a run goes on, and not
// on every rank.
#pragma once

#include <filesystem>

#include "job/job.hpp"
#include "run/launch.hpp"
#include "run/ranks.hpp"

namespace lozenge {

/// Every one of the `processes`, which may be null, must call it. `output`, unless it is empty, is the file of the
/// job's first output.
[[nodiscard]] Job load_to_solve(JobRequest request, const std::filesystem::path& output, bool resuming,
                                Processes* processes);

/// The first rank derives any forms that only some points of the scan need, and every rank learns them.
void share_forms_of_scan(const Job& job, const Ranks& ranks);

}  // namespace lozenge
