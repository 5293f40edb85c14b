#pragma once

#include <string>
#include <vector>

#include "analysis/initial_survey.hpp"

namespace lozenge {

/// Data whose values or slopes do not match at the ends of a periodic mesh. Each message begins with the job's key.
[[nodiscard]] std::vector<std::string> periodicity_warnings(const Problem& problem,
                                                            const std::vector<FieldSurvey>& surveys);

}  // namespace lozenge
