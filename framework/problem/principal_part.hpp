// The terms that govern short waves: T z_t + X z_x, where T and X are K and L with the hidden constraints' bᵀJ and aᵀJ
// beneath them. A wavefront of speed c has (X − c T) z = 0.
#pragma once

#include <optional>

#include "problem/hidden_constraints.hpp"

namespace lozenge {

struct PrincipalPart {
    /// Its columns span the jumps that a front can carry. Equations with no time derivative, like u_x = w, rule out
    /// the rest.
    Matrix fronts;
    Matrix transport;  ///< The front `fronts · y` obeys y_t + transport · y_x = 0. Its eigenvalues are the speeds.
    Matrix rates;      ///< The part of z_t that ∂F/∂z drives, as u_t = v, is rates · z.

    /// About the greatest speed, without an eigenvalue problem. It is exact for a wave equation, and 0 if nothing
    /// moves.
    [[nodiscard]] double rough_speed() const;
};

/// Nothing if T does not determine z_t. Speeds are then unbounded, as for Schrödinger's equation.
[[nodiscard]] std::optional<PrincipalPart> principal_part(const Structure& structure, const HiddenConstraints& hidden,
                                                          const Matrix& jacobian);

/// Whether conditions B z = g fix the waves that enter the domain, which move in `direction` (±1), and no others.
[[nodiscard]] bool conditions_fix_incoming_waves(const PrincipalPart& part, const Matrix& conditions, int direction);

}  // namespace lozenge
