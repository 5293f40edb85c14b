#pragma once

#include "problem/problem.hpp"

namespace lozenge {

/// z(right) = z(left) + jump makes sense only if adding the jump to z leaves the PDE as it is. Refuses other jumps.
void check_jump(const Problem& problem);

}  // namespace lozenge
