// A default step for a scheme that is stable at any step.
#pragma once

#include "problem/irregularities.hpp"

namespace lozenge {

/// A step up to `longest`, of which each of so many `parts` resolves whatever drives the problem. The run takes 1, 2, 4
/// or 5 times a power of ten of them, so that round fractions of it are whole steps. If the medium jumps in time, that
/// holds for the time up to its first jump instead.
[[nodiscard]] double fitted_step(const Problem& problem, const Irregularities& irregular, double end_time,
                                 double longest, int parts);

}  // namespace lozenge
