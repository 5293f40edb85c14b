// The factors of a row's equations, linearised about one state. They serve for as many steps as they converge well.
#pragma once

#include <optional>

#include "problem/problem.hpp"
#include "schemes/box/chain.hpp"
#include "schemes/box/shape.hpp"

namespace lozenge {

/// A natural size for each unknown of a cell, then of its two faces, so that the factors do not depend on the units
/// of x, t and the fields. `jacobian` holds the entries of ∂F/∂z that are constant.
[[nodiscard]] Vector unknown_sizes(const BoxShape& shape, const Problem& problem, const Matrix& jacobian);

class BoxFactors {
public:
    /// `ends` is from `BoxEnds::derivative`.
    BoxFactors(const BoxShape& shape, Eliminations cells, const Matrix& ends, const Vector& units);

    [[nodiscard]] bool is_singular() const { return !closing_; }
    [[nodiscard]] const Elimination& cell(Eigen::Index index) const { return *cells_[index]; }
    [[nodiscard]] const BoxChain& chain() const { return chain_; }
    /// The row must not be singular.
    [[nodiscard]] const Matrix& closing() const { return *closing_; }
    /// How many cells from `first` on, up to `most`, share the factors of that one.
    [[nodiscard]] Eigen::Index run_of_equal_cells(Eigen::Index first, Eigen::Index most) const;

    // A solve has three parts. The first and the last work on any run of cells, with a row for each.

    /// From the right sides of the cells' equations, to partial stages beside the right sides of their relations.
    [[nodiscard]] Matrix condense(Eigen::Index first, const Matrix& right_sides) const;
    /// Fills a column for each face, from one for each relation. Returns the unknowns of the ends.
    Vector solve_faces(const Matrix& relations, const Vector& ends, Matrix& faces) const;
    /// The stages, from the result of `condense` and the faces of the whole row.
    [[nodiscard]] Matrix expand(Eigen::Index first, const Matrix& condensed, const Matrix& faces) const;

private:
    Eliminations cells_;
    BoxChain chain_;
    std::optional<Matrix> closing_;  ///< The inverse of the chain's last relation above the equations of the ends.
};

}  // namespace lozenge
