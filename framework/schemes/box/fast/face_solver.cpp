#include "schemes/box/fast/face_solver.hpp"

#include <algorithm>

namespace lozenge::box {

FaceSolver::FaceSolver(const Kernel& kernel, Eigen::Index face_size, Eigen::Index cells)
    : kernel_(kernel),
      right_sides_(face_size, cells),
      corrections_(Matrix::Zero(face_size, cells + 1)),
      sums_(corrections_),
      pair_(2 * face_size),
      has_right_side_(cells),
      moves_(cells + 1) {}

void FaceSolver::set_right_sides(CellRange cells, const Line* lines) {
    kernel_.to_columns(right_sides_.rows(), cells.count, lines, right_sides_.col(cells.first).data());
    std::fill_n(has_right_side_.begin() + cells.first, cells.count, 1);
}

Vector FaceSolver::solve(const BoxFactors& factors, const Vector& ends, const Vector& negligible) {
    const Eigen::Index m = corrections_.rows(), last = right_sides_.cols();
    for (auto run = std::ranges::find(moves_, 1); run != moves_.end(); run = std::find(run, moves_.end(), 1)) {
        const auto end = std::find(run, moves_.end(), 0);
        std::fill_n(corrections_.col(run - moves_.begin()).data(), (end - run) * m, 0.0);
        std::fill(run, end, 0);
    }
    reduce(factors.chain());

    Vector known = Vector::Zero(m + ends.size());
    if (has_right_side_[0] != 0) known.head(m) = right_sides_.col(0);
    known.tail(ends.size()) = ends;
    std::ranges::fill(has_right_side_, 0);
    Vector unknowns = factors.closing() * known;
    corrections_.col(0) = unknowns.head(m);
    corrections_.col(last) = unknowns.segment(m, m);
    judge(0, negligible);
    judge(last, negligible);
    substitute(factors.chain(), negligible);
    return unknowns;
}

// (partial face, joined right side) = transform · (left right side, right right side). The right side of a stretch is
// kept in the column of its first cell.
void FaceSolver::reduce(const BoxChain& chain) {
    const Eigen::Index m = corrections_.rows();
    Eigen::Index stride = 1;
    for (const Eliminations& level : chain.levels()) {
        for (Eigen::Index k = 0; k < std::ssize(level); ++k) {
            const Eigen::Index left = 2 * k * stride, middle = left + stride;
            if (has_right_side_[left] == 0 && has_right_side_[middle] == 0) continue;
            if (has_right_side_[left] == 0) right_sides_.col(left).setZero();
            if (has_right_side_[middle] == 0) right_sides_.col(middle).setZero();
            // The column after the first is spent, or is the middle one itself.
            if (stride > 1) std::copy_n(&right_sides_(0, middle), m, &right_sides_(0, left + 1));
            kernel_.multiply_vector({level[k]->transform.data(), 2 * m, 2 * m, 2 * m}, right_sides_.col(left).data(),
                                    pair_.data(), 1);
            std::copy_n(pair_.data(), m, &corrections_(0, middle));
            std::copy_n(pair_.data() + m, m, &right_sides_(0, left));
            has_right_side_[left] = moves_[middle] = 1;
        }
        stride *= 2;
    }
}

// middle face = partial face − coupling · (left face, right face).
void FaceSolver::substitute(const BoxChain& chain, const Vector& negligible) {
    const Eigen::Index m = corrections_.rows(), last = right_sides_.cols();
    for (std::size_t depth = chain.levels().size(); depth-- > 0;) {
        const Eliminations& level = chain.levels()[depth];
        const Eigen::Index stride = Eigen::Index{1} << depth;
        for (Eigen::Index k = 0; k < std::ssize(level); ++k) {
            const Eigen::Index left = 2 * k * stride, middle = left + stride, right = std::min(middle + stride, last);
            if (!moves(left) && !moves(middle) && !moves(right)) continue;
            std::copy_n(&corrections_(0, left), m, pair_.data());
            std::copy_n(&corrections_(0, right), m, pair_.data() + m);
            kernel_.multiply_vector({level[k]->coupling.data(), m, m, 2 * m, -1, true}, pair_.data(),
                                    corrections_.col(middle).data(), 1);
            judge(middle, negligible);
        }
    }
}

void FaceSolver::judge(Eigen::Index face, const Vector& negligible) {
    auto correction = corrections_.col(face);
    moves_[face] = kernel_.exceeds(correction.size(), correction.data(), negligible.data()) ? 1 : 0;
    if (moves(face)) {
        sums_.col(face) += correction;
    } else {
        correction.setZero();
    }
}

}  // namespace lozenge::box
