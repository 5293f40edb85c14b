#pragma once

#include <lozenge/formula.hpp>

#include "problem/problem.hpp"

namespace lozenge::input {

/// What noise(seed, length) stands for on the problem's domain. It makes each field once.
[[nodiscard]] decltype(formula::Scope::noise) noise_source(const Problem& problem);

}  // namespace lozenge::input
