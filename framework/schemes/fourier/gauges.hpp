// A ramp that cannot move, as those of problem/moving_ramps.hpp do, fixes a potential's jump for all time, and so the
// mean of its slope. A PDE that changes that mean cannot be solved here.
#pragma once

#include "schemes/fourier/equations.hpp"

namespace lozenge::fourier {

/// Refuses damping that would change it.
void check_gauges(const Problem& problem);

/// Names data whose means along x the PDE does not allow. `met` is `given` once it meets the constraints.
[[nodiscard]] std::optional<std::string> line_means_warning(const Equations& equations, const Modes& given,
                                                            const Modes& met, double plain_change);

/// The same for any constraint of a typed equation, in the name of the unknown that has changed.
[[nodiscard]] std::optional<std::string> changed_unknown_warning(const Equations& equations, const Modes& given,
                                                                 const Modes& met, double plain_change);

/// How far the modes miss the linear constraints among the fields that evolve, as a share of their terms. The steps
/// keep these, but for one that only a changing jump could keep.
[[nodiscard]] double constraint_misfit(const Equations& equations, const Modes& z);
/// Fails if the misfit has grown, as it does under a source with a mean.
void require_fixed_jumps(const Equations& equations, const Modes& z, double first_misfit, double t);

}  // namespace lozenge::fourier
