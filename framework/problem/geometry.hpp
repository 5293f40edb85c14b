// Solutions that depend on the radius alone. The Lagrangian is then that of a line times the weight J = 2πx or 4πx²,
// and
//
//     K z_t + L (z_x + (power/x) P z) = ∇S(z),
//
// where P picks the *fluxes*: the radial components of vectors, such as w = u_x, whose derivative is a divergence. L
// ties each flux only to fields that are none, and K holds no flux.
#pragma once

#include <numbers>

#include "plugins/host/model.hpp"

namespace lozenge {

struct Geometry {
    int power = 0;  ///< 0 on a line or a grid, 1 on a disc or an annulus, and 2 in a ball or a shell.
    FieldSet fluxes = 0;

    [[nodiscard]] bool is_radial() const { return power > 0; }
    /// J: the length of the circle, or the area of the sphere.
    [[nodiscard]] double weight(double x) const {
        return power == 0 ? 1 : power == 1 ? 2 * std::numbers::pi * x : 4 * std::numbers::pi * x * x;
    }
};

}  // namespace lozenge
