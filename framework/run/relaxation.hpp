// The whole of `relax` for a job with no scan, from the job to the results. Every front end goes through it.
#pragma once

#include <string>
#include <vector>

#include "run/context.hpp"
#include "run/relaxed_state.hpp"

namespace lozenge {

struct SolvedRelaxation {
    const Job& job;
    MethodChoice method;
    RelaxedState state;
    std::vector<std::string> warnings;
    Storage storage = Storage::disk;
    double seconds = 0;
    int signal = 0;                ///< That stopped it. Nothing has then been written.
    std::vector<Dataset> results;  ///< One for each output, if the context asks for them.
};

/// `job.is_to_relax` must hold. A result appears only once it is whole, and holds a state that has converged.
[[nodiscard]] SolvedRelaxation solve_relaxation(const Job& job, const Context& context);

}  // namespace lozenge
