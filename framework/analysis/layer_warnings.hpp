#pragma once

#include <string>
#include <vector>

#include "scheme/problem.hpp"

namespace lozenge {

/// An absorbing layer pulls every field towards its value at rest. That creates fields where a potential has a slope or
/// is left with a step. Each message begins with the job's key.
[[nodiscard]] std::vector<std::string> layer_warnings(const Problem& problem);

}  // namespace lozenge
