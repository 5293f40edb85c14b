// The linear solve along a row of boxes, in time linear in their number.
//
// The transfer across a cell has modes that grow and modes that decay, and at some steps it does not exist at all. So
// no face is ever solved for from its neighbour. Unknowns are eliminated by orthogonal transformations: first each
// cell's stages, which leaves a relation between its two faces, and then every second face, level by level. This is
// Wright's stable cyclic reduction. Equal cells share their factors, of which a uniform row has O(log cells).
#pragma once

#include <memory>
#include <vector>

#include "numerics/linear_algebra.hpp"

namespace lozenge {

/// Equations A x + B y = b, of which there are more than entries in x, turned into x + C y = b₁ and R y = b₂.
struct Elimination {
    /// `equations` is [A B], and x has `count` entries. `units` holds a natural size for each entry of x and y.
    Elimination(const Matrix& equations, Eigen::Index count, const Vector& units);

    Matrix transform;  ///< From b to (b₁, b₂).
    Matrix coupling;   ///< C.
    Matrix relation;   ///< R.
};

using Eliminations = std::vector<std::shared_ptr<const Elimination>>;

/// Relations R_c (y_c, y_c+1) = b_c between neighbouring faces. Here matrices of values have a column for each.
class BoxChain {
public:
    BoxChain(Eliminations cells, const Vector& face_units);

    /// What is left: the relation between the first face and the last.
    [[nodiscard]] const Matrix& relation() const { return whole_->relation; }
    [[nodiscard]] const std::vector<Eliminations>& levels() const { return levels_; }
    /// Returns that relation's right side, and leaves partial results in the inner faces.
    [[nodiscard]] Vector reduce(Matrix right_sides, Matrix& faces) const;
    /// Completes the inner faces, once the first and the last are filled in.
    void substitute(Matrix& faces) const;

private:
    std::vector<Eliminations> levels_;  ///< Entry k of level l eliminates face (2k + 1) 2ˡ.
    std::shared_ptr<const Elimination> whole_;
};

}  // namespace lozenge
