#include "problem/derived_inverse.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/iteration.hpp"
#include "problem/initial_state.hpp"
#include "problem/point_batch.hpp"
#include "problem/probes.hpp"
#include "problem/section.hpp"

namespace lozenge {
namespace {

Vector derived_values(const Problem& problem, int index, std::span<const double> x, const Matrix& state) {
    std::vector<const double*> z;
    for (Eigen::Index f = 0; f < state.cols(); ++f) z.push_back(state.col(f).data());
    Vector values(state.rows());
    problem.model->derived_field(index, PointBatch(problem, z, x, problem.start_time).batch(), values.data());
    return values;
}

/// Newton's method at each point, with slopes from differences. It leaves NaN where it fails.
Vector solve_from_guesses(const Problem& problem, int index, int field, std::span<const double> x,
                          const Vector& targets, const Vector& guesses, double size) {
    constexpr int most_iterations = 100;
    constexpr double nudge = 1e-7;        // Near √round_off, where a one-sided difference is most accurate.
    constexpr double vanishing = 1e-290;  // Much below this, the round-off of a value underflows.
    Matrix state = evaluate_fields(problem, problem.initial, x, problem.start_time);
    state.col(field) = guesses;
    Vector found = Vector::Constant(targets.size(), NAN);
    std::vector<Convergence> convergence(targets.size(), Convergence(0, least_scalar_rate));
    for (int iteration = 0; iteration < most_iterations && found.hasNaN(); ++iteration) {
        const Vector values = derived_values(problem, index, x, state);
        const Vector z = state.col(field);
        const Vector offsets =
            nudge * z.unaryExpr([=](double value) { return std::abs(value) > vanishing ? value : size; });
        state.col(field) += offsets;
        const Vector rises = derived_values(problem, index, x, state) - values;
        for (Eigen::Index p = 0; p < z.size(); ++p) {
            const double increment = values[p] == targets[p] ? 0 : (targets[p] - values[p]) / rises[p] * offsets[p];
            state(p, field) = z[p] + increment;
            if (!std::isnan(found[p])) continue;
            const double length = std::abs(increment);
            if (length <= vanishing || convergence[p].reached(length, std::abs(z[p]))) found[p] = state(p, field);
        }
    }
    return found;
}

/// A value of the derived field as large as its data, and a value of the omitted field that gives about as much.
struct SizeMatch {
    double target = 1;
    double field = 1;
};

/// Bisects on the exponent of the omitted field, so that its units do not matter.
SizeMatch match_sizes(const Problem& problem, int index, int field, const SpaceTimeFunction& data) {
    const std::vector<double> x = probe_positions(problem, 1024);
    const std::size_t count = x.size() / problem.dimensions();
    Vector targets(count);
    data.evaluate(count, x.data(), std::vector(count, problem.start_time).data(), targets.data());
    Eigen::Index peak = 0;
    const double largest = finite_or_zero(targets).col(0).cwiseAbs().maxCoeff(&peak);
    if (largest == 0) return {.field = problem.scales.of(field)};
    const std::array<double, max_axes> position = position_at(problem.dimensions(), x, peak);
    const std::span<const double> at_peak(position.data(), problem.dimensions());
    Matrix state = evaluate_fields(problem, problem.initial, at_peak, problem.start_time);
    double low = -400, high = 400;  // Powers of two, well inside the range of a double even when squared.
    while (high - low > 0.01) {
        const double exponent = (low + high) / 2;
        state(0, field) = std::exp2(exponent);
        (std::abs(derived_values(problem, index, at_peak, state)[0]) < largest ? low : high) = exponent;
    }
    return {largest, low > -399 && high < 399 ? std::exp2(low) : problem.scales.of(field)};
}

/// The first guess is in proportion to the target, which suits a relation that is linear near 0, like D = E + E³. In
/// the far tail of a quadratic one, like a density, its root does.
Vector solve_for_field(const Problem& problem, int index, int field, std::span<const double> x, const Vector& targets,
                       SizeMatch match) {
    const Vector shares = targets / match.target;
    Vector found = solve_from_guesses(problem, index, field, x, targets, match.field * shares, match.field);
    if (!found.hasNaN()) return found;
    const Vector again =
        solve_from_guesses(problem, index, field, x, targets, match.field * shares.cwiseAbs().cwiseSqrt(), match.field);
    return found.array().isNaN().select(again, found);
}

}  // namespace

std::vector<int> open_arguments(const Problem& problem, int index) {
    constexpr int count = 17;
    const int n = problem.model->structure().size();
    const std::vector<double> x = scattered_positions(problem, count);
    const Matrix state = generic_states(problem, count);
    const Vector before = derived_values(problem, index, x, state);
    std::vector<int> fields;
    for (int f = 0; f < n; ++f) {
        Matrix moved = state;
        moved.col(f) *= 0.5;
        const bool matters = ((derived_values(problem, index, x, moved) - before).array().abs() > 0).any();
        if (matters && !problem.initial[f]) fields.push_back(f);
    }
    return fields;
}

decltype(SpaceTimeFunction::evaluate) derived_inverse(const Problem& problem, int index, int field,
                                                      const SpaceTimeFunction& data) {
    return [problem, data, index, field, match = match_sizes(problem, index, field, data)](
               std::size_t count, const double* x, const double* t, double* values) {
        Vector targets(count);
        data.evaluate(count, x, t, targets.data());
        const std::span<const double> positions(x, count * problem.dimensions());
        std::copy_n(solve_for_field(problem, index, field, positions, targets, match).data(), count, values);
    };
}

}  // namespace lozenge
