// All that can be known of a run before it starts.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "run/context.hpp"
#include "run/prepare.hpp"

namespace lozenge {

struct StateGrowth {
    double x = 0;
    double pde = 0;                      ///< The PDE's own rate.
    std::optional<SchemeGrowth> scheme;  ///< For a scheme that can add growth, and is solvable.
};

struct CheckReport {
    MethodChoice method;
    WaveSpeeds waves;
    std::vector<StateGrowth> states;  ///< The background first.
    std::optional<Solvability> solvability;
    std::optional<RunPlan> plan;
    std::vector<std::string> warnings;
    Message refusal;  ///< Empty, or what `run`, or `scan` at one of its points, would refuse the job with.
};

/// Refuses only what `assess_method` does. Nothing is written.
[[nodiscard]] CheckReport check_job(const Job& job, const Context& context);

}  // namespace lozenge
