// The PDE linearised with frozen coefficients, K z_t + L z_x = J z, about states drawn from the initial data.
#pragma once

#include <span>
#include <vector>

#include "numerics/linear_algebra.hpp"
#include "problem/problem.hpp"

namespace lozenge {

struct FrozenState {
    double x = 0;
    Matrix jacobian;  ///< J: the Hessian of S, less the damping.
};

/// One row for each position, as from `ForcingAtPoints::jacobians`, of that row of `states` with the coefficients of
/// time `t`. Entries that are not finite are 0.
[[nodiscard]] Matrix frozen_jacobians(const Problem& problem, std::span<const double> x, const Matrix& states,
                                      double t);
/// Those of the initial state, at the start.
[[nodiscard]] Matrix initial_jacobians(const Problem& problem, std::span<const double> x);

/// The rows at which some column has its least or its greatest value, leaving out columns that are constant.
[[nodiscard]] std::vector<Eigen::Index> extreme_rows(const Matrix& jacobians);

/// Whether a parameter, a rate of damping or S itself depends on t.
[[nodiscard]] bool coefficients_vary_in_time(const Problem& problem);

/// J about the most typical state, which is the vacuum for localised waves.
[[nodiscard]] Matrix background_jacobian(const Problem& problem);

/// The background first, and then the states least like it.
[[nodiscard]] std::vector<FrozenState> frozen_states(const Problem& problem);

}  // namespace lozenge
