// Between the fields that a user sees and the modes that are carried.
#pragma once

#include "schemes/fourier/equations.hpp"

namespace lozenge::fourier {

/// Those of the fields that evolve, less their ramps. Refuses data that are not finite.
[[nodiscard]] Modes initial_modes(const Equations& equations, const Grid& grid);

/// The slope that a moving ramp has beyond the fixed one, at this process's points. It is constant along x.
[[nodiscard]] std::vector<double> further_slopes(const Equations& equations, const Modes& carried,
                                                 const MovingRamp& ramp);

enum class WithRamp { no, yes };

/// values[k] becomes the field `first + k` at this process's points, from the modes of all the carried fields.
void find_fields(const Equations& equations, const Modes& carried, int first, WithRamp with_ramp, FieldValues& values);

}  // namespace lozenge::fourier
