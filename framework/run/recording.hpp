// A run that writes the job's outputs and its checkpoints.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "run/outputs.hpp"
#include "run/restart.hpp"
#include "run/time_loop.hpp"

namespace lozenge {

/// Only the first rank's is whole.
struct Recording {
    LoopOutcome outcome;
    std::vector<std::int64_t> frames;  ///< In each output.
    int signal = 0;                    ///< That stopped the run, on any rank.
    SolveStatistics statistics;        ///< Of all the ranks together.
};

/// What the caller hears of a run as it goes on.
struct RunListener {
    std::function<void(double time)> show_progress;
    std::function<void(const std::string&)> warn;
};

/// Goes on from `restart`, if there is one, whose state must have been restored. Otherwise old results are replaced,
/// once all the new files have been made; under `Existing::resume` they must be of this job. After a `Failure` the
/// files are closed with their whole frames, and its message says how many there are.
[[nodiscard]] Recording record_run(const Job& job, const RunPlan& plan, PreparedRun& run, const Ranks& ranks,
                                   Existing existing, const std::optional<Restart>& restart,
                                   const RunListener& listener);

}  // namespace lozenge
