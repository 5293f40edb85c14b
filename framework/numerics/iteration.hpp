// When to stop an iteration, and Newton's method. An iteration has *increments*: a *step* is in time.
//
// `Convergence` is the rule for every iteration that runs to round-off, but one. The tile kernel has the same estimate
// in `Progress`, which stays apart because it judges a vector of lanes without branching, from bounds on the
// increments, and is compiled for each instruction set. The two share tolerances.hpp.
#pragma once

#include <functional>
#include <limits>

#include "numerics/linear_algebra.hpp"
#include "numerics/tolerances.hpp"

namespace lozenge {

/// Judges an iteration by the sizes of its increments. Each `size` is that of the unknowns, in the same norm.
class Convergence {
public:
    /// `amplitude` is the size of the data as a whole, which bounds the noise that cancellation within F can cause.
    explicit Convergence(double amplitude, double least_trusted_rate = least_rate)
        : amplitude_(amplitude), least_rate_(least_trusted_rate) {}

    /// True once the error left after this increment is at round-off, or the increments are mere noise.
    bool reached(double increment, double size);
    /// The same for an iteration with an outdated Jacobian, where one increment may fail to shrink without being noise.
    bool reached_patiently(double increment, double size);
    /// The largest increment that may be noise.
    [[nodiscard]] double noise(double size) const;

private:
    double amplitude_;
    double least_rate_;
    double last_increment_ = std::numeric_limits<double>::quiet_NaN();
    int stalls_ = 0;
};

struct NonlinearEquations {
    std::function<Vector(const Vector&)> residual;
    std::function<Matrix(const Vector&)> jacobian;
};

/// Newton's method with backtracking.
[[nodiscard]] bool solve_by_newton(const NonlinearEquations& equations, double amplitude, Vector& unknowns);

}  // namespace lozenge
