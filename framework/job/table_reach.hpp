#pragma once

#include <string>
#include <vector>

#include "job/job.hpp"
#include "job/values.hpp"

namespace lozenge::input {

/// Refuses a formula that reads a table where that has no value, and warns where an end value stands in for a tail that
/// has not settled. It looks at a sample of the job's places and times, so it cannot judge a table at a field.
void check_table_reach(const Entry& entry, const formula::ComplexFormula& value,
                       const std::vector<std::string>& variables, Job& job);

}  // namespace lozenge::input
