// The exact flow of K ẑ_t + D ẑ = 0 for each mode, where K can be inverted.
#pragma once

#include "schemes/fourier/equations.hpp"

namespace lozenge::fourier {

/// exp(A τ) − I with A = −K⁻¹D. The change in a slow mode then keeps all its digits.
[[nodiscard]] ModeMap linear_flow(const Equations& equations, double tau);

/// The root mean square of the frequencies of each class.
[[nodiscard]] std::vector<double> class_frequencies(const Equations& equations);

}  // namespace lozenge::fourier
