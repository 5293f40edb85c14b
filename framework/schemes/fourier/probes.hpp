// Places, times and states with no pattern, in any dimension. Every process has the same.
#pragma once

#include <vector>

#include "numerics/linear_algebra.hpp"
#include "problem/problem.hpp"

namespace lozenge::fourier {

/// Half of them are all over the domain, and half on the lines through the problem's focus.
[[nodiscard]] std::vector<double> probe_positions(const Problem& problem, int count);
[[nodiscard]] std::vector<double> probe_times(const Problem& problem, int count);
/// A row for each state. Each field is of its typical size, with either sign.
[[nodiscard]] Matrix signed_states(const Problem& problem, int count);

}  // namespace lozenge::fourier
