// The conditions on one wall.
#pragma once

#include <vector>

#include "job/job.hpp"
#include "job/values.hpp"

namespace lozenge::input {

/// In the job's order. A complex condition gives two.
[[nodiscard]] std::vector<WallCondition> read_wall(const Entry& wall, int axis, Side side, const Values& values,
                                                   const Job& job);

}  // namespace lozenge::input
