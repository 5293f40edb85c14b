#include "schemes/diamond/start/paper_starts.hpp"

#include <string>
#include <vector>

#include "base/error.hpp"
#include "problem/hidden_constraints.hpp"
#include "problem/initial_state.hpp"
#include "problem/slopes.hpp"

namespace lozenge {
namespace {

Matrix forcing_values(const Forcing& forcing, const Matrix& state, std::span<const double> x, double t) {
    ForcingAtPoints at_points(forcing);
    at_points.place(x, std::vector<double>(x.size(), t));
    return at_points.values(state.data()).reshaped(state.rows(), state.cols());
}

/// Solves K z_t = F − L z_x together with bᵀ (J z_t + ∂F/∂t) = −aᵀ dF/dx, at each point.
Matrix initial_rates(const Problem& problem, double step, std::span<const double> x, const Matrix& state) {
    const Structure& structure = problem.model->structure();
    const int n = structure.size();
    const double t0 = problem.start_time;
    const HiddenConstraints hidden(structure);
    const Forcing forcing(problem);
    const Matrix slopes = slopes_in_x(problem.mesh, x, [&](std::span<const double> near) {
        Matrix both(near.size(), 2 * n);
        both.leftCols(n) = initial_state(problem, near);
        both.rightCols(n) = forcing_values(forcing, both.leftCols(n), near, t0);
        return both;
    });
    const Matrix F_t = slopes_in_t(t0, step, [&](double t) { return forcing_values(forcing, state, x, t); });
    Matrix right_sides(n + hidden.count(), state.rows());
    const Matrix z_x = slopes.leftCols(n).transpose();
    const Matrix F_x = slopes.rightCols(n).transpose();
    right_sides.topRows(n) =
        forcing_values(forcing, state, x, t0).transpose() - Matrix(square_matrix(structure.L) * z_x);
    right_sides.bottomRows(hidden.count()) = -Matrix(hidden.a * F_x) - Matrix(hidden.b * Matrix(F_t.transpose()));

    ForcingAtPoints at_points(forcing);
    at_points.place(x, std::vector<double>(x.size(), t0));
    const Matrix& jacobians = at_points.jacobians(state.data());
    Matrix system(n + hidden.count(), n);
    system.topRows(n) = square_matrix(structure.K);
    Matrix rates(state.rows(), n);
    for (Eigen::Index p = 0; p < state.rows(); ++p) {
        system.bottomRows(hidden.count()) = Matrix(hidden.b * jacobian_at(jacobians, p));
        // The hidden constraints are in other units than the PDE, so each row is brought to the size 1.
        const Vector sizes = system.rowwise().norm().unaryExpr([](double size) { return size > 0 ? size : 1; });
        const auto scaled = [&](const Matrix& rows) -> Matrix { return sizes.cwiseInverse().asDiagonal() * rows; };
        rates.row(p) = least_squares(scaled(system), scaled(right_sides.col(p))).transpose();
    }
    return rates;
}

}  // namespace

// The columns of N pick the fields that have no formula. They solve NᵀF(z) = NᵀK z_t + NᵀL z_x, provided that the right
// side differentiates none of them: NᵀK N = NᵀL N = 0.
EarlyState exact_start(const Problem& problem, double step) {
    const Structure& structure = problem.model->structure();
    const Matrix K = square_matrix(structure.K);
    const Matrix L = square_matrix(structure.L);
    Matrix N(structure.size(), 0);
    std::string missing;
    for (int field = 0; field < structure.size(); ++field) {
        if (!problem.exact.empty() && problem.exact[field]) continue;
        N.conservativeResize(Eigen::NoChange, N.cols() + 1);
        N.rightCols(1) = Vector::Unit(structure.size(), field);
        missing += (missing.empty() ? "" : ", ") + structure.fields[field];
    }
    const Matrix rate_weights = Matrix(K.transpose()) * N;
    const Matrix slope_weights = Matrix(L.transpose()) * N;
    const Matrix Nt = N.transpose();
    if (!Matrix(Nt * rate_weights).isZero(0) || !Matrix(Nt * slope_weights).isZero(0)) {
        refuse(
            "scheme.start: \"exact\" needs the exact solution, and \"exact\" has no formula for {}. "
            "Add the formulas, or use the start \"initial\".",
            missing);
    }
    return [=, &problem](std::span<const double> x, double t) {
        Matrix state = evaluate_fields(problem, problem.exact, x, t);
        if (N.cols() == 0) return state;
        const Matrix z_t =
            slopes_in_t(t, step, [&](double near) { return evaluate_fields(problem, problem.exact, x, near); });
        const Matrix z_x = slopes_in_x(problem.mesh, x, [&](std::span<const double> near) {
            return evaluate_fields(problem, problem.exact, near, t);
        });
        const Forcing forcing(problem);
        ForcingAtPoints at_points(forcing);
        at_points.place(x, std::vector<double>(x.size(), t));
        solve_link(at_points, {N, N}, z_t.lazyProduct(rate_weights) + z_x.lazyProduct(slope_weights), state);
        return state;
    };
}

EarlyState euler_start(const Problem& problem, double step) {
    const Structure& structure = problem.model->structure();
    if (null_space(square_matrix(structure.K)).cols() != HiddenConstraints(structure).count()) {
        refuse(
            "scheme.start: \"euler\" needs the time derivative of every field, which this model's equations do "
            "not give. Use the start \"initial\".");
    }
    return [step, &problem](std::span<const double> x, double t) -> Matrix {
        const Matrix state = initial_state(problem, x);
        return state + (t - problem.start_time) * initial_rates(problem, step, x, state);
    };
}

}  // namespace lozenge
