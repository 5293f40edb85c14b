#pragma once

#include <string>
#include <vector>

#include "problem/problem.hpp"

namespace lozenge {

/// Absorbing layers that cover the initial data, that are too thin for their waves or for the mesh, or that pull on a
/// potential or on a background that moves. Each message begins with the job's key.
[[nodiscard]] std::vector<std::string> layer_warnings(const Problem& problem);

}  // namespace lozenge
