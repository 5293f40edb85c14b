// The integral of zᵀM z_x for a skew M, from values at the Gauss nodes.
//
// z is each cell's interpolating polynomial. Its step from z⁻ to z⁺ at a face between cells adds z⁻ᵀM z⁺, without
// which one stage would give no derivative at all. The integral does not depend on the widths of the cells.
#pragma once

#include <cstdint>
#include <vector>

#include "schemes/grid.hpp"

namespace lozenge {

/// A value of each field.
using State = std::vector<double>;

/// The Lagrange polynomials l_i of the Gauss nodes on [0, 1].
struct CellPolynomials {
    explicit CellPolynomials(int count);

    [[nodiscard]] State state_at_end(const FieldValues& nodes, std::int64_t cell, Side side) const;

    int stages;
    std::vector<double> in_cell;   ///< ∫ (l_i l_j′ − l_j l_i′), row by row.
    std::vector<double> at_left;   ///< l_i(0).
    std::vector<double> at_right;  ///< l_i(1).
};

class SkewIntegral {
public:
    /// The polynomials must outlive this object.
    SkewIntegral(const std::vector<double>& matrix, const CellPolynomials& polynomials);

    /// Over the cells from `first` up to `last`, and the faces between them.
    [[nodiscard]] double over_cells(const FieldValues& nodes, std::int64_t first, std::int64_t last) const;
    /// z⁻ᵀM z⁺.
    [[nodiscard]] double across_face(const State& before, const State& after) const;
    /// From the right end of a ring to its left end.
    [[nodiscard]] double across_seam(const State& jump, const State& last, const State& first) const;
    /// From the state `inside` a wall, outward.
    [[nodiscard]] double out_to_wall(const Problem& problem, Side side, const State& inside, double t) const;

private:
    struct Entry {
        int row;
        int column;
        double value;
    };

    const CellPolynomials& polynomials_;
    std::vector<Entry> entries_;  ///< The non-zero ones above the diagonal.
};

}  // namespace lozenge
