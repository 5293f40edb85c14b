// The equations of a diamond centred on a wall (the phantom diamond of Marsland, McLachlan and Wilkins).
//
// Its outer lower edge is unknown. In return, at the r stages with i = j, which lie on the wall, it must meet the
// model's hidden constraints, the conditions B z = g, and one more equation for each condition.
//
// That is usually the time derivative B z_t = g′. For a condition on a velocity such as v = u_t, it would read the part
// of the inner edge that is inaccurate, and cost odd r an order. There the potential u, or for a
// mostly free end the slope w, is integrated along the wall instead: its rate in the diamond must be that of the Gauss
// collocation from its value at the lowest corner.
#pragma once

#include <optional>

#include "problem/hidden_constraints.hpp"
#include "problem/mesh.hpp"
#include "schemes/diamond/diamond.hpp"

namespace lozenge {

/// matrix · (Z, outer edge, inner edge, z at the lowest corner) = right side, with F linearised and whole edges.
/// The rows are the stage equations, the hidden constraints, the conditions, and their companions.
/// Rows that hold on the wall have that of number k at stage i in place `k * r + i` of their group.
struct WallEquations {
    WallEquations(const Structure& structure, const DiamondShape& shape, Side side, const Matrix& conditions,
                  const Matrix& jacobian);

    HiddenConstraints hidden;  ///< Zero if they play no part.
    PreciseMatrix matrix;
    Matrix rate_mixture;  ///< The right sides of the companions are rate_mixture · g′.
    Matrix z_x, z_t;      ///< From the same columns to field f at wall stage i, in row `f * r + i`.

    [[nodiscard]] int unknowns() const { return static_cast<int>(matrix.rows()); }
    /// Z and the outer edge for a unit right side in each row, then for a unit value in each column that is known.
    /// Nothing if the system is singular.
    [[nodiscard]] std::optional<PreciseMatrix> responses() const;
};

}  // namespace lozenge
