// Initial data that do not fit the PDE's constraints. Each message begins with the job's key.
#pragma once

#include <string>
#include <vector>

#include "analysis/initial_survey.hpp"

namespace lozenge {

/// Data that break an equation with no time derivative, fields that such an equation leaves in doubt, and data given
/// for a field that the PDE fixes, such as w, which differ from what it gives. In several dimensions the
/// scheme looks for the first of these.
[[nodiscard]] std::vector<std::string> constraint_warnings(const Problem& problem, const InitialSample& sample);

}  // namespace lozenge
