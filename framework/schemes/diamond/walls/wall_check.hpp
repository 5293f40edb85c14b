#pragma once

#include <string>

#include "problem/problem.hpp"
#include "schemes/diamond/walls/wall_equations.hpp"

namespace lozenge {

/// B, after refusing the wrong number of conditions, or a set that makes the wall's system singular or unstable.
[[nodiscard]] Matrix checked_wall_conditions(const Problem& problem, const DiamondShape& shape, Side side,
                                             const Matrix& jacobian);

/// The message for a wall whose equations are too sensitive to solve, because the step is far below the stable limit.
[[nodiscard]] std::string short_step_objection(Side side, int stages);

}  // namespace lozenge
