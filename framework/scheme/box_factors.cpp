#include "scheme/box_factors.hpp"

#include <cmath>
#include <utility>

namespace lozenge {

// The sizes s bring the entries s_f a_fg s_g of the PDE's terms nearest to 1, in the least squares of logarithms.
Vector natural_units(const BoxShape& shape, const Matrix& jacobian) {
    constexpr int sweeps = 100;
    const Matrix L = shape.from_face * shape.to_face;
    const Matrix terms =
        (shape.K.cwiseAbs() / shape.dt).cwiseMax(L.cwiseAbs() / shape.dx).cwiseMax(jacobian.cwiseAbs());
    Vector logarithms = Vector::Zero(shape.n);
    for (int k = 0; k < sweeps * shape.n; ++k) {
        const int f = k % shape.n;
        double misfit = 0, weight = 0;
        for (int g = 0; g < shape.n; ++g) {
            if (terms(f, g) == 0) continue;
            misfit += std::log(terms(f, g)) + logarithms[f] + logarithms[g];
            weight += f == g ? 2 : 1;
        }
        if (weight > 0) logarithms[f] -= misfit / weight;
    }
    Vector units(shape.unknowns() + 2 * shape.face_size());
    for (int k = 0; k < shape.unknowns(); ++k) units[k] = std::exp(logarithms[k / (shape.r * shape.r)]);
    for (int k = 0; k < 2 * shape.face_size(); ++k) {
        Eigen::Index field = 0;
        shape.to_face.row(k / shape.r % shape.rank).maxCoeff(&field);
        units[shape.unknowns() + k] = std::exp(logarithms[field]);
    }
    return units;
}

BoxFactors::BoxFactors(const BoxShape& shape, Eliminations cells, const Matrix& ends, const Vector& units)
    : cells_(std::move(cells)),
      uniform_(cells_.front() == cells_.back()),
      chain_(cells_, units.tail(shape.face_size())) {
    const int m = shape.face_size();
    Matrix closing = Matrix::Zero(ends.cols(), ends.cols());
    closing.topLeftCorner(m, 2 * m) = chain_.relation();
    closing.bottomRows(ends.rows()) = ends;
    const auto inverse =
        solve_precisely(closing.cast<long double>(), PreciseMatrix::Identity(ends.cols(), ends.cols()));
    if (inverse) closing_ = inverse->cast<double>();
    if (closing.size() == 0) closing_ = closing;  // With L = 0 nothing joins the cells.
}

Matrix BoxFactors::condense(Eigen::Index first, const Matrix& right_sides) const {
    if (uniform_) return right_sides * cells_.front()->transform.transpose();
    Matrix result(right_sides.rows(), right_sides.cols());
    for (Eigen::Index k = 0; k < result.rows(); ++k) {
        result.row(k) = Vector(cells_[first + k]->transform * Vector(right_sides.row(k)));
    }
    return result;
}

Vector BoxFactors::solve_faces(const Matrix& relations, const Vector& ends, Matrix& faces) const {
    const Eigen::Index m = faces.rows();
    Vector known(m + ends.size());
    known << chain_.reduce(relations, faces), ends;
    Vector unknowns = *closing_ * known;
    faces.col(0) = unknowns.head(m);
    faces.col(faces.cols() - 1) = unknowns.segment(m, m);
    chain_.substitute(faces);
    return unknowns;
}

Matrix BoxFactors::expand(Eigen::Index first, const Matrix& condensed, const Matrix& faces) const {
    const Eigen::Index count = condensed.rows(), m = faces.rows();
    Matrix sides(count, 2 * m);
    sides << faces.middleCols(first, count).transpose(), faces.middleCols(first + 1, count).transpose();
    Matrix stages = condensed.leftCols(condensed.cols() - m);
    if (uniform_) return stages - Matrix(sides * cells_.front()->coupling.transpose());
    for (Eigen::Index k = 0; k < count; ++k)
        stages.row(k) -= Vector(cells_[first + k]->coupling * Vector(sides.row(k)));
    return stages;
}

}  // namespace lozenge
