#pragma once

#include "schemes/box/state.hpp"

namespace lozenge {

/// `bottom` and `before` at step 0.
[[nodiscard]] BoxState initial_box_state(const Problem& problem, const BoxShape& shape, int threads);

}  // namespace lozenge
