// Initial data that are given for a derived field d(z), such as Maxwell's E, in place of one of the model's own fields.
// That field solves d(z) = data at each point, with the other fields at their initial values.
#pragma once

#include <vector>

#include "problem/problem.hpp"

namespace lozenge {

/// The omitted fields on which derived field number `index` depends, at states with no pattern.
[[nodiscard]] std::vector<int> open_arguments(const Problem& problem, int index);

/// Evaluates the `field` at which that derived field equals `data`, or NaN where none is found.
/// It keeps copies of the problem and the data.
[[nodiscard]] decltype(SpaceTimeFunction::evaluate) derived_inverse(const Problem& problem, int index, int field,
                                                                    const SpaceTimeFunction& data);

}  // namespace lozenge
