#pragma once

#include "problem/problem.hpp"

namespace lozenge {

/// From the fields that are given so far, and the terms of the PDE. The data set the length. A wave of that length
/// sets the time and the ratios of the fields. The largest of the data, or else of what drives them, sets the
/// amplitude.
[[nodiscard]] Scales find_scales(const Problem& problem, double end_time);

}  // namespace lozenge
