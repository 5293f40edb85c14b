// Finds the top of a narrow peak from a point on its flank, however far down that is.
#pragma once

#include <functional>

#include "numerics/linear_algebra.hpp"

namespace lozenge {

/// One height for each of some points, which have a row each and a column for each coordinate.
using Heights = std::function<Vector(const Matrix& points)>;

/// The highest point that searches along each coordinate in turn reach, between `low` and `high`.
[[nodiscard]] Vector ascended(const Heights& heights, Vector point, const Vector& low, const Vector& high);

}  // namespace lozenge
