// A problem in several dimensions, seen along one line. What is known of problems in one dimension then serves there
// too: wave speeds, scales, jumps, walls and layers are judged axis by axis.
#pragma once

#include "problem/problem.hpp"

namespace lozenge {

/// The problem in one dimension on the line through `problem.focus` along an axis, for solutions that vary along that
/// line alone. Its x is that axis, and its L is that axis's. A problem in one dimension is its own section.
[[nodiscard]] Problem section_along(const Problem& problem, int axis);

}  // namespace lozenge
