// A wall condition d(z, x, t) = g on a derived field, as a linear condition on the model's own fields.
//
// Other conditions on that wall may fix some fields. With their values put in, d must be c · z + offset in the rest,
// for a constant c. Boussinesq's u_xx = flux − u − u² is so on a wall that holds u. The condition is then
// c · z = g − offset. A compiled d has no formula, so all this is found from its values.
#pragma once

#include <optional>
#include <vector>

#include "problem/problem.hpp"

namespace lozenge {

/// `given` has the value g and its rate, and `index` is that of d among the derived fields. `others` are the conditions
/// that the wall has so far. The result is empty if d is not of that form at some time up to `end_time`.
[[nodiscard]] std::optional<WallCondition> reduced_condition(const Problem& problem, int axis, Side side, int index,
                                                             WallCondition given,
                                                             const std::vector<WallCondition>& others, double end_time);
/// The fields whose coefficients in d are infinite on the wall, as that of the flux is in u_x = flux/x² at x = 0.
[[nodiscard]] std::vector<int> singular_fields_on_wall(const Problem& problem, int axis, Side side, int index);

}  // namespace lozenge
