// Set-ups that can be solved, but are unlikely to be what was meant. Each message begins with the job's key.
#pragma once

#include <string>
#include <vector>

#include "analysis/initial_survey.hpp"

namespace lozenge {

using Warnings = std::vector<std::string>;

/// Data that are plainly under-resolved.
[[nodiscard]] Warnings resolution_warnings(const Problem& problem, int stages, const std::vector<FieldSurvey>& surveys);
/// Data whose values or slopes do not match at the ends of a periodic mesh.
[[nodiscard]] Warnings periodicity_warnings(const Problem& problem, const std::vector<FieldSurvey>& surveys);
/// Wall data that the initial state does not meet. `sample` gives the size of each field.
[[nodiscard]] Warnings wall_warnings(const Problem& problem, const InitialSample& sample, double end_time);

/// A layer pulls every field towards its value at rest. That creates fields where a potential has a slope or is left
/// with a step.
[[nodiscard]] Warnings layer_warnings(const Problem& problem);
/// Data given for a field that the PDE fixes, such as w, which differ from what it gives.
[[nodiscard]] Warnings ignored_data_warnings(const Problem& problem, const InitialSample& sample);

}  // namespace lozenge
