// How short waves behave, which is a matter of the PDE alone. The diamond scheme needs them to have a greatest speed,
// and is stable while none outruns the diamonds: Δt · speed ≤ Δx.
#pragma once

#include <string>
#include <vector>

#include "problem/frozen_states.hpp"
#include "problem/hidden_constraints.hpp"

namespace lozenge {

struct WaveSpeeds {
    /// False where short waves are ever faster, as for Schrödinger's equation, and for an ill-posed PDE.
    bool hyperbolic = false;
    std::vector<double> speeds;  ///< Of a hyperbolic PDE, in increasing order, at the place where they are greatest.
    double fastest = 0;          ///< Infinite if the PDE is not hyperbolic, and 0 if nothing moves.
    std::string ill_posed;       ///< Empty, or the evidence that ever shorter waves grow ever faster.
};

/// About one state, which lies on that line.
[[nodiscard]] WaveSpeeds speeds_at(const Structure& structure, const HiddenConstraints& hidden,
                                   const FrozenState& state, const Line& line = {});

/// Over the states of the initial data, with coefficients that depend on t taken at times up to `end_time`.
[[nodiscard]] WaveSpeeds find_wave_speeds(const Problem& problem, const std::vector<FrozenState>& states,
                                          double end_time);

}  // namespace lozenge
