#pragma once

#include <span>

#include "scheme/forcing.hpp"
#include "scheme/linear_algebra.hpp"

namespace lozenge {

/// Entry (p, f) is function f at (x[p], t), or 0 where there is no such function.
[[nodiscard]] Matrix evaluate_fields(const Problem& problem, const OptionalFunctions& functions,
                                     std::span<const double> x, double t);

/// The initial data, with the fields that the PDE fixes derived from the others. For each a with K a = 0 the PDE holds
/// no time derivative and reads aᵀ L z_x = aᵀ ∇S(z), as in w = u_x. Fields that this leaves open stay as given.
[[nodiscard]] Matrix initial_state(const Problem& problem, std::span<const double> x);

/// Newton's method for Nᵀ F(z) = targets at each point, moving that row of `state` along the columns of N.
void solve_constraints(ForcingAtPoints& forcing, const Matrix& N, const Matrix& targets, Matrix& state);

}  // namespace lozenge
