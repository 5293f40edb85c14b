// Set-ups that can be solved, but are unlikely to be what was meant. Each message begins with the job's key.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/initial_survey.hpp"

namespace lozenge {

/// Data that are plainly under-resolved.
[[nodiscard]] std::vector<std::string> resolution_warnings(const Problem& problem, int stages,
                                                           const std::vector<FieldSurvey>& surveys);
/// Data that are smooth enough themselves, but not for the derivatives that a chain of constraints takes of them.
[[nodiscard]] std::optional<std::string> noise_warning(const Problem& problem, int stages);
/// As `resolution_warnings`, for parameters and rates of damping.
[[nodiscard]] std::vector<std::string> medium_resolution_warnings(const Problem& problem, int stages);
/// Wall data that the initial state does not meet. `sample` gives the size of each field.
[[nodiscard]] std::vector<std::string> wall_warnings(const Problem& problem, const InitialSample& sample,
                                                     double end_time);

}  // namespace lozenge
