// The plain solve: Newton's method on all the stages, with the model's Hessian.
#pragma once

#include <functional>
#include <limits>
#include <optional>

#include "problem/background.hpp"
#include "problem/forcing.hpp"
#include "schemes/diamond/local_system.hpp"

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

/// Where a solution blows up, the equations may still have roots, which approximate nothing. At such a root the PDE's
/// own rate of growth, the s with det(s K − ∂F/∂z) = 0, is beyond `fastest_growth` at some stage.
[[nodiscard]] bool growth_is_resolved(double fastest_growth, ForcingAtPoints& forcing, const Vector& stages);

/// Subtracts ∂F/∂Z from a matrix whose first rows and columns belong to the first `points` stages.
void subtract_jacobians(const Matrix& jacobians, int points, Matrix& matrix);

/// Throws the `Failure` for a local system at (x, t) that has no solution.
[[noreturn]] void report_failed_solve(const ForcingAtPoints& forcing, double x, double t);

class NewtonSolver {
public:
    struct Solution {
        Vector stages;
        Vector outputs;
    };

    /// The system and the forcing must outlive this object.
    NewtonSolver(const LocalSystem& system, const Forcing& forcing, const Background& background);

    /// Solves the system whose base has its middle at (x, t).
    [[nodiscard]] Solution solve(const Vector& inputs, double x, double t) const;

private:
    const LocalSystem* system_;
    const Forcing* forcing_;
    Matrix A_, E_, G_, D_;
    double amplitude_;
};

/// Puts the points of `forcing` at the stages of the system whose base has its middle at (x, t).
void place_at_stages(const LocalSystem& system, double x, double t, ForcingAtPoints& forcing);

}  // namespace lozenge
