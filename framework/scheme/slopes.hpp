// Derivatives of data, from the polynomial through 8 nearby values. Unlike a formula's symbolic derivative, this
// cannot overflow where the formula does not.
#pragma once

#include <functional>
#include <span>

#include "scheme/linear_algebra.hpp"
#include "scheme/mesh.hpp"

namespace lozenge {

/// `values` returns a row for each position. It is asked only about the domain, within an eighth of a cell of x.
[[nodiscard]] Matrix slopes_in_x(const Mesh& mesh, std::span<const double> x,
                                 const std::function<Matrix(std::span<const double>)>& values);

/// `values` is asked only about times in [t, t + step/8].
[[nodiscard]] Matrix slopes_in_t(double t, double step, const std::function<Matrix(double)>& values);

}  // namespace lozenge
