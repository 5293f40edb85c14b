// What is wrong with a method or its step, in words. Each message has the job's key, the cause and the mend.
#pragma once

#include <string>
#include <vector>

#include "job/job.hpp"
#include "schemes/diamond/stability/stability.hpp"

namespace lozenge {

/// Empty for the verdict `stable`.
[[nodiscard]] std::string objection_to(const Job& job, const WaveSpeeds& waves, const Stability::Finding& found,
                                       double step);

/// For a diamond scheme that is stable, but will be inaccurate.
[[nodiscard]] std::vector<std::string> diamond_warnings(const Job& job, const Stability& stability,
                                                        const Stability::Finding& found,
                                                        const Discretisation& settings);

/// Refuses an absurd number of steps, and steps that are lost in the round-off of t.
void require_countable_steps(const TimeSettings& time, double step);

}  // namespace lozenge
