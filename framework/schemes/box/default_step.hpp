// The box scheme is stable at any step, so its default step is a matter of accuracy alone.
#pragma once

#include "problem/irregularities.hpp"

namespace lozenge {

/// A step at which the error in time is about that in space: the typical wave of the data moves a fraction of a cell
/// in it, and it resolves whatever drives the problem. The run takes 1, 2, 4 or 5 times a power of ten of them, so that
/// round fractions of it are whole steps, where the scheme is at its most accurate. If the medium jumps in time, that
/// holds for the time up to its first jump instead.
[[nodiscard]] double default_box_step(const Problem& problem, const Irregularities& irregular, double end_time);

}  // namespace lozenge
