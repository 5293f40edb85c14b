// The physical fields in the cell at the origin, where a = a₀ + A/x and w = (W − G A/x)/x would magnify the errors in
// A and W without bound.
//
// A is odd, so it is projected on the odd polynomials over the cell and its mirror image. Such a polynomial is x p(x²),
// and then a = a₀ + p(x²) and w = G a_x = 2x G p′(x²) need no division.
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
    Nodes knots_;        ///< The values of (x/width)² at which p is held.
    Matrix projection_;  ///< From A at the nodes to p at the knots.
};

}  // namespace lozenge
