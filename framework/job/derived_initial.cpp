#include <algorithm>
#include <cmath>

#include "job/fields.hpp"
#include "job/physical_fields.hpp"
#include "scheme/background.hpp"
#include "scheme/initial_state.hpp"
#include "scheme/point_batch.hpp"

namespace lozenge::input {
namespace {

Vector derived_values(const Problem& problem, int index, std::span<const double> x, const Matrix& state) {
    std::vector<const double*> z;
    for (Eigen::Index f = 0; f < state.cols(); ++f) z.push_back(state.col(f).data());
    Vector values(state.rows());
    problem.model->derived_field(index, PointBatch(problem, z, x, problem.start_time).batch(), values.data());
    return values;
}

/// The omitted fields on which the derived field depends, at states with no pattern.
std::vector<int> open_arguments(const Problem& problem, int index) {
    constexpr int count = 17;
    const int n = problem.model->structure().size();
    const std::vector<double> x = scattered_points(problem.mesh.left, problem.mesh.right, count);
    const Matrix state = Eigen::Map<const Matrix>(scattered_points(0.1, 0.9, count * n).data(), count, n);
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

/// Newton's method at each point, with slopes from differences. It leaves NaN where it fails.
Vector solve_from_guesses(const Problem& problem, int index, int field, std::span<const double> x,
                          const Vector& targets, const Vector& guesses) {
    constexpr int most_iterations = 100;
    constexpr double nudge = 1e-7;
    Matrix state = evaluate_fields(problem, problem.initial, x, problem.start_time);
    state.col(field) = guesses;
    Vector found = Vector::Constant(targets.size(), NAN);
    for (int iteration = 0; iteration < most_iterations && found.hasNaN(); ++iteration) {
        const Vector values = derived_values(problem, index, x, state);
        const Vector z = state.col(field);
        const Vector offsets = nudge * z.unaryExpr([](double value) { return std::abs(value) > 1e-290 ? value : 1; });
        state.col(field) += offsets;
        const Vector rises = derived_values(problem, index, x, state) - values;
        for (Eigen::Index p = 0; p < z.size(); ++p) {
            const double step = values[p] == targets[p] ? 0 : (targets[p] - values[p]) / rises[p] * offsets[p];
            state(p, field) = z[p] + step;
            if (std::isnan(found[p]) && std::abs(step) <= 1e-10 * std::abs(z[p]) + 1e-290) found[p] = z[p] + step;
        }
    }
    return found;
}

/// The first guess is the target itself, which suits a relation that is linear near 0, like D = E + E³. In the far tail
/// of a quadratic one, like a density, its root does.
Vector solve_for_field(const Problem& problem, int index, int field, std::span<const double> x, const Vector& targets) {
    Vector found = solve_from_guesses(problem, index, field, x, targets, targets);
    if (!found.hasNaN()) return found;
    const Vector again = solve_from_guesses(problem, index, field, x, targets, targets.cwiseAbs().cwiseSqrt());
    return found.array().isNaN().select(again, found);
}

}  // namespace

void invert_derived_field(const Entry& entry, int index, const SpaceTimeFunction& data, Job& job) {
    const Structure& structure = job.problem.model->structure();
    const std::vector<int> open = open_arguments(job.problem, index);
    if (open.empty()) entry.reject("the other initial data already fix {}. Give either it or them.", entry.name());
    if (open.size() > 1 || !evolves(structure, open.front())) {
        std::string names;
        for (const int field : open) names += (names.empty() ? "" : " and ") + structure.fields[field];
        entry.reject("{} alone does not fix {}. Give the model's own fields instead.", entry.name(), names);
    }
    const int field = open.front();
    const auto evaluate = [problem = job.problem, data, index, field](std::size_t count, const double* x,
                                                                      const double* t, double* values) {
        Vector targets(count);
        data.evaluate(count, x, t, targets.data());
        std::copy_n(solve_for_field(problem, index, field, {x, count}, targets).data(), count, values);
    };
    const std::string name = "initial." + structure.fields[field];
    job.problem.initial[field] = {fmt::format("{} (from {})", name, data.name), evaluate, true, false};
    job.notes.push_back(fmt::format("{} is derived from {}.", name, data.name));
}

}  // namespace lozenge::input
