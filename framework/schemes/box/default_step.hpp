// The box scheme is stable at any step, so its default step is a matter of accuracy alone.
#pragma once

#include "problem/irregularities.hpp"

namespace lozenge {

/// A step at which the error in time is about that in space: the typical wave of the data moves a fraction of a cell
/// in it. It is a `fitted_step`, since the scheme is at its most accurate at whole steps.
[[nodiscard]] double default_box_step(const Problem& problem, const Irregularities& irregular, double end_time);

}  // namespace lozenge
