// What the schemes share in solving for their stages.
#pragma once

#include "problem/forcing.hpp"

namespace lozenge {

/// Where a solution blows up, the equations may still have roots, which approximate nothing. At such a root the PDE's
/// own rate of growth, the s with det(s K − ∂F/∂z) = 0, is beyond `fastest_growth` at some stage.
[[nodiscard]] bool growth_is_resolved(double fastest_growth, ForcingAtPoints& forcing, const Vector& stages);

/// Subtracts ∂F/∂Z from a matrix whose first rows and columns belong to the first `points` stages.
void subtract_jacobians(const Matrix& jacobians, int points, Matrix& matrix);

/// Throws the `Failure` for a local system at (x, t) that has no solution.
[[noreturn]] void report_failed_solve(const ForcingAtPoints& forcing, double x, double t);

}  // namespace lozenge
