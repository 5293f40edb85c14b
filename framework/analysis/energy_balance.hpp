// What walls, damping and driving do to the energy.
#pragma once

#include <string>
#include <vector>

#include "scheme/problem.hpp"

namespace lozenge {

/// The shortest state z_p that meets a wall's conditions at (x, t). `inside` is the solution beside the wall.
///
/// The flux of S − ½ zᵀL z_x is ½ zᵀL z_t. On a lossless wall with constant data this is the time derivative of
/// ½ z_pᵀL z, so taking z_p as the state beyond the wall makes the integral the conserved energy.
[[nodiscard]] std::vector<double> state_beyond_wall(const Structure& structure, const std::vector<WallCondition>& wall,
                                                    const std::vector<double>& inside, double x, double t);

/// Why the PDE itself changes the energy, such as "damping". Where there is no cause, any change is numerical error.
[[nodiscard]] std::vector<std::string> causes_of_energy_change(const Problem& problem);

}  // namespace lozenge
