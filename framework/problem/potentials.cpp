#include "problem/potentials.hpp"

#include <cmath>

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

}  // namespace

std::vector<Potential> find_potentials(const Problem& problem) {
    const Matrix K = square_matrix(problem.model->structure().K);
    const Matrix L = square_matrix(problem.model->structure().L);
    const Eigen::Index n = K.rows();
    const Matrix hessians = generic_hessians(problem);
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
