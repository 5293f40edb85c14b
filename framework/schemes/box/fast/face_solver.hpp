// The solve for the faces of chain.hpp, for right sides that vanish along most of the row. It follows the same levels,
// but passes over each stretch of cells that has no right side and whose two outer faces stand still.
#pragma once

#include <vector>

#include "schemes/box/factors.hpp"
#include "schemes/box/fast/tiles.hpp"

namespace lozenge::box {

class FaceSolver {
public:
    FaceSolver(const Kernel& kernel, Eigen::Index face_size, Eigen::Index cells);

    /// Sets the right sides of those cells' relations for the next solve, which takes all others as 0. Threads may call
    /// this for different cells.
    void set_right_sides(CellRange cells, const Line* lines);
    /// As `BoxFactors::solve_faces`. A face stands still if none of its entries exceeds that of `negligible`.
    Vector solve(const BoxFactors& factors, const Vector& ends, const Vector& negligible);

    /// Forgets the solves so far.
    void restart() { sums_.setZero(); }

    /// A column for each face, which is 0 if it stands still.
    [[nodiscard]] const Matrix& corrections() const { return corrections_; }
    /// Their sums over the solves so far.
    [[nodiscard]] const Matrix& sums() const { return sums_; }
    [[nodiscard]] bool moves(Eigen::Index face) const { return moves_[face] != 0; }

private:
    void reduce(const BoxChain& chain);
    void substitute(const BoxChain& chain, const Vector& negligible);
    void judge(Eigen::Index face, const Vector& negligible);

    const Kernel& kernel_;
    Matrix right_sides_;
    Matrix corrections_;
    Matrix sums_;
    Vector pair_;
    // These are not packed into bits, which threads could not write apart.
    std::vector<char> has_right_side_;
    std::vector<char> moves_;
};

}  // namespace lozenge::box
