#pragma once

#include "problem/problem.hpp"

namespace lozenge {

/// The point of the grid at which the initial data stand out most from their background. Where they are flat, it is
/// that at which the medium does.
[[nodiscard]] std::array<double, max_axes> find_focus(const Problem& problem);

}  // namespace lozenge
