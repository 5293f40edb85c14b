// The radial form of a model, from its form in two or three dimensions.
//
// There the fields must be scalars, and vectors whose components L_a ties to the scalars alike on every axis a. If S
// does not change when the vectors turn, a solution may have scalars that depend on the radius alone, and vectors that
// point along it. On the positive x-axis the vectors then have only their x-components, which are the fluxes.
#pragma once

#include <memory>

#include "problem/problem.hpp"

namespace lozenge {

struct RadialForm {
    std::shared_ptr<const Model> model;  ///< It has one axis.
    FieldSet fluxes = 0;
};

/// `whole` has several axes. `on_line` is null, or the same plugin's form on one axis, which is taken if it has the
/// same equation, since it is faster. S is tried at radii within the mesh, at time t. Refuses, with a clause that gives
/// the reason, a model that is not of that kind.
[[nodiscard]] RadialForm radial_form(const std::shared_ptr<const Model>& whole, std::shared_ptr<const Model> on_line,
                                     const Mesh& mesh, double t);

}  // namespace lozenge
