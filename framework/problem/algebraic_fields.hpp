#pragma once

#include "numerics/linear_algebra.hpp"
#include "plugins/host/model.hpp"

namespace lozenge {

/// Those of which the PDE holds no derivative, such as a = u_t in a Lagrangian that is not quadratic in it.
[[nodiscard]] inline FieldSet algebraic_fields(const Structure& structure) {
    Matrix derivatives = square_matrix(structure.K).cwiseAbs();
    for (int axis = 0; axis < structure.dimensions(); ++axis)
        derivatives += square_matrix(structure.L_along(axis)).cwiseAbs();
    FieldSet fields = 0;
    for (int f = 0; f < structure.size(); ++f) fields |= derivatives.col(f).isZero(0) ? only_field(f) : 0;
    return fields;
}

}  // namespace lozenge
