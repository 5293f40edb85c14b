// Points and states with no pattern, at which to find out how a problem behaves.
#pragma once

#include <utility>
#include <vector>

#include "numerics/linear_algebra.hpp"
#include "numerics/scatter.hpp"
#include "problem/problem.hpp"

namespace lozenge {

/// Points enough to meet every feature that the mesh resolves, up to `most`, in increasing order.
[[nodiscard]] std::vector<double> probe_points(const Mesh& mesh, int most);

/// Positions spread over the whole domain. In one dimension they are its `scattered_points`.
[[nodiscard]] std::vector<double> scattered_positions(const Problem& problem, int count = 129);
/// In one dimension the `probe_points`. In several, up to `most` on each line through the focus, and as many scattered.
[[nodiscard]] std::vector<double> probe_positions(const Problem& problem, int most);

/// On a mesh of points, some of them: up to `most` on each line through `through`, and in several dimensions as many
/// scattered.
[[nodiscard]] std::vector<double> sample_of_nodes(const Problem& problem, int most,
                                                  const std::array<double, max_axes>& through);

/// The least and the greatest coordinates of the run: those on each axis, and then the time.
[[nodiscard]] std::pair<Vector, Vector> extent_of_run(const Problem& problem, double end_time);

/// The typical size of each field.
[[nodiscard]] Vector field_sizes(const Problem& problem);

/// A row for each state. Each field is between a tenth and nine tenths of its typical size.
[[nodiscard]] Matrix generic_states(const Problem& problem, int count);

/// The Hessians of S at generic states, places and times, one above the other. An entry that is not finite counts as 1.
[[nodiscard]] Matrix generic_hessians(Problem problem);

/// Whether the Jacobian is the same at two generic states, in each of some places. A model may declare more fields
/// nonlinear than are.
[[nodiscard]] bool acts_linearly(const Problem& problem);

/// The factor size_f · size_g for each entry of a Jacobian, which makes the entries comparable.
[[nodiscard]] Matrix jacobian_weights(const Problem& problem);

}  // namespace lozenge
