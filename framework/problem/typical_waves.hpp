// How fast the waves in the data turn.
#pragma once

#include "problem/data_shape.hpp"
#include "problem/frozen_states.hpp"

namespace lozenge {

/// A wave keeps its frequency as it travels, so states far from the data, such as high up a trap, are left out.
[[nodiscard]] std::vector<FrozenState> states_near(const Problem& problem, const DataShape& data);

/// The largest |ω| at that wavenumber about any of the states.
[[nodiscard]] double highest_frequency(const Problem& problem, const std::vector<FrozenState>& states,
                                       double wavenumber);

/// That of the data's short waves, along any axis. For flat data it comes from the problem's scales.
[[nodiscard]] double typical_frequency(const Problem& problem);

}  // namespace lozenge
