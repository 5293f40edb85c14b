// The physical fields in the cell at the origin, where a = a₀ + A/x and w = (W − G A/x)/x would magnify the errors in
// A and W without bound.
//
// A regular solution has A/x and W even, so each is interpolated as a polynomial in s = x², from nodes that keep clear
// of the origin. With W = p(s), the fluxes and the fields of which they are slopes then need no division:
//
//     G (a − a₀) = (1/x) ∫₀ˣ W dx = ∫₀¹ p(ξ²s) dξ,    w = G a_x = 2x ∫₀¹ ξ² p′(ξ²s) dξ.
//
// So u at the centre is as accurate as W is.
#pragma once

#include <vector>

#include "numerics/quadrature.hpp"
#include "schemes/diamond/sphere/spherical_wave.hpp"

namespace lozenge {

class CentralCell {
public:
    CentralCell(SphericalWave wave, double width, int stages);

    /// The positions at which it needs the plane fields.
    [[nodiscard]] const std::vector<double>& nodes() const { return nodes_; }
    /// `plane` has a row for each node and a column for each field.
    [[nodiscard]] Vector physical_state(const Matrix& plane, double x) const;

private:
    SphericalWave wave_;
    double width_;
    std::vector<double> nodes_;
    Nodes squares_;             ///< (node / width)².
    QuadratureRule mean_rule_;  ///< For the integrals over ξ, which it takes exactly.
    Matrix G_inverse_;          ///< Gᵀ(G Gᵀ)⁻¹: the least change in a for a given change in G a.
};

}  // namespace lozenge
