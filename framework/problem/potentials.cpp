#include "problem/potentials.hpp"

#include <cmath>

#include "problem/forcing.hpp"
#include "problem/probes.hpp"

namespace lozenge {
namespace {

/// An x with matrix · x = target, if there is one.
std::optional<Vector> any_solution(const Matrix& matrix, const Vector& target) {
    Matrix bordered(matrix.rows(), matrix.cols() + 1);
    bordered << matrix, -target;
    const Matrix space = null_space(bordered);
    for (Eigen::Index k = 0; k < space.cols(); ++k) {
        const double last = space(matrix.cols(), k);
        if (last != 0) return Vector(space.col(k).head(matrix.cols()) / last);
    }
    return std::nullopt;
}

/// With K a = 0 the PDE holds Σ_b aᵀL_b ∂z/∂x_b = aᵀ∇S. This is an a whose left side is one field's slope on one axis.
std::optional<Vector> equation_of_slope(const Structure& structure, int field, int axis) {
    const Eigen::Index n = structure.size();
    Matrix derivatives((structure.dimensions() + 1) * n, n);
    for (int b = 0; b < structure.dimensions(); ++b) {
        derivatives.middleRows(b * n, n) = square_matrix(structure.L_along(b)).transpose();
    }
    derivatives.bottomRows(n) = square_matrix(structure.K);
    return any_solution(derivatives, Vector::Unit(derivatives.rows(), axis * n + field));
}

}  // namespace

std::optional<Vector> slope_as_fields(const Problem& problem, int field, int axis) {
    if (contains(problem.geometry.fluxes, field)) return std::nullopt;  // The PDE gives its divergence instead.
    const std::optional<Vector> equation = equation_of_slope(problem.model->structure(), field, axis);
    if (!equation) return std::nullopt;
    Problem undamped = problem;
    undamped.damping.clear();
    const Forcing forcing(undamped, Forcing::Layers::without);
    ForcingAtPoints at_point(forcing);
    at_point.place(scattered_positions(problem, 1), problem.start_time);
    const Vector state = generic_states(problem, 1).transpose();
    const Vector forces = at_point.values(state.data());
    const Matrix jacobian = jacobian_at(at_point.jacobians(state.data()), 0);

    // The components of ∇S that the forcing does not write are linear, but for a constant that must be 0.
    Vector row = Vector::Zero(state.size());
    for (int f = 0; f < state.size(); ++f) {
        if ((*equation)[f] == 0) continue;
        const Vector terms = jacobian.row(f).transpose().cwiseProduct(state);
        if (contains(forcing.writes(), f) || !(std::abs(forces[f] - terms.sum()) <= 1e-14 * terms.lpNorm<1>())) {
            return std::nullopt;
        }
        row += (*equation)[f] * jacobian.row(f).transpose();
    }
    return row;
}

std::vector<Potential> find_potentials(const Problem& problem, int axis) {
    const Matrix K = square_matrix(problem.model->structure().K);
    const Eigen::Index n = K.rows();
    const Matrix hessians = generic_hessians(problem);
    Matrix hessians_and_K(hessians.rows() + n, n);
    hessians_and_K << hessians, K;

    std::vector<Potential> potentials;
    for (int field = 0; field < n; ++field) {
        if (K.col(field).isZero(0) || !hessians.col(field).isZero(0)) continue;
        const std::optional<Vector> slope = equation_of_slope(problem.model->structure(), field, axis);
        if (!slope) continue;
        Potential& potential = potentials.emplace_back(Potential{field, *slope});
        const Matrix dependence = cancelling_product(hessians, *slope).reshaped(n, hessians.rows() / n);
        for (int f = 0; f < n; ++f) potential.sources |= dependence.row(f).isZero(0) ? 0 : only_field(f);

        // Hessian · flux = K e_field at every state, and K · flux = 0.
        Vector target = K.col(field).replicate(hessians_and_K.rows() / n, 1);
        target.tail(n).setZero();
        potential.flux = any_solution(hessians_and_K, target);
    }
    return potentials;
}

std::vector<Potential> find_gauges(const Problem& problem) {
    std::vector<Potential> gauges = find_potentials(problem);
    std::erase_if(gauges, [](const Potential& potential) { return !potential.flux; });
    return gauges;
}

bool fixes_gauge(const WallCondition& condition, const Potential& gauge) {
    const Eigen::Map<const Vector> coefficients(condition.coefficients.data(), gauge.slope.size());
    return coefficients[gauge.field] != 0 || coefficients.dot(*gauge.flux) != 0;
}

}  // namespace lozenge
