// Waves that are too short for the points pass for long ones, or vanish in the Nyquist mode. The modes cannot show
// that.
#pragma once

#include <optional>
#include <string>

#include "schemes/fourier/basis.hpp"

namespace lozenge::fourier {

/// Compares the initial data with their series between the points, on the lines through the problem's focus.
[[nodiscard]] std::optional<std::string> aliasing_warning(const Problem& problem, const Basis& basis);

}  // namespace lozenge::fourier
