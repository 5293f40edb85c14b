#include "schemes/diamond/newton.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "numerics/tolerances.hpp"

namespace lozenge {

bool Convergence::reached(double step, double size) {
    const double rate = step / std::exchange(last_step_, step);
    if (step <= round_off * size) return true;
    if (rate < 0.5) return step * std::max(rate, least_rate) <= round_off * size;
    return rate >= 0.9 && step <= 1e-8 * std::max(size, amplitude_);
}

bool solve_by_newton(const NonlinearEquations& equations, double amplitude, Vector& unknowns) {
    constexpr int most_iterations = 60;
    constexpr int most_halvings = 12;
    Convergence convergence(amplitude);
    Vector residual = equations.residual(unknowns);
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
        const LuFactors factors(equations.jacobian(unknowns));
        Vector step = factors.solve(residual);
        if (!step.allFinite()) return false;
        unknowns -= step;
        const double length = step.lpNorm<Eigen::Infinity>();
        const double size = unknowns.lpNorm<Eigen::Infinity>();
        if (convergence.reached(length, size)) return true;

        // A long step must shorten the next one. Unlike the residual's norm, this test is blind to the rows' units.
        residual = equations.residual(unknowns);
        for (int halving = 0; length > 1e-4 * size && halving < most_halvings; ++halving) {
            const Matrix next = factors.solve(residual);
            if (next.allFinite() && next.lpNorm<Eigen::Infinity>() < length) break;
            step /= 2;
            unknowns += step;
            residual = equations.residual(unknowns);
        }
    }
    return false;
}

bool growth_is_resolved(double fastest_growth, ForcingAtPoints& forcing, const Vector& stages) {
    const Matrix scaled_K = fastest_growth * forcing.forcing().K();
    const Matrix& jacobians = forcing.jacobians(stages.data());
    for (Eigen::Index p = 0; p < jacobians.rows(); ++p) {
        const Matrix jacobian = jacobian_at(jacobians, p);
        if (LuFactors(scaled_K - jacobian).determinant_sign() !=
            LuFactors(1e6 * scaled_K - jacobian).determinant_sign())
            return false;
    }
    return true;
}

void subtract_jacobians(const Matrix& jacobians, int points, Matrix& matrix) {
    const auto n = static_cast<int>(std::lround(std::sqrt(jacobians.cols())));
    for (int k = 0; k < n * n; ++k) {
        for (int p = 0; p < points; ++p) matrix(k / n * points + p, k % n * points + p) -= jacobians(p, k);
    }
}

void report_failed_solve(const ForcingAtPoints& forcing, double x, double t) {
    const std::string coefficient = forcing.non_finite_coefficient();
    if (!coefficient.empty()) {
        fail("{} is not finite near t = {:.6g}, x = {:.6g}. Mend its formula.", coefficient, t, x);
    }
    fail(
        "The solve failed at t = {:.6g}, x = {:.6g}: it found no finite solution that the step resolves. If the PDE's "
        "own solution does not blow up or leave the range on which S is defined, use more cells or a smaller step.",
        t, x);
}

void place_at_stages(const LocalSystem& system, double x, double t, ForcingAtPoints& forcing) {
    std::vector<double> positions = system.x_offsets;
    std::vector<double> times = system.t_offsets;
    for (double& position : positions) position += x;
    for (double& time : times) time += t;
    forcing.place(positions, times);
}

NewtonSolver::NewtonSolver(const LocalSystem& system, const Forcing& forcing, const Background& background)
    : system_(&system),
      forcing_(&forcing),
      A_(system.A.cast<double>()),
      E_(system.E.cast<double>()),
      G_(system.G.cast<double>()),
      D_(system.D.cast<double>()),
      amplitude_(background.amplitude) {}

NewtonSolver::Solution NewtonSolver::solve(const Vector& inputs, double x, double t) const {
    ForcingAtPoints forcing(*forcing_);
    place_at_stages(*system_, x, t, forcing);
    const Vector known = E_ * inputs;
    const NonlinearEquations equations{
        [&](const Vector& Z) -> Vector { return Vector(A_ * Z) - known - forcing.values(Z.data()); },
        [&](const Vector& Z) {
            Matrix jacobian = A_;
            subtract_jacobians(forcing.jacobians(Z.data()), system_->points(), jacobian);
            return jacobian;
        }};

    const Vector state = system_->guess * inputs;
    Solution solution{Vector(system_->unknowns()), {}};
    for (int k = 0; k < system_->unknowns(); ++k) solution.stages[k] = state[k / system_->points()];
    if (!solve_by_newton(equations, amplitude_, solution.stages) ||
        !growth_is_resolved(system_->fastest_growth, forcing, solution.stages)) {
        report_failed_solve(forcing, x, t);
    }
    solution.outputs = Vector(G_ * inputs) + Vector(D_ * solution.stages);
    if (!solution.outputs.allFinite()) report_failed_solve(forcing, x, t);
    return solution;
}

}  // namespace lozenge
