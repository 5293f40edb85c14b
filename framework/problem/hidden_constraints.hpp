#pragma once

#include "numerics/linear_algebra.hpp"
#include "plugins/host/model.hpp"

namespace lozenge {

/// Where aᵀK + bᵀL = aᵀL = bᵀK = 0, the second derivatives cancel from aᵀ ∂/∂x + bᵀ ∂/∂t of the PDE, which leaves
/// aᵀ dF/dx + bᵀ dF/dt = 0. A wave equation has one such constraint, v_x = w_t. Dirac's has none.
struct HiddenConstraints {
    explicit HiddenConstraints(const Structure& structure);

    Matrix a, b;  ///< One row per constraint.

    [[nodiscard]] int count() const { return static_cast<int>(a.rows()); }
    /// Whether any of them uses one of these components of F.
    [[nodiscard]] bool involve(FieldSet components) const;
};

}  // namespace lozenge
