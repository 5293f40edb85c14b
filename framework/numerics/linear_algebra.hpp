// The dense linear algebra of the framework. Eigen's decompositions are slow to compile, so they stay behind this.
#pragma once

#include <Eigen/Core>
#include <memory>
#include <optional>
#include <vector>

namespace lozenge {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
/// For matrices that are applied millions of times, where an error in the last digits would act as a steady force.
using PreciseMatrix = Eigen::Matrix<long double, Eigen::Dynamic, Eigen::Dynamic>;

/// A square matrix stored row by row, such as `Structure::K`.
[[nodiscard]] Matrix square_matrix(const std::vector<double>& entries);

/// With 0 in place of each entry that is not finite.
[[nodiscard]] Matrix finite_or_zero(const Matrix& matrix);

/// LU factors with row scaling and partial pivoting. A singular matrix gives non-finite or meaningless solutions.
class LuFactors {
public:
    explicit LuFactors(const Matrix& matrix);

    [[nodiscard]] Matrix solve(const Matrix& right_sides) const;
    [[nodiscard]] int determinant_sign() const;

private:
    struct Factors;
    std::shared_ptr<const Factors> factors_;
};

/// The x that minimises |a x − b|, by QR factors. It is NaN unless the columns of a are independent.
[[nodiscard]] Matrix least_squares(const Matrix& a, const Matrix& b);

/// a · b, skipping the zeros of a.
[[nodiscard]] PreciseMatrix product(const PreciseMatrix& a, const PreciseMatrix& b);

/// a · b, with exactly 0 for each entry whose terms cancel but for round-off.
[[nodiscard]] Matrix cancelling_product(const Matrix& a, const Matrix& b);

/// a⁻¹ b by iterative refinement, or nothing if a is singular to working precision.
[[nodiscard]] std::optional<PreciseMatrix> solve_precisely(const PreciseMatrix& a, const PreciseMatrix& b);

/// A reduced row echelon form: matrix = matrix(:, pivots) · rows, and rows(:, pivots) is the identity.
struct RowBasis {
    PreciseMatrix rows;
    std::vector<int> pivots;

    [[nodiscard]] int rank() const { return static_cast<int>(pivots.size()); }
};
[[nodiscard]] RowBasis row_basis(PreciseMatrix matrix);

/// Columns that span the solutions of matrix · v = 0.
[[nodiscard]] Matrix null_space(const Matrix& matrix);

}  // namespace lozenge
