// What drives a problem, as functions of t alone. They refer to the problem, which must outlive them.
#pragma once

#include "numerics/jumps.hpp"
#include "problem/problem.hpp"

namespace lozenge {

/// The medium's functions at eight places, or at one if it is uniform. There are none if it is steady.
[[nodiscard]] Functions medium_in_time(const Problem& problem);

/// Those of the walls' values that depend on t.
[[nodiscard]] Functions wall_data_in_time(const Problem& problem);

}  // namespace lozenge
