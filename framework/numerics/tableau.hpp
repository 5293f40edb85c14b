#pragma once

#include <vector>

#include "numerics/linear_algebra.hpp"
#include "numerics/quadrature.hpp"

namespace lozenge {

/// A collocation method with nodes c, in the form that the schemes use. With the value z at 0 and stages Z_k, the
/// slope at node i is Σ_k M_ik (Z_k − z), and the value at 1 is z + Σ_k d_k (Z_k − z).
struct Tableau {
    explicit Tableau(Nodes nodes);

    Nodes c;
    PreciseMatrix M;             ///< A⁻¹.
    std::vector<long double> d;  ///< bᵀ A⁻¹.
};

[[nodiscard]] Tableau gauss_tableau(int stages);

}  // namespace lozenge
