// The box scheme is stable at any step, so its default step is a matter of accuracy alone.
#pragma once

#include "scheme/problem.hpp"

namespace lozenge {

/// A step at which the error in time is about that in space: the typical wave of the data moves a fraction of a cell
/// in it, and it resolves whatever drives the problem. It is 1, 2, 2.5 or 5 times a power of ten, so that round times
/// are whole steps, where the scheme is at its most accurate.
[[nodiscard]] double default_box_step(const Problem& problem, double end_time);

}  // namespace lozenge
