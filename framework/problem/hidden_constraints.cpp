#include "problem/hidden_constraints.hpp"

namespace lozenge {

HiddenConstraints::HiddenConstraints(const Structure& structure) {
    const int n = structure.size();
    const Matrix K = square_matrix(structure.K);
    const Matrix L = square_matrix(structure.L);
    Matrix both(2 * n, n);
    both.topRows(n) = K;
    both.bottomRows(n) = L;
    // A field that is never differentiated obeys an algebraic equation. Its derivative counts once, in t and not in x.
    const Matrix algebraic = null_space(both);

    Matrix conditions = Matrix::Zero(3 * n + algebraic.cols(), 2 * n);
    conditions.block(0, 0, n, n) = conditions.block(2 * n, n, n, n) = K;
    conditions.block(0, n, n, n) = conditions.block(n, 0, n, n) = L;
    conditions.block(3 * n, 0, algebraic.cols(), n) = algebraic.transpose();
    const Matrix solutions = null_space(conditions);
    a = solutions.topRows(n).transpose();
    b = solutions.bottomRows(n).transpose();
}

bool HiddenConstraints::involve(FieldSet components) const {
    for (int f = 0; f < a.cols(); ++f) {
        if (contains(components, f) && !(a.col(f).isZero(0) && b.col(f).isZero(0))) return true;
    }
    return false;
}

}  // namespace lozenge
