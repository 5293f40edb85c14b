// Sizes for the unknowns of a symmetric table of terms, which make those terms comparable whatever their units.
#pragma once

#include "numerics/linear_algebra.hpp"

namespace lozenge {

/// The sizes s with Σ_g s_f terms_fg s_g ≈ 1 for each f, by Sinkhorn's iteration from `sizes`. A term that is slight
/// beside the others of its row, such as a small mass, has no effect on them.
[[nodiscard]] Vector balanced_sizes(const Matrix& terms, Vector sizes);

/// A start for that iteration. It brings each s_f terms_fg s_g that is not 0 nearest to 1, in the weighted least
/// squares of logarithms. What that leaves open is settled by making s proportional to `hints`, where those are not 0.
[[nodiscard]] Vector fitted_sizes(const Matrix& terms, const Matrix& weights, const Vector& hints);

}  // namespace lozenge
