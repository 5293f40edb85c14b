#include "numerics/iteration.hpp"

#include <algorithm>
#include <utility>

namespace lozenge {

// Increments that shrink at the rate ρ leave the error δ ρ/(1 − ρ), which is within a factor 2 of δ ρ while ρ < 1/2.
// The first increment has no rate, and its NaN fails both comparisons.
bool Convergence::reached(double increment, double size) {
    constexpr double contracting = 0.5;
    constexpr double stalled = 0.9;  // Noise scatters about the rate 1.
    const double rate = increment / std::exchange(last_increment_, increment);
    if (increment <= round_off * size) return true;
    if (rate < contracting) return increment * std::max(rate, least_rate_) <= round_off * size;
    return rate >= stalled && increment <= noise(size);
}

bool Convergence::reached_patiently(double increment, double size) {
    constexpr double surely_noise = 1e-12;  // It is above round_off / least_rate, so true convergence never waits.
    constexpr int stalls_doubted = 2;
    return reached(increment, size) && (increment <= surely_noise * size || ++stalls_ > stalls_doubted);
}

// Cancellation within F is allowed to cost half of the digits.
double Convergence::noise(double size) const { return 1e-8 * std::max(size, amplitude_); }

bool solve_by_newton(const NonlinearEquations& equations, double amplitude, Vector& unknowns) {
    constexpr int most_iterations = 60;
    constexpr int most_halvings = 12;
    constexpr double long_increment = 1e-4;  // A share of the unknowns. Shorter ones are taken whole, untested.
    Convergence convergence(amplitude);
    Vector residual = equations.residual(unknowns);
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
        const LuFactors factors(equations.jacobian(unknowns));
        Vector increment = factors.solve(residual);
        if (!increment.allFinite()) return false;
        unknowns -= increment;
        const double length = increment.lpNorm<Eigen::Infinity>();
        const double size = unknowns.lpNorm<Eigen::Infinity>();
        if (convergence.reached(length, size)) return true;

        // A long increment must shorten the next. Unlike the residual's norm, this test is blind to the rows' units.
        residual = equations.residual(unknowns);
        for (int halving = 0; length > long_increment * size && halving < most_halvings; ++halving) {
            const Matrix next = factors.solve(residual);
            if (next.allFinite() && next.lpNorm<Eigen::Infinity>() < length) break;
            increment /= 2;
            unknowns += increment;
            residual = equations.residual(unknowns);
        }
    }
    return false;
}

}  // namespace lozenge
