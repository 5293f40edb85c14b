#pragma once

#include <span>

#include "problem/constraints.hpp"

namespace lozenge {

/// Entry (p, f) is function f at position p of `x` and time t, or 0 where there is no such function.
[[nodiscard]] Matrix evaluate_fields(const Problem& problem, const OptionalFunctions& functions,
                                     std::span<const double> x, double t);

/// The chain for the part of z that K does not see. It never moves a field that evolves and is given.
[[nodiscard]] ConstraintChain initial_constraints(const Problem& problem);

/// The initial data with each link of the chain solved in turn. Its open fields stay as given.
[[nodiscard]] Matrix initial_state(const Problem& problem, const ConstraintChain& chain, std::span<const double> x);
/// The same for `initial_constraints`.
[[nodiscard]] Matrix initial_state(const Problem& problem, std::span<const double> x);

}  // namespace lozenge
