// One cell of the Gauss box scheme: a rectangle with its own width Δx, stage Z_ij at (c_i Δx, c_j Δt), and the
// equations
//
//     (K/Δt) Σ_k m_jk (Z_ik − bottom_i) + (L/Δx) Σ_k m_ik (Z_kj − left_j) = F(Z_ij),
//     right_j = left_j + Σ_k d_k (Z_kj − left_j).
//
// Only L·left enters, so a face holds rank(L) numbers at each stage time. Whole faces would make the row singular for
// even counts of cells or stages. Matrices of values have a row for each cell or face.
#pragma once

#include <vector>

#include "numerics/linear_algebra.hpp"
#include "numerics/tableau.hpp"
#include "plugins/host/model.hpp"

namespace lozenge {

struct BoxShape {
    BoxShape(const Structure& structure, int stages, double step);

    [[nodiscard]] int unknowns() const { return n * r * r; }
    [[nodiscard]] int face_size() const { return rank * r; }
    /// The column of field f at the stage with node i in x and node j in t.
    [[nodiscard]] int stage(int f, int i, int j) const { return (f * r + j) * r + i; }
    /// The column of a field or face coordinate at node i of an edge.
    [[nodiscard]] int on_edge(int f, int i) const { return f * r + i; }
    /// The face coordinate that is field f itself, or −1.
    [[nodiscard]] int coordinate_of(int f) const;
    /// Whether both the tops and the faces hand on this field, as they do u but not v or w.
    [[nodiscard]] bool is_carried(int f) const;

    /// The equations above as left side less right side, but without F. `faces` has one row more than the others.
    [[nodiscard]] Matrix residuals(const Matrix& stages, const Matrix& bottom, const Matrix& faces,
                                   const Vector& widths) const;
    /// Their derivative with respect to the stages, the left face and the right face.
    [[nodiscard]] Matrix derivative(double width) const;
    /// top_i = bottom_i + Σ_k d_k (Z_ik − bottom_i), for the fields that K acts on.
    [[nodiscard]] Matrix top(const Matrix& stages, const Matrix& bottom) const;

    int n;
    int r;
    double dt;
    Nodes c;
    Matrix M;
    Vector d;
    Matrix K;
    Matrix to_face;    ///< A face holds to_face · z, ...
    Matrix from_face;  ///< ... and L = from_face · to_face.
    int rank;
};

}  // namespace lozenge
