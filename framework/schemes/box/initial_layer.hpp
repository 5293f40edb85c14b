// A constraint must hold at all times, so its time derivatives are constraints too: |u|² = 1 asks for u·u_t = 0. Data
// that break one of those, at any depth, show it in the box scheme's first step. However short that is, they leap.
#pragma once

#include <optional>
#include <string>

#include "problem/problem.hpp"

namespace lozenge {

/// A warning that names the field that leaps. It costs nothing unless some constraint binds the fields that evolve.
[[nodiscard]] std::optional<std::string> initial_layer_warning(const Problem& problem, int stages, double step);

}  // namespace lozenge
