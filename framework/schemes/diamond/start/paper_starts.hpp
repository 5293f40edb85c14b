// The paper's two ways to fill the first zig-zag. Each gives the whole state anywhere in the first half step.
#pragma once

#include <functional>
#include <span>

#include "numerics/linear_algebra.hpp"
#include "problem/problem.hpp"

namespace lozenge {

/// Entry (p, f) is field f at (x[p], t). It refers to the problem, which must outlive it.
using EarlyState = std::function<Matrix(std::span<const double> x, double t)>;

/// From `Problem::exact`. Fields left out are derived where the PDE gives them outright, as v = u_t and w = u_x.
/// Otherwise the start is refused.
[[nodiscard]] EarlyState exact_start(const Problem& problem, double step);

/// z + (t − t₀) z_t. The PDE gives K z_t, and the hidden constraints give the rest. Refused if they do not.
[[nodiscard]] EarlyState euler_start(const Problem& problem, double step);

}  // namespace lozenge
