#include "schemes/diamond/walls/wall_equations.hpp"

#include <utility>

namespace lozenge {
namespace {

/// Applies a matrix to the fields at each of the wall's r stages.
PreciseMatrix at_each_wall_stage(const Matrix& matrix, int r, const PreciseMatrix& values) {
    PreciseMatrix spread = PreciseMatrix::Zero(matrix.rows() * r, matrix.cols() * r);
    for (int k = 0; k < matrix.rows(); ++k) {
        for (int f = 0; f < matrix.cols(); ++f) {
            for (int i = 0; i < r; ++i) spread(k * r + i, f * r + i) = matrix(k, f);
        }
    }
    return product(spread, values);
}

/// The companions of the conditions: each is the rate of a mixture of conditions, or the collocation of a quantity.
struct Companions {
    Matrix rate_mixture;
    Matrix collocated;
};

/// The part of a condition along some directions d, as a combination of their dᵀJ z, and its size in the energy's norm.
std::pair<Vector, double> part_along(const Matrix& directions, const Vector& condition, const Matrix& jacobian) {
    const Vector coefficients = directions * condition;
    const Vector weights =
        LuFactors(Matrix(directions * jacobian) * Matrix(directions.transpose())).solve(coefficients);
    return {Matrix(directions.transpose()) * weights, std::abs(weights.dot(coefficients))};
}

// Velocities lie along the hidden constraints' a, and slopes along their b. Since aᵀL = 0, the PDE says that aᵀK z is
// the time integral of the velocity aᵀJ z. For v = Z w, collocating that integral is stable while the impedance Z is
// below about 2, and collocating the slope while it is above about 1/2. The choice changes where the slope has twice
// the energy of the velocity, at Z = √2, where both are stable.
Companions find_companions(const Structure& structure, const HiddenConstraints& hidden, const Matrix& conditions,
                           const Matrix& jacobian) {
    const Matrix a = row_basis(hidden.a.cast<long double>()).rows.cast<double>();
    const Matrix on_velocities = a * Matrix(conditions.transpose());
    const Matrix without_velocities = null_space(on_velocities).transpose();
    Companions companions{Matrix::Zero(conditions.rows(), conditions.rows()),
                          Matrix::Zero(conditions.rows(), conditions.cols())};
    Eigen::Index row = without_velocities.rows();
    companions.rate_mixture.topRows(row) = without_velocities;
    for (const int k : row_basis(on_velocities.cast<long double>()).pivots) {
        const auto [velocity, velocity_size] = part_along(a, conditions.row(k), jacobian);
        const auto [slope, slope_size] = part_along(hidden.b, conditions.row(k), jacobian);
        companions.collocated.row(row++) =
            slope_size > 2 * velocity_size ? Vector(jacobian * slope) : Vector(square_matrix(structure.K) * velocity);
    }
    return companions;
}

}  // namespace

WallEquations::WallEquations(const Structure& structure, const DiamondShape& shape, Side side, const Matrix& conditions,
                             const Matrix& jacobian)
    : layout{shape.stages, structure.size()}, hidden(structure) {
    const int n = structure.size();
    const int r = shape.stages;
    const LocalSystem diamond =
        diamond_system({structure, shape.dx, {.stages = r, .step = shape.dt}, DiamondShape::Edges::whole});
    const int stages = diamond.unknowns();
    const auto left = [&](int f, int node) {
        return side == Side::left ? layout.outer(f, node) : layout.inner(f, node);
    };
    const auto bottom = [&](int f, int node) {
        return side == Side::left ? layout.inner(f, node) : layout.outer(f, node);
    };
    const int columns = layout.state_size();

    // Maps from the state to values at the stage Z_i^i. X and T are the paper's derivatives along the two edges:
    //
    //     X = Σ_k m_ik (Z_k^i − left_i),    T = Σ_k m_ik (Z_i^k − bottom_i),    along_wall = Σ_k m_ik (Z_k^k − corner).
    PreciseMatrix z = PreciseMatrix::Zero(n * r, columns);
    PreciseMatrix X = z;
    PreciseMatrix T = z;
    PreciseMatrix along_wall = z;
    for (int f = 0; f < n; ++f) {
        for (int i = 0; i < r; ++i) {
            const int row = layout.on_wall(f, i);
            z(row, layout.stage(f, i, i)) = 1;
            for (int k = 0; k < r; ++k) {
                X(row, layout.stage(f, k, i)) = shape.tableau.M(i, k);
                T(row, layout.stage(f, i, k)) = shape.tableau.M(i, k);
                along_wall(row, layout.stage(f, k, k)) = shape.tableau.M(i, k);
            }
            X(row, left(f, i)) = T(row, bottom(f, i)) = along_wall(row, layout.corner(f)) =
                -shape.tableau.M.row(i).sum();
        }
    }
    const PreciseMatrix slope = (X - T) / shape.dx;
    const PreciseMatrix rate = (X + T) / shape.dt;
    z_x = slope.cast<double>();
    z_t = rate.cast<double>();

    const Eigen::Index given = conditions.rows() * r;
    matrix.setZero(stages + hidden.count() * r + 2 * given, columns);
    matrix.block(0, 0, stages, stages) = diamond.linearised(jacobian);
    matrix.block(0, left(0, 0), stages, r * n) = -diamond.E.leftCols(r * n);
    matrix.block(0, bottom(0, 0), stages, r * n) = -diamond.E.rightCols(r * n);
    // The hidden constraints: aᵀJ z_x + bᵀJ z_t = 0.
    matrix.middleRows(stages, hidden.count() * r) =
        at_each_wall_stage(hidden.a * jacobian, r, slope) + at_each_wall_stage(hidden.b * jacobian, r, rate);
    // The conditions B z = g, and then their companions.
    matrix.middleRows(matrix.rows() - 2 * given, given) = at_each_wall_stage(conditions, r, z);
    const Companions companions = find_companions(structure, hidden, conditions, jacobian);
    rate_mixture = companions.rate_mixture;
    matrix.bottomRows(given) = at_each_wall_stage(rate_mixture * conditions, r, rate) +
                               at_each_wall_stage(companions.collocated, r, rate - along_wall / shape.dt);

    // Where no companion involves a slope, the hidden constraints fix only the part of the outer edge that is dropped.
    // At λ = 1 they fail to, so that part is set to zero instead.
    if (!Matrix(Matrix(rate_mixture * conditions + companions.collocated) * Matrix(hidden.b.transpose())).isZero(0))
        return;
    PreciseMatrix outer = PreciseMatrix::Zero(n * r, columns);
    for (int f = 0; f < n; ++f) {
        for (int i = 0; i < r; ++i) outer(layout.on_wall(f, i), layout.outer(f, i)) = 1;
    }
    matrix.middleRows(stages, hidden.count() * r) = at_each_wall_stage(hidden.b, r, outer);
    hidden.a.setZero();
    hidden.b.setZero();
}

std::optional<PreciseMatrix> WallEquations::responses() const {
    PreciseMatrix right_sides = -matrix;
    right_sides.leftCols(unknowns()).setIdentity();
    return solve_precisely(matrix.leftCols(unknowns()), right_sides);
}

}  // namespace lozenge
