#pragma once

#include "scheme/box_state.hpp"

namespace lozenge {

/// `bottom` and `before` at step 0.
[[nodiscard]] BoxState initial_box_state(const Problem& problem, const BoxShape& shape, int threads);

}  // namespace lozenge
