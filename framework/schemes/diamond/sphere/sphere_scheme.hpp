#pragma once

#include <memory>

#include "schemes/diamond/settings.hpp"
#include "schemes/diamond/sphere/spherical_wave.hpp"
#include "schemes/integrator.hpp"

namespace lozenge {

/// Diamonds on the plane fields of a spherical wave. Its samples are the physical fields, on the sphere's own `grid`,
/// and its saved states hold the plane ones.
[[nodiscard]] std::unique_ptr<Integrator> make_sphere_scheme(const Problem& sphere, const SphericalWave& wave,
                                                             std::shared_ptr<const Grid> grid,
                                                             DiamondSettings settings);

}  // namespace lozenge
