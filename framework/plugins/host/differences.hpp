// Derivatives by extrapolated differences, for a function whose scale is not known.
#pragma once

#include <optional>
#include <span>
#include <vector>

namespace lozenge {

/// The arguments at which to evaluate a function to judge its slope at `z`: z + h and z − h for steps h that fall
/// from a fraction of max(|z|, 1) to far below `smallest_scale`, or to the spacing of doubles near z.
[[nodiscard]] std::vector<double> difference_ladder(double z, double smallest_scale);

/// The slope that `values` on that ladder show, if it is certainly not `claimed`. `slopes` are those claimed on the
/// ladder.
[[nodiscard]] std::optional<double> contradicting_slope(std::span<const double> ladder, std::span<const double> values,
                                                        std::span<const double> slopes, double claimed);

}  // namespace lozenge
