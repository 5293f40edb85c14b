#include "relax/wall_terms.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "problem/forcing.hpp"
#include "schemes/wall_checks.hpp"

namespace lozenge::relaxation {
namespace {

[[noreturn]] void refuse_wall(Side side) {
    refuse(
        "{}: these conditions belong to no energy, so the state cannot be relaxed with them. Hold each unknown there, "
        "or give its flux as a constant or as a multiple of the unknown.",
        wall_key(side));
}

/// The conditions of a wall at rest, as on_faces · q + on_fluxes · z = values.
struct RestingWall {
    RestingWall(const Problem& problem, const StaticForm& form, Side side);

    Matrix L;
    Vector is_flux;  ///< 1 for the local fields and multipliers that L ties to q, and otherwise 0.
    Matrix in_q;     ///< Each of the other fields in terms of q.
    Matrix on_faces;
    Matrix on_fluxes;
    Vector values;

private:
    void rewrite(const Problem& problem, const StaticForm& form, Side side, Vector& row, double& value) const;
};

RestingWall::RestingWall(const Problem& problem, const StaticForm& form, Side side)
    : L(square_matrix(problem.model->structure().L)), is_flux(Vector::Zero(L.rows())) {
    for (const int f : form.locals) is_flux[f] = L.col(f).isZero(0) ? 0 : 1;
    for (const Definition& definition : form.definitions) is_flux[definition.multiplier] = 1;
    const std::vector<Jet> q = face_jets(form);
    in_q = Matrix::Zero(L.rows(), std::ssize(q));
    for (int k = 0; k < std::ssize(q); ++k) {
        const int j = form.index_of(q[k]);
        if (j >= 0) in_q.col(k) = form.fields.col(j) / std::pow(problem.mesh.dx(), q[k].order());
    }
    for (const int f : form.locals) in_q.row(f).setZero();

    const std::vector<WallCondition>& conditions = problem.boundary.wall(side);
    Matrix rows(conditions.size(), L.rows());
    values.resize(rows.rows());
    for (int k = 0; k < rows.rows(); ++k) {
        Vector row = Eigen::Map<const Vector>(conditions[k].coefficients.data(), L.rows());
        values[k] = conditions[k].value(problem.mesh.end(side), problem.start_time);
        rewrite(problem, form, side, row, values[k]);
        rows.row(k) = row;
    }
    on_faces = rows.lazyProduct(in_q);
    on_fluxes = rows * is_flux.asDiagonal();
}

// A rate such as v = u_t is 0 at rest. Beside other fields it drops out, and by itself it keeps u as it was.
void RestingWall::rewrite(const Problem& problem, const StaticForm& form, Side side, Vector& row, double& value) const {
    const Structure& structure = problem.model->structure();
    const bool is_alone = (row.array() != 0).count() == 1;
    for (const PassivePotential& potential : form.passive) {
        if (row[potential.field] == 0 && row[potential.slope.multiplier] == 0) continue;
        refuse("{}: a state cannot be relaxed with a condition on {} or on its flux. Hold {} there.", wall_key(side),
               structure.fields[potential.field], structure.fields[potential.slope.field]);
    }
    for (int f = 0; f < row.size(); ++f) {
        if (row[f] == 0 || is_flux[f] != 0 || !in_q.row(f).isZero(0)) continue;
        const auto defines = [&](const Definition& definition) { return definition.field == f; };
        const auto slope = std::find_if(form.definitions.begin(), form.definitions.end(), defines);
        if (slope != form.definitions.end()) {
            // The highest slope, in an energy that is not quadratic in it. Its flux vanishes with it.
            if (!is_alone || value != 0) refuse_wall(side);
            row = Vector::Unit(row.size(), slope->multiplier);
            return;
        }
        if (!structure.evolves(f)) refuse_wall(side);
        if (!is_alone) continue;
        if (value != 0)
            refuse("{}: it holds {} away from 0, so nothing can stand still.", wall_key(side), structure.fields[f]);
        row = square_matrix(structure.K).row(f);
        for (int g = 0; g < row.size(); ++g) value += row[g] == 0 ? 0 : row[g] * value_at_rest(problem, side, g);
        return;
    }
}

std::vector<int> independent_columns(const Matrix& matrix) {
    return matrix.isZero(0) ? std::vector<int>() : row_basis(matrix.cast<long double>()).pivots;
}

/// The x with matrix · x = sides that uses only the given columns, or the nearest to it.
Matrix solved_with(const Matrix& matrix, const std::vector<int>& columns, const Matrix& sides) {
    Matrix x = Matrix::Zero(matrix.cols(), sides.cols());
    if (columns.empty() || sides.cols() == 0) return x;
    const Matrix some = least_squares(matrix(Eigen::seqN(0, matrix.rows()), columns), sides);
    for (int k = 0; k < some.rows(); ++k) x.row(columns[k]) = some.row(k);
    return x;
}

}  // namespace

std::vector<Jet> face_jets(const StaticForm& form) {
    std::vector<Jet> jets;
    for (int unknown = 0; unknown < form.count(); ++unknown) {
        for (int order = 0; order < form.depth(unknown); ++order) jets.push_back({unknown, {order, 0, 0}});
    }
    return jets;
}

WallTerms::WallTerms(const Problem& problem, const StaticForm& form, Side side) {
    const RestingWall wall(problem, form, side);
    const Eigen::Index count = wall.in_q.cols(), conditions = wall.values.size();

    // The mixtures of the conditions that hold no flux.
    const Matrix mixtures = wall.on_fluxes.isZero(0) ? Matrix(Matrix::Identity(conditions, conditions))
                                                     : Matrix(null_space(wall.on_fluxes.transpose()).transpose());
    const Matrix restrictions = cancelling_product(mixtures, wall.on_faces);
    const std::vector<int> bound = independent_columns(restrictions);
    for (int k = 0; k < count; ++k) {
        if (std::find(bound.begin(), bound.end(), k) == bound.end()) free.push_back(k);
    }
    held = solved_with(restrictions, bound, mixtures.lazyProduct(wall.values));
    directions = Matrix::Zero(count, std::ssize(free));
    for (int k = 0; k < std::ssize(free); ++k) directions(free[k], k) = 1;
    directions -= solved_with(restrictions, bound, restrictions.lazyProduct(directions));

    force = Vector::Zero(directions.cols());
    spring = Matrix::Zero(directions.cols(), directions.cols());
    const double outward_area = -inward(side) * problem.geometry.weight(problem.mesh.end(side));
    if (free.empty() || outward_area == 0) return;

    // π · δq = zᵀL δz over the fluxes, and half of it over the other fields. The conditions must give the first part.
    const Matrix pushes = wall.L.lazyProduct(Matrix(wall.in_q.lazyProduct(directions)));
    const Matrix wanted = wall.is_flux.asDiagonal() * pushes, given = wall.on_fluxes.transpose();
    const Matrix shares = solved_with(given, independent_columns(given), wanted);
    constexpr double round_off = 1e-10;
    if (!((given.lazyProduct(shares) - wanted).norm() <= round_off * wanted.norm())) refuse_wall(side);
    const Matrix by_q = pushes.transpose().lazyProduct(wall.in_q) / 2 - shares.transpose().lazyProduct(wall.on_faces);
    force = outward_area * (shares.transpose().lazyProduct(wall.values) + by_q.lazyProduct(held));
    spring = outward_area * by_q.lazyProduct(directions);
    if (!((spring - spring.transpose()).norm() <= round_off * spring.norm())) refuse_wall(side);
}

}  // namespace lozenge::relaxation
