// Pivots, norms and rules for stopping compare one field with another, which makes sense only if they are of like size.
// So the schemes and their analysis see each field in a unit of its own size. Those units are powers of two, and
// changing to them and back is exact. x and t keep the job's units.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "problem/problem.hpp"
#include "schemes/integrator.hpp"

namespace lozenge {

/// The same problem for the fields z_f / unit_f. It is the problem itself if its fields are of like size already.
[[nodiscard]] Problem in_natural_units(const Problem& problem);

/// Gives `make` the problem in natural units. The samples and saved states of the result are in the problem's own.
[[nodiscard]] std::unique_ptr<Integrator> integrate_in_natural_units(
    const Problem& problem, const std::function<std::unique_ptr<Integrator>(const Problem&)>& make);

}  // namespace lozenge
