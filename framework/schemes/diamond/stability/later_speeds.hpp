#pragma once

#include "problem/problem.hpp"

namespace lozenge {

/// Where wave speeds depend on the state, as in a Kerr medium, a run may meet faster waves than its initial data hold.
/// This is the greatest speed over the states that those data can be expected to reach. It is 0 if speeds are fixed.
[[nodiscard]] double fastest_later_speed(const Problem& problem);

}  // namespace lozenge
