// What the rest of the framework asks of a radial problem. geometry.hpp has the equation.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "numerics/linear_algebra.hpp"
#include "problem/problem.hpp"

namespace lozenge {

/// As `mesh.geometry` spells them, by `Geometry::power`.
inline constexpr std::array<const char*, 3> geometry_names{"cartesian", "polar", "spherical"};

/// Whether the domain is a disc or a ball. Its left end is then no wall, but a point at which the solution is regular.
[[nodiscard]] inline bool has_origin(const Problem& problem) {
    return problem.geometry.is_radial() && problem.mesh.left == 0;
}

/// Nothing flows out of the origin: J·flux is 0 there. These say that each flux is.
[[nodiscard]] std::vector<WallCondition> origin_conditions(const Problem& problem);

/// The fluxes themselves, if there is an origin, since a vector there has no direction in which to point. But none if S
/// has a pole there, which may ask for a cusp, as Coulomb's does.
[[nodiscard]] FieldSet zero_at_origin(const Problem& problem);

/// Whether K holds no flux, and L ties fluxes to other fields and nothing else.
[[nodiscard]] bool has_radial_structure(const Structure& structure, FieldSet fluxes);

/// From z_x to z_x + (power/x) P z, on which L acts. The matrices have a row for each position and a column for each
/// field. On a line the slopes stay as they are.
[[nodiscard]] Matrix with_divergences(const Problem& problem, std::span<const double> x, const Matrix& state,
                                      Matrix slopes);

}  // namespace lozenge
