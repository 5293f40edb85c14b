#pragma once

#include <optional>
#include <string>

#include "problem/problem.hpp"

namespace lozenge {

/// A parameter, a rate of damping, a source or wall data that change faster than a step can follow. The message begins
/// with the job's key.
[[nodiscard]] std::optional<std::string> drive_warning(const Problem& problem, double end_time, int stages,
                                                       double step);

}  // namespace lozenge
