// What is known of a problem before a scheme is chosen for it.
#pragma once

#include <vector>

#include "problem/irregularities.hpp"
#include "problem/wave_speeds.hpp"

namespace lozenge {

/// Only a medium that varies in x takes work that grows with the mesh. In several dimensions `problem` is the whole,
/// `states` are those of its section along x, and `waves` and `irregular` sum up its sections along every axis.
struct Survey {
    Survey(const Problem& own, double end);

    [[nodiscard]] double duration() const { return end_time - problem.start_time; }
    /// The PDE's own rate of growth about a state, over the waves from the longest up to a wavenumber.
    [[nodiscard]] double pde_growth(const FrozenState& state, double highest_wavenumber) const;

    Problem problem;  ///< In natural units, as the states are.
    double end_time;
    std::vector<FrozenState> states;  ///< The background first.
    WaveSpeeds waves;
    Irregularities irregular;
};

}  // namespace lozenge
