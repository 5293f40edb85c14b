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
    std::vector<Dataset> results;      ///< One for each output, if the context asks for them.
};

/// Goes on from `restart`, if there is one, whose state must have been restored. Otherwise old results are replaced,
/// once all the new files have been made; under `Existing::resume` they must be of this job. After a `Failure` the
/// files are closed with their whole frames, and its message says how many there are.
[[nodiscard]] Recording record_run(const Job& job, const RunPlan& plan, PreparedRun& run, const Ranks& ranks,
                                   const std::optional<Restart>& restart, const Context& context);

}  // namespace lozenge
