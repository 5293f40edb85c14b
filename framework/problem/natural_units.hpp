// Pivots, norms and rules for stopping compare one field with another, which makes sense only if they are of like size.
// So the schemes and their analysis see each field in a unit of its own size. Those units are powers of two, and
// changing to them and back is exact. x and t keep the job's units.
#pragma once

#include <vector>

#include "problem/problem.hpp"

namespace lozenge {

/// One for each field. Empty if the fields can keep their own.
using Units = std::vector<double>;

[[nodiscard]] Units natural_units_of(const Problem& problem);
/// The same problem for the fields z_f / unit_f.
[[nodiscard]] Problem problem_in(const Units& units, Problem problem);
/// It is the problem itself if its fields are of like size already.
[[nodiscard]] Problem in_natural_units(const Problem& problem);

}  // namespace lozenge
