// The integral of zᵀM z_x for a skew M, from values at the Gauss nodes. With M = L it is part of the energy, and with
// M = K it is the momentum.
#pragma once

#include <cstdint>
#include <vector>

#include "problem/problem.hpp"
#include "schemes/integrator.hpp"

namespace lozenge {

/// z is each cell's interpolating polynomial. Its step from z⁻ to z⁺ at a face between cells adds z⁻ᵀM z⁺, without
/// which one stage would give no derivative at all.
class SkewIntegral {
public:
    SkewIntegral(const std::vector<double>& matrix, int fields, int stages);

    /// Over the cells from `first` up to `last`, each with the face on its right unless that ends the mesh.
    [[nodiscard]] double over_cells(const FieldValues& nodes, std::int64_t first, std::int64_t last) const;
    /// The terms at the ends of the mesh that make the whole a conserved quantity, where the PDE has one.
    [[nodiscard]] double at_ends(const Problem& problem, const FieldValues& nodes, double t) const;

private:
    struct Entry {
        int row;
        int column;
        double value;
    };

    [[nodiscard]] double form(const std::vector<double>& a, const std::vector<double>& b) const;

    std::int64_t stages_;
    std::vector<Entry> entries_;    ///< The non-zero ones above the diagonal.
    std::vector<double> in_cell_;   ///< ∫ (l_i l_j′ − l_j l_i′) for the Lagrange polynomials l.
    std::vector<double> at_left_;   ///< l_i(0).
    std::vector<double> at_right_;  ///< l_i(1).
};

}  // namespace lozenge
