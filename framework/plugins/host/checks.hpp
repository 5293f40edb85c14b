// What is asked of a model. Each check returns the first fault that it finds, with the entry, the point and both
// values.
#pragma once

#include <optional>
#include <string>

#include "plugins/host/sample.hpp"

namespace lozenge {

using Fault = std::optional<std::string>;

/// Calls each of the model's functions. It finds no fault, but fails if one of them does.
Fault check_calls(const Model& model, const Points& points);
/// Every output is written.
[[nodiscard]] Fault check_written(const Model& model, const Points& points);
/// S is finite somewhere, and wherever it is, so are its derivatives.
[[nodiscard]] Fault check_finite(const Model& model, const Points& points);
/// ∇S against differences of S.
[[nodiscard]] Fault check_gradient(const Model& model, const Points& points);
/// The Hessian against differences of ∇S.
[[nodiscard]] Fault check_hessian(const Model& model, const Points& points);
[[nodiscard]] Fault check_symmetry(const Model& model, const Points& points);
/// The Hessian depends on no field that is not declared nonlinear.
[[nodiscard]] Fault check_nonlinear(const Model& model, const Points& points);
/// The coordinates, t and the parameters that vary touch no field beyond those declared.
[[nodiscard]] Fault check_touched(const Model& model, const Points& points);
/// In several dimensions, a model's own energy weighs the square of every slope as S does, up to one common factor.
[[nodiscard]] Fault check_energy(const Model& model, const Points& points);
/// A point's results in a batch of `count`, with only some of ∇S wanted, are to the bit those that it has alone.
[[nodiscard]] Fault check_batch(const Model& model, const Points& points, std::size_t count);
/// Results are the same to the bit when several threads call at once.
[[nodiscard]] Fault check_threads(const Model& model, const Points& points);
/// Evaluating leaves the rounding mode and subnormal numbers alone.
[[nodiscard]] Fault check_floating_point(const Model& model, const Points& points);

/// Two models agree to round-off, each on its own points. `circumstance` says how the second differs.
[[nodiscard]] Fault check_agreement(const Model& first, const Points& first_points, const Model& second,
                                    const Points& second_points, const std::string& circumstance);

}  // namespace lozenge
