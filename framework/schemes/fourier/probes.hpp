// Times and states with no pattern, at which to try F. Every process has the same.
#pragma once

#include <vector>

#include "numerics/linear_algebra.hpp"
#include "problem/problem.hpp"

namespace lozenge::fourier {

[[nodiscard]] std::vector<double> probe_times(const Problem& problem, int count);
/// A row for each state. Each field is of its typical size, with either sign.
[[nodiscard]] Matrix signed_states(const Problem& problem, int count);

}  // namespace lozenge::fourier
