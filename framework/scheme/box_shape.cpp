#include "scheme/box_shape.hpp"

namespace lozenge {
namespace {

/// The row of a reduced echelon form that is field f alone, or −1.
int unit_row(const Matrix& rows, int f) {
    for (int k = 0; k < rows.rows(); ++k) {
        if (rows(k, f) == 1 && rows.row(k).cwiseAbs().sum() == 1) return k;
    }
    return -1;
}

}  // namespace

BoxShape::BoxShape(const Structure& structure, int stages, double width, double step)
    : n(structure.size()), r(stages), dx(width), dt(step), d(stages), K(square_matrix(structure.K)) {
    const Tableau tableau = gauss_tableau(r);
    c = tableau.c;
    M = tableau.M.cast<double>();
    for (int k = 0; k < r; ++k) d[k] = static_cast<double>(tableau.d[k]);

    const Matrix L = square_matrix(structure.L);
    const RowBasis basis = row_basis(L.cast<long double>());
    rank = basis.rank();
    to_face = basis.rows.cast<double>();
    from_face.resize(n, rank);
    for (int k = 0; k < rank; ++k) from_face.col(k) = L.col(basis.pivots[k]);
}

int BoxShape::coordinate_of(int f) const { return unit_row(to_face, f); }

bool BoxShape::is_carried(int f) const {
    return coordinate_of(f) >= 0 && unit_row(row_basis(K.cast<long double>()).rows.cast<double>(), f) >= 0;
}

// Differences come first, so that the rounding of M cannot act as a steady force.
Matrix BoxShape::residuals(const Matrix& stages, const Matrix& bottom, const Matrix& faces) const {
    const Eigen::Index cells = stages.rows();
    Matrix result = Matrix::Zero(cells, unknowns() + face_size());
    Vector rise(cells);
    const auto add = [&](int column, double weight) {
        if (weight != 0) result.col(column) += weight * rise;
    };
    for (int column = 0; column < unknowns(); ++column) {
        const int g = column / (r * r), k = column / r % r, i = column % r;
        if (K.col(g).isZero(0)) continue;
        rise = stages.col(column) - bottom.col(on_edge(g, i));
        for (int f = 0; f < n; ++f) {
            for (int j = 0; K(f, g) != 0 && j < r; ++j) add(stage(f, i, j), K(f, g) / dt * M(j, k));
        }
    }
    for (int entry = 0; entry < face_size(); ++entry) {
        const int a = entry / r, j = entry % r;
        result.col(unknowns() + entry) = faces.col(entry).head(cells) - faces.col(entry).tail(cells);
        for (int k = 0; k < r; ++k) {
            rise = -faces.col(entry).head(cells);
            for (int g = 0; g < n; ++g) {
                if (to_face(a, g) != 0) rise += to_face(a, g) * stages.col(stage(g, k, j));
            }
            add(unknowns() + entry, d[k]);
            for (int f = 0; f < n; ++f) {
                for (int i = 0; from_face(f, a) != 0 && i < r; ++i) add(stage(f, i, j), from_face(f, a) / dx * M(i, k));
            }
        }
    }
    return result;
}

// The equations are linear, so each column is their value for one unit input, given to a cell of its own.
Matrix BoxShape::derivative() const {
    const int u = unknowns(), m = face_size();
    Matrix matrix(u + m, u + 2 * m);
    matrix.leftCols(u) = residuals(Matrix::Identity(u, u), Matrix::Zero(u, n * r), Matrix::Zero(u + 1, m)).transpose();
    for (int k = 0; k < 2 * m; ++k) {
        Matrix faces = Matrix::Zero(2, m);
        faces(k / m, k % m) = 1;
        matrix.col(u + k) = residuals(Matrix::Zero(1, u), Matrix::Zero(1, n * r), faces).transpose();
    }
    return matrix;
}

Matrix BoxShape::top(const Matrix& stages, const Matrix& bottom) const {
    Matrix rises = Matrix::Zero(bottom.rows(), bottom.cols());
    for (int column = 0; column < unknowns(); ++column) {
        const int f = column / (r * r), edge = on_edge(f, column % r);
        if (!K.col(f).isZero(0)) rises.col(edge) += d[column / r % r] * (stages.col(column) - bottom.col(edge));
    }
    return bottom + rises;
}

}  // namespace lozenge
