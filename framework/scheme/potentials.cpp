#include "scheme/potentials.hpp"

#include <cmath>

#include "scheme/background.hpp"
#include "scheme/forcing.hpp"

namespace lozenge {
namespace {

/// The Hessians at some states with no pattern, one above the other. An entry that is not finite counts as 1.
Matrix stacked_hessians(Problem problem) {
    constexpr int count = 17;
    problem.damping.clear();
    const Forcing forcing(problem, Forcing::Layers::without);
    const int n = forcing.fields();
    ForcingAtPoints at_points(forcing);
    at_points.place(scattered_points(problem.mesh.left, problem.mesh.right, count),
                    scattered_points(problem.start_time, problem.start_time + 1, count));
    const Matrix& jacobians = at_points.jacobians(scattered_points(0.1, 0.9, n * count).data());
    Matrix stack(n * count, n);
    for (int p = 0; p < count; ++p) stack.middleRows(p * n, n) = jacobian_at(jacobians, p);
    return stack.unaryExpr([](double entry) { return std::isfinite(entry) ? entry : 1; });
}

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

}  // namespace

std::vector<Potential> find_potentials(const Problem& problem) {
    const Matrix K = square_matrix(problem.model->structure().K);
    const Matrix L = square_matrix(problem.model->structure().L);
    const Eigen::Index n = K.rows();
    const Matrix hessians = stacked_hessians(problem);
    Matrix derivatives(2 * n, n), hessians_and_K(hessians.rows() + n, n);
    derivatives << L.transpose(), K;
    hessians_and_K << hessians, K;

    std::vector<Potential> potentials;
    for (int field = 0; field < n; ++field) {
        if (K.col(field).isZero(0) || !hessians.col(field).isZero(0)) continue;
        // With K a = 0 the PDE holds aᵀL z_x = aᵀ∇S, and the left side is to be this field's slope.
        const std::optional<Vector> slope = any_solution(derivatives, Vector::Unit(2 * n, field));
        if (!slope) continue;
        Potential& potential = potentials.emplace_back(Potential{field, *slope});
        const Matrix dependence = (hessians * *slope).reshaped(n, hessians.rows() / n);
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
