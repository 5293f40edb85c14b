// What walls, damping and driving do to the energy.
#pragma once

#include <string>
#include <vector>

#include "problem/problem.hpp"

namespace lozenge {

/// The state nearest `start`, in the fields' typical sizes, that meets a wall's conditions at time t. `inside` is the
/// solution beside the wall.
[[nodiscard]] std::vector<double> state_on_wall(const Problem& problem, Side side, std::vector<double> start,
                                                const std::vector<double>& inside, double t);

/// Why the PDE itself changes the energy, such as "damping". Where there is no cause, any change is numerical error.
[[nodiscard]] std::vector<std::string> causes_of_energy_change(const Problem& problem);

}  // namespace lozenge
