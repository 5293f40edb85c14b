// Dense output within one step of the box scheme.
#pragma once

#include <span>

#include "problem/problem.hpp"
#include "schemes/box/state.hpp"
#include "schemes/integrator.hpp"

namespace lozenge {

/// Every field at the Gauss nodes, at the fraction `theta` of the step from `state` to `next`, to order r + 1.
///
/// A field that the scheme carries lies on its collocation polynomial, through the bottom and the stages. The bottom
/// of any other field is absent or, like v's, may hold a mode that the stages never see. The last stage of the step
/// before takes its place. At step 0 that is the initial state, which is not used for the `unknown` fields.
void box_values_at_nodes(const BoxShape& shape, const BoxState& state, const BoxState& next, double theta,
                         FieldSet unknown, FieldValues& values);

/// Every field at any positions, at that same fraction of the step, from its `nodes` there. `zero_on_left` is from
/// `zero_at_origin`.
void box_values_at_points(const BoxShape& shape, const Mesh& mesh, FieldSet zero_on_left, const BoxState& next,
                          double theta, const FieldValues& nodes, std::span<const double> x, FieldValues& values);

}  // namespace lozenge
