#pragma once

#include <memory>

#include "problem/natural_units.hpp"
#include "relax/landscape.hpp"

namespace lozenge::relaxation {

/// The state x with all its fields, as an integrator that stands still. The `units` turn the landscape's fields into
/// the job's.
[[nodiscard]] std::unique_ptr<Integrator> still_state(std::shared_ptr<Landscape> landscape, Vector x,
                                                      const Vector& multipliers, Units units);

}  // namespace lozenge::relaxation
