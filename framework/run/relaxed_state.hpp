// From a job to its state of least energy, with the figures that a result stores. Nothing here writes or logs.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "relax/relax.hpp"
#include "run/prepare.hpp"
#include "run/time_loop.hpp"

namespace lozenge {

/// The scheme and the nodes are those that a run of the job would have. Each output has one frame, and after the usual
/// quantities a multiplier for each held invariant, the residual and the iterations.
[[nodiscard]] RunPlan plan_relaxation(const Job& job, int threads);

struct RelaxedState {
    std::shared_ptr<const Problem> problem;  ///< The job's, on the method's mesh.
    Relaxation found;
    std::vector<std::string> warnings;
    // These two are empty if it was stopped.
    FieldValues nodes;
    std::vector<double> measurements;  ///< Of the quantities of the plan's layouts.

    [[nodiscard]] bool is_finished() const { return found.outcome == RelaxOutcome::converged; }
    [[nodiscard]] Frame frame() const { return {problem->start_time, nodes, measurements, *found.state}; }
};

/// It has converged, unless `progress` stopped it. No minimum, or none that was reached, is a `Failure`.
[[nodiscard]] RelaxedState relaxed_state(const Job& job, const RunPlan& plan,
                                         const std::function<bool(const RelaxProgress&)>& progress);

}  // namespace lozenge
