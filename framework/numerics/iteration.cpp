#include "numerics/iteration.hpp"

#include <algorithm>
#include <utility>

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

}  // namespace lozenge
