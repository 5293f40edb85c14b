#pragma once

#include "schemes/diamond/sphere/spherical_wave.hpp"

namespace lozenge {

/// The problem on a line that the plane fields A and W solve. Each takes the place and the name of its physical field.
/// An origin gets no conditions, since the scheme reflects the solution there.
[[nodiscard]] Problem plane_problem(const Problem& sphere, const SphericalWave& wave);

}  // namespace lozenge
