#pragma once

#include "problem/problem.hpp"

namespace lozenge {

/// The speed of the fastest waves that the layer on one side must absorb. Where the PDE has a greatest speed it is
/// that one, in the layer. Otherwise it is the group speed that the data's short waves have there.
[[nodiscard]] double layer_speed(const Problem& problem, Side side);

}  // namespace lozenge
