// Whether walls are well posed, for the box scheme. It solves along the whole row, so it would accept any conditions
// that are right in number, even all on one side.
#pragma once

#include "problem/problem.hpp"

namespace lozenge {

/// Refuses the wrong number of conditions on either wall, and conditions under which short waves grow.
void check_box_walls(const Problem& problem);

}  // namespace lozenge
