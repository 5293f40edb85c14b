#include "problem/constraints.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numerics/iteration.hpp"
#include "problem/probes.hpp"

namespace lozenge {
namespace {

using Places = std::vector<int>;  // Of columns.

/// One matrix with the zeros and the null spaces that the Hessian has at every state. The weights have no pattern, so
/// that nothing else cancels.
Matrix generic_hessian(const Problem& problem) {
    const Matrix stack = generic_hessians(problem);
    const Eigen::Index n = stack.cols();
    Matrix sum = Matrix::Zero(n, n);
    for (Eigen::Index k = 0; k < stack.rows() / n; ++k) sum += std::sqrt(k + 2) * stack.middleRows(k * n, n);
    return sum;
}

Matrix columns_of(const Matrix& matrix, const Places& columns) {
    Matrix result(matrix.rows(), std::ssize(columns));
    for (Eigen::Index k = 0; k < result.cols(); ++k) result.col(k) = matrix.col(columns[k]);
    return result;
}

FieldSet fields_moved_by(const Matrix& directions) {
    FieldSet fields = 0;
    for (int f = 0; f < directions.rows(); ++f) fields |= directions.row(f).isZero(0) ? 0 : only_field(f);
    return fields;
}

/// The constraints' dependence on the unknowns: a row for each constraint, and a column for each unknown.
class ConstraintTable {
public:
    ConstraintTable(const Problem& problem, const Matrix& unknown)
        : constraints_(null_space(square_matrix(problem.model->structure().K))),
          on_values_(dependence(generic_hessian(problem), unknown)) {
        for (int axis = 0; axis < problem.dimensions(); ++axis) {
            on_slopes_.push_back(dependence(square_matrix(problem.model->structure().L_along(axis)), unknown));
        }
    }

    /// The mixtures of constraints that hold neither a slope of any of `open`, nor the value of any of `avoided`.
    [[nodiscard]] Matrix mixtures_without(const Places& open, const Places& avoided) const {
        Matrix terms(constraints_.cols(), std::ssize(on_slopes_) * std::ssize(open) + std::ssize(avoided));
        for (Eigen::Index axis = 0; axis < std::ssize(on_slopes_); ++axis) {
            terms.middleCols(axis * std::ssize(open), std::ssize(open)) = columns_of(on_slopes_[axis], open);
        }
        terms.rightCols(std::ssize(avoided)) = columns_of(on_values_, avoided);
        return null_space(terms.transpose());
    }
    [[nodiscard]] Matrix on_values(const Matrix& mixtures, const Places& unknowns) const {
        return cancelling_product(mixtures.transpose(), columns_of(on_values_, unknowns));
    }
    [[nodiscard]] Matrix equations(const Matrix& mixtures) const { return cancelling_product(constraints_, mixtures); }

private:
    [[nodiscard]] Matrix dependence(const Matrix& terms, const Matrix& unknown) const {
        return cancelling_product(cancelling_product(constraints_.transpose(), terms), unknown);
    }

