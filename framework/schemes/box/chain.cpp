#include "schemes/box/chain.hpp"

#include <Eigen/Householder>
#include <algorithm>
#include <utility>

namespace lozenge {
namespace {

/// Eliminates the face that two neighbouring relations share.
std::shared_ptr<const Elimination> join_relations(const Matrix& left, const Matrix& right, const Vector& face_units) {
    const Eigen::Index m = left.rows();
    Matrix equations = Matrix::Zero(2 * m, 3 * m);
    equations.topLeftCorner(m, m) = left.rightCols(m);
    equations.bottomLeftCorner(m, m) = right.leftCols(m);
    equations.block(0, m, m, m) = left.leftCols(m);
    equations.bottomRightCorner(m, m) = right.rightCols(m);
    return std::make_shared<Elimination>(equations, m, face_units.replicate(3, 1));
}

}  // namespace

Elimination::Elimination(const Matrix& equations, Eigen::Index count, const Vector& units) {
    const Eigen::Index rows = equations.rows();
    const Eigen::Index kept = equations.cols() - count;
    Matrix work(rows, equations.cols() + rows);
    work << equations, Matrix::Identity(rows, rows);
    for (Eigen::Index row = 0; row < rows; ++row) {
        work.row(row) /= equations.row(row).cwiseAbs().cwiseProduct(units.transpose()).maxCoeff();
    }

    Vector workspace(work.cols());
    Vector reflector;
    for (Eigen::Index k = 0; k < count; ++k) {
        double tau = 0;
        reflector.resize(rows - k - 1);
        work.col(k).tail(rows - k).makeHouseholder(reflector, tau, workspace[0]);
        work(k, k) = workspace[0];
        work.bottomRightCorner(rows - k, work.cols() - k - 1)
            .applyHouseholderOnTheLeft(reflector, tau, workspace.data());
    }
    work.topLeftCorner(count, count)
        .triangularView<Eigen::Upper>()
        .solveInPlace(work.topRightCorner(count, kept + rows));

    transform = work.rightCols(rows);
    coupling = work.block(0, count, count, kept);
    relation = work.block(count, count, rows - count, kept);
}

BoxChain::BoxChain(Eliminations cells, const Vector& face_units) {
    Eliminations links = std::move(cells);
    while (links.size() > 1) {
        Eliminations& level = levels_.emplace_back();
        for (std::size_t k = 0; k + 1 < links.size(); k += 2) {
            const bool repeats = k > 0 && links[k] == links[k - 2] && links[k + 1] == links[k - 1];
            level.push_back(repeats ? level.back()
                                    : join_relations(links[k]->relation, links[k + 1]->relation, face_units));
        }
        Eliminations joined = level;
        if (links.size() % 2 != 0) joined.push_back(links.back());
        links = std::move(joined);
    }
    whole_ = links.front();
}

Vector BoxChain::reduce(Matrix right_sides, Matrix& faces) const {
    const Eigen::Index m = right_sides.rows();
    Vector pair(2 * m);
    Eigen::Index links = right_sides.cols();
    Eigen::Index stride = 1;
    for (const Eliminations& level : levels_) {
        for (Eigen::Index k = 0; k < std::ssize(level); ++k) {
            pair.noalias() = level[k]->transform * Eigen::Map<const Vector>(right_sides.data() + 2 * k * m, 2 * m);
            faces.col((2 * k + 1) * stride) = pair.head(m);
            right_sides.col(k) = pair.tail(m);
        }
        if (links % 2 != 0) right_sides.col(links / 2) = right_sides.col(links - 1);
        links = (links + 1) / 2;
        stride *= 2;
    }
    return right_sides.col(0);
}

void BoxChain::substitute(Matrix& faces) const {
    Vector outer(2 * faces.rows());
    for (std::size_t level = levels_.size(); level-- > 0;) {
        const Eigen::Index stride = Eigen::Index{1} << level;
        for (Eigen::Index k = 0; k < std::ssize(levels_[level]); ++k) {
            outer << faces.col(2 * k * stride), faces.col(std::min((2 * k + 2) * stride, faces.cols() - 1));
            faces.col((2 * k + 1) * stride).noalias() -= levels_[level][k]->coupling * outer;
        }
    }
}

}  // namespace lozenge
