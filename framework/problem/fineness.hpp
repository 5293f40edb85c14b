// How fine the detail of a problem is, whatever its mesh.
//
// A polynomial of degree p − 1 through points that lie s apart misses a function f by about Δₛᵖ f/2ᵖ, where Δₛᵖ is the
// p-th difference. So the detail is told by the widest spacing s at which the norm of that is within a given share of
// ‖f − mean‖. Narrow features count even if they are weak, since f is sampled far more finely than any first mesh
// would.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "numerics/linear_algebra.hpp"
#include "problem/problem.hpp"

namespace lozenge {

/// A feature of a ten-thousandth of a line or of the run still shows in so many samples.
inline constexpr std::int64_t line_samples = 16384;
/// The lines along an axis of a plane or a volume, or the places in time, on which features are sought.
inline constexpr int sampled_lines = 32;

/// An axis of a plane or a volume can afford far fewer than a line.
[[nodiscard]] std::int64_t samples_on_axis(const Problem& problem);
/// That through the focus, and in several dimensions some scattered ones too.
[[nodiscard]] std::vector<Line> lines_to_sample(const Problem& problem, int axis);

/// Of some functions of one variable, in one norm.
class Fineness {
public:
    static constexpr int most_order = 12;
    /// For each function or for none, the rows at which a new piece begins. No difference spans two pieces.
    using Breaks = std::vector<std::vector<Eigen::Index>>;

    /// `values` has a row for each of the `midpoints` of an interval of that length, and a column for each function.
    Fineness(double length, const Matrix& values, const Breaks& breaks = {});

    /// s. It is infinite if no spacing loses so much, and is extrapolated if even that of the samples does.
    [[nodiscard]] double spacing(int order, double share) const;
    /// The power of s as which the loss falls there: near the order for smooth functions, 3/2 at a corner and ½ at a
    /// jump.
    [[nodiscard]] double exponent(int order, double share) const;
    /// The spacing at which the finest smooth feature that stands apart from the rest is wholly lost, if it holds less
    /// than that share, and otherwise infinity. A seed of noise or of one wave is such a feature.
    [[nodiscard]] double spacing_of_faint_feature(double share) const;
    [[nodiscard]] bool samples_reach(int order, double share) const { return losses_.front()[order] <= share; }
    [[nodiscard]] bool is_flat() const { return losses_.front()[1] == 0; }
    /// The share that the rounding of the values amounts to. It is large where they vary little about a constant.
    [[nodiscard]] double round_off() const { return round_off_; }
    [[nodiscard]] double sample_spacing() const { return spacings_.front(); }

private:
    /// The place of the least spacing that loses more than the share, or else the count of spacings.
    [[nodiscard]] std::size_t first_too_wide(int order, double share) const;

    double round_off_ = 0;
    std::vector<double> spacings_;                            ///< Increasing.
    std::vector<std::array<double, most_order + 1>> losses_;  ///< The share, for each spacing and order.
};

/// Along one axis, of the fields that evolve, in their natural units. `share` is the least that will be asked for.
[[nodiscard]] Fineness fineness_of_data(const Problem& problem, int axis, double share);

/// That of exp(−x²/2σ²).
[[nodiscard]] Fineness fineness_of_pulse(double sigma);

/// The L2 norm that a field of unit 1 would have if it were as lively as the liveliest of the initial data.
/// Their means are left out. Where they are flat, it is the norm of a field that is 1 everywhere.
[[nodiscard]] double varying_norm_of_data(const Problem& problem);

}  // namespace lozenge
