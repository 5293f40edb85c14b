// A gauge potential φ on a periodic x has a ramp ψ · x, where ψ is the mean of its slope along the line. That mean may
// change in time, and may differ from line to line. The gauge then asks for a ramp in the flux too, so that
//
//     z = periodic + x · (ψ e_φ + ω flux),    ω = ψ_t + damping · ψ + Σ_a drift_a ∂ψ/∂x_a.
//
// The terms of the PDE that grow with x cancel, and the rest gain L_x (ψ e_φ + ω flux). For the modes with k_x = 0 this
// is the limit of the equations of the others as k_x → 0.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "numerics/linear_algebra.hpp"
#include "problem/problem.hpp"

namespace lozenge {

struct MovingRamp {
    int field = 0;
    Vector slope;        ///< φ_x = slope · z, in fields that evolve.
    Vector of_slope;     ///< L_x e_φ
    Vector of_flux;      ///< L_x flux
    double damping = 0;  ///< The rate on φ itself.
    /// Nothing for an axis along which the PDE lets ψ have no variation, as y in the Kadomtsev–Petviashvili equation.
    std::array<std::optional<double>, max_axes> drift;
};

/// Those whose slope is a fixed combination of fields that evolve, and which have no layer or varying rate of damping.
[[nodiscard]] std::vector<MovingRamp> movable_ramps(const Problem& problem);
/// Those among them that damping or a source moves, or whose data differ from line to line. Its jump fixes any other.
[[nodiscard]] std::vector<MovingRamp> moving_ramps(const Problem& problem);
[[nodiscard]] bool has_moving_ramp(const std::vector<MovingRamp>& ramps, int field);

/// Whether S has a term in such a potential whose mean along x is not 0 at the start. It does work on the ramp.
[[nodiscard]] bool source_moves_a_ramp(const Problem& problem);

/// The field, if there is one, whose damping would change the mean of a gauge potential's slope.
[[nodiscard]] std::optional<int> field_damped_in_mean(const Problem& problem, int potential);

}  // namespace lozenge