    Matrix constraints_;
    std::vector<Matrix> on_slopes_;  ///< Along each axis.
    Matrix on_values_;
};

/// Those of the open unknowns that can be found next, and the equations for them. An unknown is set aside if the
/// equations at hand leave it free. So are then the equations that hold it, which may leave another free.
std::pair<Places, Matrix> next_link(const ConstraintTable& table, const Places& open) {
    Places sought = open;
    Places set_aside;
    while (!sought.empty()) {
        const Matrix mixtures = table.mixtures_without(open, set_aside);
        const Matrix block = table.on_values(mixtures, sought);
        const Matrix freedom = null_space(block);
        if (freedom.cols() == 0) {
            const Places independent = row_basis(block.transpose().cast<long double>()).pivots;
            return {sought, table.equations(columns_of(mixtures, independent))};
        }
        Places still_sought;
        for (int k = 0; k < std::ssize(sought); ++k) {
            (freedom.row(k).isZero(0) ? still_sought : set_aside).push_back(sought[k]);
        }
        sought = still_sought;
    }
    return {};
}

/// A zero row and column stand for an unknown that its equation does not hold at this state. It is left alone.
Matrix inverse_where_defined(Matrix block) {
    Matrix identity = Matrix::Identity(block.rows(), block.cols());
    for (Eigen::Index k = 0; k < block.rows(); ++k) {
        if (block.row(k).isZero(0) && block.col(k).isZero(0)) std::swap(block(k, k), identity(k, k));
    }
    return LuFactors(block).solve(identity);
}

/// values · weights. A zero weight hides its column, even where that is not finite.
Matrix weighted_columns(const Eigen::Ref<const Matrix>& values, const Matrix& weights) {
    Matrix sums = Matrix::Zero(values.rows(), weights.cols());
    for (Eigen::Index k = 0; k < weights.cols(); ++k) {
        for (Eigen::Index f = 0; f < weights.rows(); ++f) {
            if (weights(f, k) != 0) sums.col(k) += weights(f, k) * values.col(f);
        }
    }
    return sums;
}

/// equationsᵀ J directions at each point, laid out as `ForcingAtPoints::jacobians` are.
Matrix link_jacobians(const Matrix& jacobians, const ConstraintLink& link) {
    const Eigen::Index n = link.equations.rows();
    const Eigen::Index m = link.equations.cols();
    Matrix blocks = Matrix::Zero(jacobians.rows(), m * m);
    for (Eigen::Index equation = 0; equation < m; ++equation) {
        for (Eigen::Index f = 0; f < n; ++f) {
            if (link.equations(f, equation) == 0) continue;
            blocks.middleCols(equation * m, m) +=
                link.equations(f, equation) * weighted_columns(jacobians.middleCols(f * n, n), link.directions);
        }
    }
    return blocks;
}

}  // namespace

ConstraintChain follow_constraints(const Problem& problem, const Matrix& unknown) {
    // Directions of the fields' own sizes keep the pivots sound in any units. A power of two scales them exactly.
    const Vector sizes = field_sizes(problem);
    Matrix directions = unknown;
    for (Eigen::Index k = 0; k < directions.cols(); ++k) {
        directions.col(k) *= std::ldexp(1.0, -std::ilogb(unknown.col(k).cwiseQuotient(sizes).cwiseAbs().maxCoeff()));
    }
    const ConstraintTable table(problem, directions);
    Places open(directions.cols());
    std::iota(open.begin(), open.end(), 0);

    ConstraintChain chain;
    while (true) {
        const auto [found, equations] = next_link(table, open);
        if (found.empty()) break;
        chain.links.push_back({equations, columns_of(directions, found)});
        chain.solved |= fields_moved_by(chain.links.back().directions);
        chain.binding -= static_cast<int>(found.size());
        for (const int column : found) std::erase(open, column);
    }
    chain.open = fields_moved_by(columns_of(directions, open));
    chain.checkable = table.equations(table.mixtures_without(open, open));
    chain.binding += static_cast<int>(chain.checkable.cols());
    return chain;
}

Matrix directions_of(FieldSet fields, int count) {
    Places chosen;
    for (int f = 0; f < count; ++f) {
        if (contains(fields, f)) chosen.push_back(f);
    }
    return columns_of(Matrix::Identity(count, count), chosen);
}

FieldSet constrained_fields(const Problem& problem) {
    const Matrix constraints = null_space(square_matrix(problem.model->structure().K));
    return fields_moved_by(cancelling_product(generic_hessian(problem), constraints));
}

// z += directions · (equationsᵀ J directions)⁻¹ (targets − equationsᵀ F(z)). Each point stops by itself, so its result
// does not depend on which others are solved with it.
void solve_link(ForcingAtPoints& forcing, const ConstraintLink& link, const Matrix& targets, Matrix& state) {
    constexpr int most_iterations = 50;
    const Vector sizes = field_sizes(forcing.forcing().problem());
    std::vector<bool> settled(state.rows());
    std::vector<Convergence> convergence(state.rows(), Convergence(0));
    Matrix last_block;
    Matrix update;  // directions · block⁻¹, which is the same at every point for most models.
    Vector increment(state.cols());
    Matrix last_increments = Matrix::Zero(state.rows(), state.cols());
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
        const Matrix forces = forcing.values(state.data()).reshaped(state.rows(), state.cols());
        const Matrix misfits = targets - weighted_columns(forces, link.equations);
        const Matrix blocks = link_jacobians(forcing.jacobians(state.data()), link);
        for (Eigen::Index p = 0; p < state.rows(); ++p) {
            if (settled[p]) continue;
            // An increment that has left the range on which S is defined is halved.
            if (iteration > 0 && !misfits.row(p).allFinite()) {
                last_increments.row(p) /= 2;
                state.row(p) -= last_increments.row(p);
                continue;
            }
            if (last_block.size() == 0 || blocks.row(p) != last_block) {
                last_block = blocks.row(p);
                update = link.directions * inverse_where_defined(jacobian_at(blocks, p));
            }
            increment = update.lazyProduct(misfits.row(p).transpose());
            if (increment.allFinite()) state.row(p) += increment.transpose();
            last_increments.row(p) = increment.transpose();
            const double size = state.row(p).transpose().cwiseQuotient(sizes).norm();
            settled[p] = !increment.allFinite() || convergence[p].reached(increment.cwiseQuotient(sizes).norm(), size);
        }
        if (std::find(settled.begin(), settled.end(), false) == settled.end()) return;
    }
}

}  // namespace lozenge
