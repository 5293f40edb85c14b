#pragma once

#include <functional>
#include <limits>

#include "numerics/linear_algebra.hpp"

namespace lozenge {

/// Judges an iteration by the sizes of its steps.
class Convergence {
public:
    /// `amplitude` is the size of the data as a whole, which bounds the noise that cancellation within F can cause.
    explicit Convergence(double amplitude) : amplitude_(amplitude) {}

    /// True once the error left after this step is at round-off, or the steps are mere noise.
    bool reached(double step, double size);

private:
    double amplitude_;
    double last_step_ = std::numeric_limits<double>::quiet_NaN();
};

struct NonlinearEquations {
    std::function<Vector(const Vector&)> residual;
    std::function<Matrix(const Vector&)> jacobian;
};

/// Newton's method with backtracking.
[[nodiscard]] bool solve_by_newton(const NonlinearEquations& equations, double amplitude, Vector& unknowns);

}  // namespace lozenge
