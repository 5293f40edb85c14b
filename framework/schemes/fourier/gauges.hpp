// The ramp fixes each potential's jump for all time, and so the mean of its slope, such as the mean of KdV's u. A PDE
// that changes that mean cannot be solved here.
#pragma once

#include "schemes/fourier/equations.hpp"

namespace lozenge::fourier {

/// Refuses damping that would change it.
void check_gauges(const Problem& problem);

/// How far the modes miss the linear constraints among the fields that evolve, as a share of their terms. The steps
/// keep these, but for one that only a changing jump could keep.
[[nodiscard]] double constraint_misfit(const Equations& equations, const Modes& z);
/// Fails if the misfit has grown, as it does under a source with a mean.
void require_fixed_jumps(const Equations& equations, const Modes& z, double first_misfit, double t);

}  // namespace lozenge::fourier
